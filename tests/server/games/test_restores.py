"""The store goes back behind a node or a client: by a restored backup, or by a failover."""

import asyncio
import sqlite3
from contextlib import closing

import pytest

from tests.released.library import ReleasedLibrary
from tests.support.backups import back_up, restore, restore_in_place, restoring_in_second_game
from tests.support.games import LONG, play_to, start
from tests.support.processes import VORONOI_SERVER, ServerProcess, run
from tests.support.recount import assert_standings_match_the_games
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused
from voronoi_client.online import tournaments


async def assert_played_out(matches, get):
    records = await asyncio.gather(*(match.play(quick("greedy")) for match in matches))
    stored = await get(f"/api/games/{matches[0].id}")
    assert [record.to_dict() for record in records] == [stored] * len(matches)
    assert stored["reason"] == "score" and stored["refunds"]
    return records[0]


@pytest.mark.slow
async def test_after_a_restore_each_client_goes_on_from_the_log_or_is_told(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        ada, bob, fan = [await empty_stage.client(n, server.url) for n in ("ada", "bob", "fan")]
        games = {ahead: await start(ada, bob) for ahead in (0, 1, 2, 3, 7)}
        for matches in games.values():
            await play_to(matches, 3)
        copy = back_up(server.database)
        for ahead, matches in games.items():
            await play_to(matches, 3 + ahead)
        watched, gone = await fan.watch(games[3][0].id), await start(ada, bob)
        events = asyncio.create_task(numbers(watched))
        guest = await empty_stage.client(server=server.url)
        await asyncio.to_thread(restore, server, copy)
        await until(lambda: all(m.log.ply == 3 for pair in games.values() for m in pair))
        for matches in games.values():
            await assert_played_out(matches, lambda path: asyncio.to_thread(server.get, path))
        assert await watched.result() == games[3][0].record()
        assert await events == [*range(7), *range(4, 15)]
        with pytest.raises(Refused, match="is gone: the server's database has gone back"):
            await gone[0].result()
        with pytest.raises(Refused, match="There is no guest"):
            await guest.lobby()
        assert "Traceback" not in server.log()


@pytest.mark.slow
async def test_a_request_about_a_game_that_is_gone_says_why(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        ada, bob = [await empty_stage.client(name, server.url) for name in ("ada", "bob")]
        copy = back_up(server.database)
        match, _ = await start(ada, bob)
        await asyncio.to_thread(restore, server, copy)
        for request in (match.move("1/2"), match.resign(), match.abort(), match.claim()):
            with pytest.raises(Refused, match="is gone: the server's database has gone back"):
                await request


async def test_a_bot_joins_again_if_a_restore_took_its_entry_but_not_if_it_withdrew(
    stage, monkeypatch
):
    monkeypatch.setattr(tournaments, "_POLL_SECONDS_IF_NOTIFIED", 0.01)
    ada, bob = await stage.client("ada"), await stage.client("bob")
    id, copy = (await ada.tournaments.create("Cup", RULES)).id, back_up(stage.database)

    async def has(*names):
        table = await stage.get(f"/api/tournaments/{id}")
        return {row["player"]["name"] for row in table["standings"]} == set(names)

    async def has_looked_twice(client):
        heard = client._connection.received
        await until(lambda: client._connection.received > heard + 3)

    playing = [asyncio.create_task(c.tournaments.play(id, quick("random"))) for c in (ada, bob)]
    await until(lambda: has("ada", "bob"))
    await has_looked_twice(bob)
    await bob.tournaments.withdraw(id)
    await has_looked_twice(bob)
    restore_in_place(stage.database, copy)
    for client in (ada, bob):
        client._connection.socket.transport.abort()
    await until(lambda: ada._connection.reconnects and bob._connection.reconnects)
    await has_looked_twice(bob)
    await until(lambda: has("ada"))
    await ada.tournaments.cancel(id)
    await asyncio.gather(*playing)


async def numbers(match):
    return [event.number async for event in match.events()]


@pytest.mark.slow
async def test_bots_play_on_through_a_restore_that_revives_one_game_and_drops_another(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        ada, bob = [await empty_stage.client(name, server.url) for name in ("ada", "bob")]
        restoring = restoring_in_second_game(server, bot := quick("random"))
        hosting = asyncio.create_task(bob.host(quick("random", 2)))
        records = await ada.play(restoring, RULES, games=3, opponent="bob")
        assert [record.reason for record in records] == ["score"] * 3
        [revived] = ada.matches
        assert revived.id == records[0].id and (await revived.play(bot)).reason == "score"
        assert not hosting.done()
        hosting.cancel()


RELEASED = """
import asyncio, sys
from voronoi_client import Refused, connect

async def main():
    async with connect(sys.argv[1], "fan", token="the-secret-token-of-fan") as client:
        match = await client.watch(sys.argv[2])
        await client.offer(match.rules)
        try:
            await match.result()
        except Refused as refusal:
            print(refusal.code, refusal)

asyncio.run(main())
"""


async def test_the_released_library_is_told_plainly(empty_stage, tmp_path):
    library = ReleasedLibrary(tmp_path / "released")
    stage = await empty_stage.start()
    matches = await start(await stage.client("ada"), await stage.client("bob"))
    copy = back_up(stage.database)
    await play_to(matches, 4)
    watching = asyncio.create_task(library.run(RELEASED, stage.url, matches[0].id))
    await until(lambda: stage.node.open_offers.index.seeks)
    await asyncio.to_thread(restore_in_place, stage.database, copy)
    with pytest.raises(Refused):
        await matches[0].move("1/2")
    assert (await watching).startswith("log_behind Game")


async def test_a_node_whose_log_goes_back_under_it_reads_it_again(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    matches = await start(ada, bob, clock="20+0")
    await play_to(matches, 3)
    copy = back_up(stage.database)
    await play_to(matches, 8)
    lost = matches[0].log.moves[3]
    await asyncio.to_thread(restore_in_place, stage.database, copy)
    record = await assert_played_out(matches, stage.get)
    assert record.to_dict()["moves"][3] != lost and ada.reconnects == bob.reconnects == 1


async def test_a_tournament_goes_back_with_its_games(stage):
    clients = [await stage.client(f"bot{k}") for k in range(4)]
    id = (await clients[0].tournaments.create("Cup", RULES)).id
    for client in clients:
        await client.tournaments.join(id)
    copies, turns = [], 0

    async def restoring(game):
        nonlocal turns
        if (turns := turns + 1) == 3:
            copies.append(back_up(stage.database))
        elif turns == 27:  # in the second round
            await asyncio.to_thread(restore_in_place, stage.database, copies[0])
        return await quick("random", turns)(game)

    playing = asyncio.gather(*(client.tournaments.play(id, restoring) for client in clients))
    await clients[0].tournaments.start(id)
    await playing
    table = await assert_standings_match_the_games(clients[0], id)
    assert len(table.pairs) == 6 and turns > 48 and table.summary.status == "finished"
    assert {game.reason for game in await clients[0].tournaments.games(id)} == {"score"}


@pytest.mark.parametrize("ahead", [0, 1])
async def test_a_client_that_compares_nothing_is_told_though_a_refund_has_its_number(
    empty_stage, ahead
):
    stage = await empty_stage.start()
    white, _, game = await stage.game()
    copy = back_up(stage.database)
    await white.do("move", game=game, ply=0, points=["1/2"])
    await stage.aclose()
    restore_in_place(stage.database, copy)
    await stage.start()
    await until(lambda: stage.node.live.in_memory[game].log.refunds)
    back = await stage.wire(white.name, token=white.welcome["token"])
    reply = await back.ask("watch", game=game, since=1 + ahead)
    assert reply.get("code") == ("log_behind" if ahead else None)
    await back.do("watch", game=game)
    await back.do("watch", game=game, since=2)


async def test_watching_from_far_past_any_end_asks_for_new_events_alone(stage):
    white, _, game = await stage.game()
    fan = await stage.wire()
    assert await fan.refusal("watch", game=game, since=2) == "log_behind"
    await fan.do("watch", game=game, since=99)
    await white.do("move", game=game, ply=0, points=["1/2"])
    assert (await fan.expect("moved"))["number"] == 1 and fan.heard == []


@pytest.mark.parametrize("plies", [6, 12], ids=["live", "finished"])
@pytest.mark.parametrize("by", ["operator", "server"])
async def test_a_game_with_a_gap_is_shown_up_to_it_and_aborted_there(empty_stage, plies, by):
    stage = await empty_stage.start()
    matches = await start(await stage.client("ada"), await stage.client("bob"))
    await play_to(matches, plies)
    id, moves, winner = matches[0].id, matches[0].log.moves, matches[0].log.summary().winner
    with closing(sqlite3.connect(stage.database, timeout=30)) as db, db:
        db.execute("DELETE FROM events WHERE number = 3")
    shown = await stage.get(f"/api/games/{id}")
    assert (shown["moves"], shown["reason"], shown["damaged"]) == (moves[:2], None, True)
    assert (await stage.http(f"/api/games/{id}/review"))[0] == 400
    await stage.aclose()
    if by == "operator":
        done = run(*VORONOI_SERVER, "abort-game", id, "--database", stage.database)
        assert (done.returncode, done.stderr) == (0, "")
    await stage.start()
    record = (await (await stage.client()).watch(id)).record()
    assert (record.reason, record.rules, len(record.moves)) == ("abort", LONG, 2)
    assert await stage.get(f"/api/games/{id}") == record.to_dict()
    [listed] = (await stage.get("/api/players/ada/games"))["games"]
    assert listed["reason"] == ("abort" if plies == 6 else "score")
    assert listed["winner"] == winner or plies == 12


@pytest.mark.slow
async def test_a_house_bot_goes_on_from_a_log_that_went_back(empty_stage):
    stage = await empty_stage.start(house_bots=True)
    match = await (await stage.client("ada")).challenge("greedy", LONG, color="white")
    copies = []

    async def restoring(game):
        if game.ply == 2 and not copies:
            copies.append(back_up(stage.database))
        elif game.ply == 8 and copies[0]:
            await asyncio.to_thread(restore_in_place, stage.database, copies[0])
            copies[0] = None
        return await quick("random", game.ply)(game)

    record = await match.play(restoring)
    assert record.reason == "score" and copies == [None] and record.extra["refunds"][0]["ply"] == 2
