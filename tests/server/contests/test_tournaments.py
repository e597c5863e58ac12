import asyncio
from collections import Counter
from itertools import combinations

import pytest

from tests.support.operator import operate
from tests.support.processes import ServerProcess
from tests.support.recount import assert_standings_match_the_games
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused, Rules


async def enter(stage, count, server=None, **plan):
    organiser = await stage.client("organiser", server)
    id = (await organiser.tournaments.create("Cup", RULES, **plan)).id
    clients = [await stage.client(f"bot{k}", server) for k in range(count)]
    for client in clients:
        await client.tournaments.join(id)
    return organiser, id, clients


def play_all(id, clients, bot=None):
    plays = (c.tournaments.play(id, bot or quick("random", k)) for k, c in enumerate(clients))
    return asyncio.gather(*plays)


def meetings(table):
    return Counter(frozenset((p.first, p.second)) for p in table.pairs if p.second)


@pytest.mark.parametrize(
    ("format", "count", "played", "byes"),
    [("round-robin", 5, 10, 0), ("swiss", 7, 12, 4), ("knockout", 6, 5, 0)],
)
async def test_an_odd_field_plays_to_the_end(stage, format, count, played, byes):
    organiser, id, clients = await enter(stage, count, format=format)
    playing = play_all(id, clients)
    await organiser.tournaments.start(id)
    tables = await playing
    table = await assert_standings_match_the_games(organiser, id)
    assert table.summary.status == "finished" and table.standings == tables[0].standings
    assert len(meetings(table)) == played and sum(row.byes for row in table.standings) == byes
    assert (await stage.get(f"/api/tournaments/{id}"))["crosstable"] == table.crosstable


@pytest.mark.slow
async def test_an_arena_starts_by_itself_takes_latecomers_and_ends_on_time(stage):
    starts_at = stage.node.time.now()
    plan = {"format": "arena", "duration_ms": 4000, "starts_at": starts_at, "rated": True}
    organiser, id, clients = await enter(stage, 3, **plan)
    playing = play_all(id, clients[:2])
    await clients[2].close()
    await until(lambda: clients[0].matches or stage.node.live.results)
    await play_all(id, [await stage.client("late")])
    await playing
    table = await assert_standings_match_the_games(organiser, id)
    games = {row.player.name: row.wins + row.ties + row.losses for row in table.standings}
    assert games["late"] >= 2 and games["bot2"] == 0
    await stage.node.rater.rate_queued()
    assert (await clients[0].profile()).ratings[0].pairs == games["bot0"] // 2


async def test_in_an_arena_of_four_nobody_meets_the_same_opponent_twice_running(stage):
    organiser, id, clients = await enter(stage, 4, format="arena", duration_ms=600_000)
    await organiser.tournaments.start(id)
    await until(lambda: all(client.matches for client in clients))
    firsts = [client.matches[0] for client in clients]

    async def lose_as_white(first):  # all end level, so the last opponent is still the neighbour
        if first.color == "white":
            await first.resign()
        await first.result()
        second = await first.next_game()
        if second.color == "white":
            await second.resign()
        await second.result()

    await asyncio.gather(*map(lose_as_white, firsts))
    await until(lambda: all(client.matches for client in clients))
    assert list(meetings(await organiser.tournaments.get(id)).values()) == [1] * 4


@pytest.mark.parametrize("format", ["round-robin", "swiss", "knockout"])
async def test_an_entrant_is_in_one_game_at_a_time(stage, format):
    organiser, id, clients = await enter(stage, 4, format=format, pairs=2)
    await organiser.tournaments.start(id)
    await until(lambda: all(client.matches for client in clients))
    assert (await organiser.lobby()).counts.games == 2


async def test_a_tournament_that_is_over_no_longer_counts_against_its_organiser(empty_stage):
    organiser, id, clients = await enter(await empty_stage.start({"tournaments": 1}), 2)
    await organiser.tournaments.start(id)
    await play_all(id, clients)
    second = await organiser.tournaments.create("After a finished one", RULES)
    await organiser.tournaments.cancel(second.id)
    await organiser.tournaments.create("After a cancelled one", RULES)
    statuses = [summary.status for summary in await organiser.tournaments.recent()]
    assert sorted(statuses) == ["cancelled", "finished", "open"]


@pytest.mark.slow
async def test_a_no_show_forfeits_and_is_withdrawn(stage):
    organiser, id, clients = await enter(stage, 3, start_ms=1000)
    await clients[2].close()
    playing = play_all(id, clients[:2])
    await organiser.tournaments.start(id)
    await playing
    table = await assert_standings_match_the_games(organiser, id)
    last = table.standings[-1]
    assert (last.player.name, last.points, last.losses, last.withdrawn) == ("bot2", 0, 4, True)
    assert sum(not pair.games for pair in table.pairs) == 1


@pytest.mark.slow
async def test_when_neither_comes_neither_scores_or_is_rated(stage):
    organiser, id, _ = await enter(stage, 2, start_ms=100, rated=True)
    await organiser.tournaments.start(id)
    table = await organiser.tournaments.result(id)
    assert [(row.rank, row.points) for row in table.standings] == [(1, 0), (1, 0)]
    await stage.node.rater.rate_queued()
    assert await organiser.leaderboard("line") == []


async def test_a_swiss_round_is_drawn_without_those_who_have_left(stage):
    organiser, id, clients = await enter(stage, 5, format="swiss", rounds=3)
    await organiser.tournaments.start(id)
    leaver = await until(lambda: next((c for c in clients if c.matches), None))
    [match] = leaver.matches
    await leaver.tournaments.withdraw(id)
    playing = play_all(id, [client for client in clients if client is not leaver])
    await match.resign()
    await (await match.next_game()).resign()
    await playing
    table = await assert_standings_match_the_games(organiser, id)
    assert [len(p.games) for p in table.pairs if leaver.player.name in (p.first, p.second)] == [2]
    assert len(meetings(table)) == 6


async def test_a_rated_pair_is_played_out_though_its_tournament_is_cancelled(stage):
    organiser, id, clients = await enter(stage, 2, rated=True)
    cancelled, bot = asyncio.Event(), quick("random")

    async def waiter(game):
        await cancelled.wait()
        return await bot(game)

    playing = play_all(id, clients, waiter)
    await organiser.tournaments.start(id)
    await until(lambda: clients[0].matches)
    await organiser.tournaments.cancel(id)
    await clients[0].tournaments.result(id)
    cancelled.set()
    await playing
    assert stage.node.live.results == {"score": 2}


async def test_joining_and_leaving_cannot_grow_a_tournament_for_ever(empty_stage):
    _, id, [ada] = await enter(await empty_stage.start(rate_limits=False), 1)
    for _ in range(19):
        await ada.tournaments.withdraw(id)
        await ada.tournaments.join(id)
    await ada.tournaments.withdraw(id)
    with pytest.raises(Refused, match="20 times"):
        await ada.tournaments.join(id)


async def test_a_withdrawal_gives_walkovers_but_the_pair_in_play_goes_on(stage):
    organiser, id, clients = await enter(stage, 5)
    await clients[4].tournaments.withdraw(id)
    assert (await organiser.tournaments.start(id)).entrants == 4
    [match] = await until(lambda: clients[0].matches)
    await clients[0].tournaments.withdraw(id)
    playing = play_all(id, clients[1:4])
    await match.play(quick("greedy"))
    await (await match.next_game()).play(quick("greedy"))
    await playing
    table = await assert_standings_match_the_games(organiser, id)
    assert [len(p.games) for p in table.pairs if "bot0" in (p.first, p.second)] == [2, 0, 0]


@pytest.mark.slow
async def test_a_tournament_goes_on_after_sigkill_with_each_pairing_counted_once(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        organiser, id, clients = await enter(empty_stage, 4, server.url)
        bot, moves = quick("random"), 0

        async def saboteur(game):
            nonlocal moves
            moves += 1
            if moves in (7, 16, 33):
                server.restart()
            return await bot(game)

        playing = play_all(id, clients, saboteur)
        await organiser.tournaments.start(id)
        await playing
        table = await assert_standings_match_the_games(organiser, id)
        assert {game.reason for game in await organiser.tournaments.games(id)} == {"score"}
    names = [client.player.name for client in clients]
    assert meetings(table) == Counter(map(frozenset, combinations(names, 2)))


@pytest.mark.slow
async def test_hundreds_of_games_start_at_once_and_no_client_is_dropped(stage):
    organiser = await stage.client("organiser")
    id = (
        await organiser.tournaments.create("Open", Rules("circle", 2), format="swiss", rounds=1)
    ).id
    clients = await asyncio.gather(*(stage.client() for _ in range(400)))
    for client in clients:
        await client.tournaments.join(id)
    await organiser.tournaments.start(id)
    await until(lambda: all(client.matches for client in clients))
    assert len(stage.node.live.in_memory) == 200
    await play_all(id, clients)
    assert stage.node.live.results == {"score": 400}
    assert not any(client.reconnects for client in clients)


async def test_who_may_do_what_and_when(stage):
    organiser, id, (ada, bob) = await enter(stage, 2, rated=True)
    guest = await stage.client()

    async def refusal(attempt):
        with pytest.raises(Refused) as caught:
            await attempt
        return caught.value.code

    assert await refusal(guest.tournaments.create("Mine", RULES)) == "needs_name"
    assert await refusal(guest.tournaments.join(id)) == "needs_name"
    assert await refusal(ada.tournaments.start(id)) == "not_organiser"
    assert await refusal(ada.tournaments.join("nope")) == "no_such_tournament"
    for name, plan in [("a\x1b[2J", {}), ("x", {"format": "arena"}), ("x", {"rounds": 2})]:
        assert await refusal(ada.tournaments.create(name, RULES, **plan)) == "invalid_tournament"
    await bob.tournaments.withdraw(id)
    assert await refusal(organiser.tournaments.start(id)) == "too_few_entrants"
    await organiser.tournaments.cancel(id)
    assert await refusal(bob.tournaments.join(id)) == "tournament_closed"
    assert [summary.status for summary in await guest.tournaments.recent()] == ["cancelled"]
    for _ in range(10):
        await ada.tournaments.create("One of many", RULES)
    assert await refusal(ada.tournaments.create("One more", RULES)) == "too_many_tournaments"


async def test_an_organiser_removes_a_stranger_who_cannot_come_back(stage):
    organiser, id, (*pupils, stranger, late) = await enter(stage, 4)
    with pytest.raises(Refused, match="Only organiser can remove"):
        await stranger.tournaments.remove(id, "bot0")
    with pytest.raises(Refused, match="has not joined"):
        await organiser.tournaments.remove(id, "nobody")
    for _ in range(2):
        assert (await organiser.tournaments.remove(id, "BOT2")).entrants == 3
    with pytest.raises(Refused, match="has removed you"):
        await stranger.tournaments.join(id)
    await organiser.tournaments.start(id)
    await organiser.tournaments.remove(id, "bot3")
    hosting = asyncio.create_task(late.host(quick("random")))
    await play_all(id, pupils)
    hosting.cancel()
    table = await assert_standings_match_the_games(organiser, id)
    assert [row.player.name for row in table.standings if row.withdrawn] == ["bot3"]
    assert not all(pair.games for pair in table.pairs)


@pytest.mark.slow
async def test_an_arena_of_house_bots_waits_for_somebody_else(empty_stage):
    stage = await empty_stage.start(house_bots=True)
    ada = await stage.client("ada")
    plan = {"format": "arena", "duration_ms": 86_400_000, "house": ["random", "greedy"]}
    id = (await ada.tournaments.create("For ever", RULES, **plan)).id
    await ada.tournaments.start(id)
    await until(lambda: {"random", "greedy"} <= stage.node.presence.house.keys())
    await ada.tournaments.join(id)
    await ada.close()
    await until(lambda: not stage.node.presence.find("ada"))

    async def settled():
        await stage.node.tournaments.step(id)
        pairs = (await stage.get(f"/api/tournaments/{id}"))["pairs"]
        return all(p["points"] or "ada" in (p["first"], p["second"]) for p in pairs) and [pairs]

    before = await until(settled)
    assert await settled() == before and len(before[0]) < 3


@pytest.mark.slow
async def test_the_operator_cancels_a_tournament_and_everybody_in_it_hears(either_stage, caplog):
    caplog.set_level("INFO", "voronoi_server")
    organiser, id, clients = await enter(either_stage, 2, format="arena", duration_ms=86_400_000)
    hearing = [asyncio.ensure_future(anext(c.notifications())) for c in (organiser, *clients)]
    playing = play_all(id, clients)
    await organiser.tournaments.start(id)
    page = f"{either_stage.url}/tournaments/{id}"
    plan = await operate(either_stage, "cancel-tournament", page, "--dry-run")
    assert '"Cup", by organiser' in plan and "dry run" in plan
    assert (await organiser.tournaments.get(id)).summary.status == "running"
    assert (await operate(either_stage, "cancel-tournament", id)).endswith("is cancelled.")
    for event in await asyncio.gather(*hearing):
        assert (event.type, event.summary.id, event.summary.status) == (
            "tournament_ended",
            id,
            "cancelled",
        )
    assert caplog.messages.count("tournament cancelled") == 1
    await playing
    await until(lambda: either_stage.node.tournaments.logs.archived_at(id))
    assert (await assert_standings_match_the_games(organiser, id)).pairs
    assert "no tournament" in await operate(either_stage, "cancel-tournament", "x", status=1)


async def test_empty_tournaments_push_no_real_one_off_the_paged_list(empty_stage):
    stage = await empty_stage.start({"tournaments": 200}, rate_limits=False)
    organiser, real, _ = await enter(stage, 2)
    made = [(await organiser.tournaments.create("Empty", RULES)).id for _ in range(110)]
    first = await organiser.tournaments.page()
    second = await stage.get(f"/api/tournaments?after={first.next}")
    listed = [summary.id for summary in first.tournaments] + [
        s["id"] for s in second["tournaments"]
    ]
    assert listed[0] == real and sorted(listed[1:]) == sorted(made) and second["next"] is None
    assert (await stage.http("/api/tournaments?after=x"))[0] == 400


async def test_a_round_robin_gives_every_meeting_the_same_openings(stage):
    organiser, id, clients = await enter(stage, 3, pairs=2)
    playing = play_all(id, clients)
    await organiser.tournaments.start(id)
    await playing
    openings = Counter()
    for game in await organiser.tournaments.games(id):
        record = await (await organiser.watch(game.id)).result()
        openings[str(record.moves[:2])] += 1
    assert list(openings.values()) == [6, 6]
