import asyncio
import logging
from pathlib import Path

import pytest

from voronoi_client import Refused
from voronoi_client.bots import BOT_NAMES
from voronoi_server.accounts import HOUSE_BOTS

TOKEN = "a-token-of-sufficient-length"


async def test_a_guest_gets_a_name_and_can_come_back_under_it(stage):
    guest = await stage.wire()
    assert guest.name.startswith("guest-") and guest.welcome["player"]["guest"]
    back = await (await stage.socket()).do("hello", name=guest.name, token=guest.welcome["token"])
    assert (back["player"], back["token"]) == (guest.welcome["player"], None)


async def test_names_that_differ_by_case_are_one_name(stage):
    await stage.wire("Ada", token=TOKEN)
    other = await stage.socket()
    assert await other.refusal("hello", name="ADA", token=TOKEN + "x") == "name_taken"
    assert await other.refusal("hello", name="ada") == "name_taken"
    assert (await other.do("hello", name="aDa", token=TOKEN))["player"]["name"] == "Ada"
    assert await other.refusal("hello") == "signed_in"


async def test_a_name_claimed_by_many_at_once_goes_to_one(stage):
    sockets = [await stage.socket() for _ in range(8)]
    replies = await asyncio.gather(*(socket.ask("hello", name="ada") for socket in sockets))
    assert sorted(reply.get("code", "") for reply in replies) == ["", *["name_taken"] * 7]


@pytest.mark.parametrize(
    ("hello", "code"),
    [
        ({"name": "KeyPoint", "token": TOKEN}, "name_reserved"),
        ({"name": "search"}, "name_reserved"),
        ({"name": "guest-abcdef", "token": TOKEN}, "name_reserved"),
        ({"name": "<b>ada</b>"}, "bad_name"),
        ({"name": "ada\n"}, "bad_name"),
        ({"name": "ad\u200ba"}, "bad_name"),
        ({"name": ""}, "bad_name"),
        ({"name": "a" * 25}, "bad_name"),
        ({"token": TOKEN}, "bad_name"),
        ({"name": "ada", "token": "1234"}, "bad_token"),
    ],
)
async def test_a_name_that_cannot_be_had_is_refused(stage, hello, code):
    assert await (await stage.socket()).refusal("hello", **hello) == code


async def test_a_token_is_neither_stored_nor_logged(empty_stage, caplog):
    caplog.set_level(logging.DEBUG)
    stage = await empty_stage.start()
    named, guest = await stage.client("ada"), await stage.client()
    files = Path(stage.database).parent.glob("voronoi.db*")
    stored = b"".join(file.read_bytes() for file in files)
    logged = "".join(str(vars(record)) for record in caplog.records)
    assert b"ada" in stored and "ada" in logged
    for token in (named.token, guest.token):
        assert token[:12].encode() not in stored and token[:12] not in logged


async def test_a_name_that_a_bot_has_used_stays_marked(stage):
    assert not (await stage.wire("ada")).welcome["player"]["bot"]
    assert (await stage.wire("ada", bot=True)).welcome["player"]["bot"]
    assert (await stage.get("/api/players/ADA"))["player"]["bot"]


async def test_requests_may_follow_hello_without_waiting(stage):
    socket = await stage.socket()
    assert await socket.refusal("get_lobby") == "not_signed_in"
    await socket.send("hello", name="ada")
    assert [player["name"] for player in (await socket.do("get_lobby"))["players"]] == ["ada"]


def test_the_house_bots_are_exactly_the_clients_built_in_bots():
    assert sorted(HOUSE_BOTS) == sorted(BOT_NAMES)


async def test_reading_makes_no_account_and_can_change_nothing(empty_stage):
    stage = await empty_stage.start({"new_accounts_per_hour": 2})
    white, _, game = await stage.game()
    for _ in range(3):
        reader = await stage.client(read_only=True)
        assert (await reader.lobby()).counts.players == 2
    match = await reader.watch(game)
    reader.drop_connection()
    await white.do("resign", game=game)
    assert (await match.result()).reason == "resign"
    with pytest.raises(Refused, match="read-only"):
        await reader.invite(match.rules)
    assert await stage.node.db.fetch("SELECT count(*) FROM players") == [(2,)]
    assert await (await stage.socket()).refusal("hello", name="ada", read_only=True) == "invalid"
