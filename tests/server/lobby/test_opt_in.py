"""A connection that has not opted in is never put in a square game, and never hears of one."""

import json

import pytest

from tests.support.stage import LINE
from tests.support.waiting import until
from voronoi_server.handlers import games as handlers
from voronoi_server.storage import games

SQUARE = {"arena": "square", "n": 1}


async def modern(stage, name=None):
    wire = await stage.wire(name)
    await wire.do("opt_in", play=["square"])
    return wire


async def start(white, black, rules=SQUARE, **terms):
    offered = await white.do("challenge", to=black.name, rules=rules, color="white", **terms)
    return (await black.do("accept", offer=offered["offer"]["id"]))["game"]


async def assert_heard_nothing(wire):
    await wire.do("ping")
    assert wire.heard == []


async def test_opting_in_adds_up_and_an_unknown_arena_changes_nothing(stage):
    ada, base = await stage.wire("ada"), ["circle", "line"]
    assert ada.welcome["arenas"] == [*base, "square"]
    assert await ada.refusal("opt_in", play=["square", "cube"]) == "invalid"
    seeing = await ada.do("opt_in", see=["square"])
    assert (seeing["play"], seeing["see"]) == (base, [*base, "square"])
    assert await ada.refusal("seek", rules=SQUARE) == "needs_opt_in"
    await ada.send("opt_in", play=["square"])
    await ada.do("seek", rules=SQUARE)  # which need not wait for the reply
    assert (await ada.do("opt_in"))["play"] == [*base, "square"]


async def test_no_request_leads_into_the_square_without_opting_in(stage):
    ada, bob, old = await modern(stage, "ada"), await modern(stage, "bob"), await stage.wire("bob")
    game = await start(ada, bob)
    await ada.do("resign", game=game)
    plan = {"name": "Cup", "rules": SQUARE}
    cup = (await bob.do("create_tournament", plan=plan))["summary"]["id"]
    await bob.do("seek", rules=SQUARE | {"n": 2}, key="k")
    await bob.do("invite", rules=SQUARE, key="k")
    offers = [
        (await ada.do(kind, rules=SQUARE, **to))["offer"]["id"]
        for kind, to in [("seek", {}), ("invite", {}), ("challenge", {"to": "bob"})]
    ]
    for kind, fields in [
        ("seek", {"rules": SQUARE}),
        ("seek", {"rules": LINE, "key": "k"}),
        ("invite", {"rules": SQUARE}),
        ("invite", {"rules": LINE, "key": "k"}),
        ("challenge", {"rules": SQUARE, "to": "ada"}),
        *(("accept", {"offer": offer}) for offer in offers),
        ("rematch", {"game": game}),
        ("watch", {"game": game}),
        ("create_tournament", {"plan": plan}),
        ("change_tournament", {"tournament": cup, "action": "join"}),
        ("change_tournament", {"tournament": cup, "action": "cancel"}),
        ("get_tournament", {"tournament": cup}),
        ("get_tournament_games", {"tournament": cup}),
    ]:
        assert await old.refusal(kind, **fields) == "needs_opt_in", kind
    await bob.do("change_tournament", tournament=cup, action="cancel")
    await stage.node.tournaments.announce_end(cup)
    await bob.expect("tournament_ended")
    await assert_heard_nothing(old)


async def test_a_name_that_comes_back_with_an_old_program_is_left_alone(stage):
    ada, bob = await modern(stage, "ada"), await modern(stage, "bob")
    over = await start(ada, bob)
    await ada.do("resign", game=over)
    pair = await start(ada, bob, SQUARE | {"n": 3}, rated=True)
    code = (await bob.do("invite", rules=SQUARE))["offer"]["id"]
    waiting = await ada.do("challenge", to="bob", rules=SQUARE)
    await bob.socket.close()
    await until(lambda: not stage.node.presence.find("bob"))

    old = await stage.wire("bob")
    assert old.welcome["games"] == []
    refusal = await ada.ask("challenge", to="bob", rules=SQUARE)
    assert refusal["code"] == "arena_not_played" and "has not asked" in refusal["message"]
    assert await ada.refusal("rematch", game=over) == "arena_not_played"
    assert await ada.refusal("accept", offer=code) == "arena_not_played"
    await ada.do("resign", game=pair)
    await ada.expect("started", game=f"{pair}-2")
    await assert_heard_nothing(old)

    assert (await old.do("opt_in", play=["square"]))["games"] == [f"{pair}-2"]
    assert (await old.expect("challenged"))["offer"] == waiting["offer"]
    await ada.do("accept", offer=code)


async def test_an_arena_pairs_only_those_who_can_play_it(stage):
    ada, bob = await modern(stage, "ada"), await modern(stage, "bob")
    plan = {"name": "Cup", "rules": SQUARE, "format": "arena", "duration_ms": 60_000}
    cup = (await ada.do("create_tournament", plan=plan))["summary"]["id"]
    for wire in (ada, bob):
        await wire.do("change_tournament", tournament=cup, action="join")
    old = await stage.wire("bob")
    await bob.socket.close()
    await until(lambda: len(stage.node.presence.sessions("bob")) == 1)
    await ada.do("change_tournament", tournament=cup, action="start")
    await stage.node.tournaments.step(cup)
    assert not stage.node.live.directory.games
    await old.do("opt_in", play=["square"])
    await stage.node.tournaments.step(cup)
    await old.expect("started")


async def test_each_subscriber_has_the_lobby_that_it_can_read(stage):
    ada, bob, old = await modern(stage), await modern(stage), await stage.wire()
    for wire in (ada, old):
        await wire.do("get_lobby", subscribe=True)
    game = await start(ada, bob)
    await bob.do("seek", rules=SQUARE)
    await bob.do("seek", rules=LINE)
    stage.node.feed.push()
    assert game in json.dumps(await ada.so_far("lobby_update"))
    heard = json.dumps([await old.so_far("lobby_update"), await old.do("get_lobby")])
    assert '"line"' in heard and "square" not in heard

    old.heard.clear()
    await old.do("opt_in", see=["square"])
    [update] = await old.so_far("lobby_update")
    assert [seek["rules"]["arena"] for seek in update["seeks"]] == ["square"]
    assert [listed["id"] for listed in update["games"]] == [game]
    await old.socket.close()
    await until(lambda: not stage.node.presence.find(old.name))


async def test_lists_leave_the_square_out_and_still_page(either_stage, monkeypatch):
    monkeypatch.setattr(games, "_SEARCHED_AT_ONCE", 2)
    monkeypatch.setattr(games, "_MAX_SEARCHED", 5)
    stage, played = either_stage, []
    ada, bob = await modern(stage, "ada"), await modern(stage, "bob")
    for kind in "LLsssssssLsLLLs":
        played.append((await start(ada, bob, LINE if kind == "L" else SQUARE), kind))
        await ada.do("resign", game=played[-1][0])
    for name, rules in ('"arena":"square"', LINE), ("Cup", SQUARE):
        await ada.do("create_tournament", plan={"name": name, "rules": rules})

    async def history(query):
        pages = [await stage.get(f"/api/players/ada/games?limit=2{query}")]
        while before := pages[-1]["next"]:
            pages.append(await stage.get(f"/api/players/ada/games?limit=2&before={before}{query}"))
        return [game["id"] for page in pages for game in page["games"]]

    played.sort(reverse=True)
    assert await history("") == [id for id, kind in played if kind == "L"]
    assert await history("&arenas=square") == [id for id, _ in played]
    [listed] = (await stage.get("/api/tournaments"))["tournaments"]
    assert listed["plan"]["rules"]["arena"] == "line" and "scoring" not in listed["plan"]
    assert len((await stage.get("/api/tournaments?arenas=square"))["tournaments"]) == 2
    assert (await stage.http("/api/lobby?arenas=cube"))[0] == 400


@pytest.mark.parametrize("point", ["{0},{0}", ["{0}", "{0}"], {"x": "{0}", "y": "{0}"}])
async def test_a_batch_of_long_numbers_is_parsed_in_steps_and_means_the_same(
    stage, point, monkeypatch
):
    calls, read = [], handlers._parse_yielding
    monkeypatch.setattr(handlers, "_parse_yielding", lambda *it: calls.append(it) or read(*it))
    ada, bob = await modern(stage), await modern(stage)
    game = await start(ada, bob, SQUARE | {"n": 3, "batches": 3})
    numbers = [f"0.{digit}{'0' * 2000}1" for digit in "125"]
    points = [json.loads(json.dumps(point).replace("{0}", number)) for number in numbers]
    await ada.do("move", game=game, ply=0, points=points)
    assert (await bob.expect("moved"))["points"] == ["1/10,1/10", "1/5,1/5", "1/2,1/2"]
    assert len(calls) == 1
