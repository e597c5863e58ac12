import asyncio
import re
from urllib.parse import quote

import pytest
from precis_i18n import get_profile

from tests.support.stage import LINE, Stage
from voronoi_client import Refused
from voronoi_protocol.names import name_key
from voronoi_server import name_rules, operations
from voronoi_server.cleanup import erasure
from voronoi_server.storage import players

TOKEN = "a-token-of-sufficient-length"
PERSIAN = "\u0639\u0644\u06cc\u200c\u0631\u0636\u0627"  # with a non-joiner
NAMES = ["José", "李明", "O'Brien", "Ann Lee", "שרה", PERSIAN, "नमस्ते", "Nguyễn", "İpek"]
AWKWARD = ["a/games", "a%2Fb", "a/b", "a?b#c", 'a"b\\c', "a/../b", "ÉMILE", "a+b&c", "ΝΙΚΟΣ"]


@pytest.mark.parametrize("name", [*NAMES, *AWKWARD, "a_b.c-", "7", "a" * 24, "สมศักดิ์"])
def test_a_name_keeps_its_spelling_and_has_the_key_that_precis_gives(name):
    assert name_rules.validate(name) == name
    for typed in (name, f" {name.upper()}\u3000", name.replace(" ", "\xa0 \u1680")):
        assert name_key(typed) == get_profile("NicknameCaseMapped").enforce(typed)


def test_a_name_is_tidied():
    assert name_rules.validate(" Jose\u0301   \uff2cee ") == "José Lee"


@pytest.mark.parametrize(
    "name",
    [
        *(" ", "\u3164", "\u2800", "ada\u2800", "ada\u200b", "a\u200dda", "ada\ufe0f", "\u0301"),
        *("a\u202eb", "a\0", "a\tb", "a\ud800", "a\U000e0041", "a\ue000", "\ufdfa\ufdfa"),
        *(".", "..", "=1+1", "\uff1d1", "--help", "_deleted-1", "e\u0301\u0301", "é\u0301"),
        "z\u0300\u0301\u0302\u0303\u0304",
    ],
    ids=ascii,
)
def test_what_is_invisible_or_unruly_is_no_name(name):
    with pytest.raises(Refused) as refusal:
        name_rules.validate(name)
    assert refusal.value.code == "bad_name" and str(refusal.value).isprintable()


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        *[("bill", each, True) for each in ("bi11", "biII", "B\u0456ll", "bi\u0307ll")],
        ("Ian", "lan", True),
        ("Ian", "\u0456an", True),
        ("May", "rnay", True),
        ("helen", "\u0397elen", True),
        ("BOB", "B0B", True),
        ("O'Brien", "O\u2019Brien", True),
        ("José", "J\u043es\u0435\u0301", True),
        ("\u53e3\u529b", "\u30ed\u30ab", True),
        ("عل\u064a", "عل\u06cc", True),
        (PERSIAN.replace("\u200c", ""), PERSIAN, True),
        ("José", "Jose", False),
        ("ali", "all", False),
        ("李明", "李朋", False),
    ],
)
def test_look_alikes_share_a_skeleton(one, other, alike):
    assert bool(name_rules.skeletons(one) & name_rules.skeletons(other)) == alike


async def test_look_alikes_are_refused_even_when_they_race(either_stage):
    stage = either_stage
    rivals = ["paola", "pao1a", "pa0la", "\u0440aola", "p\u0430ola", "paoIa"]
    sockets = [await stage.socket() for _ in rivals]
    replies = await asyncio.gather(
        *(socket.ask("hello", name=name) for socket, name in zip(sockets, rivals, strict=True))
    )
    assert sorted(reply.get("code", "") for reply in replies) == ["", *["name_taken"] * 5]
    socket = await stage.socket()
    for name in (
        *("rand0m", "randorn", "k\u0435ypoint", "\u041aEYPOINT", "\uff53earch"),
        *("gu\u0435st-abcdef", "Deleted player 7k2m", "DeIeted  Player"),
    ):
        assert await socket.refusal("hello", name=name) == "name_reserved", name


async def test_names_from_before_keep_working_and_are_guarded(address, monkeypatch):
    monkeypatch.setattr(erasure, "_GRACE_MS", 0)
    async with Stage(address) as stage:
        db = (await stage.start()).node.db
        old = [players.Account(name, "", "named", False, False, 0) for name in ("bill", "bi11")]
        await db.write(list(map(players.add, old)))  # as a release with no skeletons did
        tokens = {each.name: await operations.reset_token(db, each.name) for each in old}
        await stage.wire("qq")
    # Newer data has q look like g.
    monkeypatch.setitem(name_rules.prototypes(), ord("q"), "g")
    monkeypatch.setattr(name_rules, "edition", lambda: "newer")
    async with Stage(address) as stage:
        socket = await (await stage.start()).socket()
        for name, token in tokens.items():
            assert (await stage.wire(name, token=token)).name == name
        assert await socket.refusal("hello", name="gg") == "name_taken"
        for name in tokens:
            assert await socket.refusal("hello", name="bil1") == "name_taken"
            await operations.delete_player(stage.node.db, name, show_plan=print)
        await socket.do("hello", name="bil1")


async def test_such_names_go_wherever_a_name_goes(either_stage, monkeypatch):
    stage, db = either_stage, either_stage.node.db
    monkeypatch.setattr(erasure, "_GRACE_MS", 0)
    host, games = await stage.wire("host"), {}
    for name in NAMES[:2] + AWKWARD:
        wire = await stage.wire(name)
        offer = (await host.do("challenge", to=f" {name.upper()}", rules=LINE))["offer"]
        games[name] = (await wire.do("accept", offer=offer["id"]))["game"]
        await wire.do("resign", game=games[name])
        path = f"/players/{quote(name, safe='')}"
        assert (await stage.get(f"/api{path}"))["player"]["name"] == name
        assert [game["id"] for game in (await stage.get(f"/api{path}/games"))["games"]] == [
            games[name]
        ]
        assert (await stage.http(path))[0] == 200
    for path in ("%00", "%ff", "%ed%a0%80", "%"):
        assert (await stage.http(f"/api/players/{path}"))[0] == 404
    assert await operations.set_banned(db, "JOSE\u0301", True) == "José"
    assert await (await stage.socket()).refusal("hello", name="josé", token=TOKEN) == "name_taken"
    for name in ('a"b\\c', "ÉMILE"):
        await operations.delete_player(db, name.lower(), show_plan=print)
        sides = (await stage.get(f"/api/games/{games[name]}"))["players"].values()
        assert sorted(re.sub("-.*", "", side) for side in sides) == ["_deleted", "host"]
        await stage.wire(name, token=TOKEN)
