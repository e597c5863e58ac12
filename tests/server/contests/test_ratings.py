import asyncio
import signal
import sqlite3
from contextlib import closing

import pytest

from tests.support.processes import ServerProcess
from tests.support.rated import beat, rated_pair, rating_after, resign_both
from tests.support.stage import RULES, quick
from voronoi_client import Refused, Rules
from voronoi_protocol.contests import Rating, update_rating
from voronoi_protocol.messages import GameEvent
from voronoi_server.storage import games
from voronoi_server.storage.ratings import enqueue


async def test_a_rated_pair_swaps_colours_from_one_opening_and_moves_both_ratings(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    plays = (
        c.play(quick(b), RULES, games=2, rated=True) for c, b in ((ada, "greedy"), (bob, "random"))
    )
    (first, second), _ = await asyncio.gather(*plays)
    assert (first.white, first.moves[:2]) == (second.black, second.moves[:2])
    won = sum(0.5 if r.winner is None else getattr(r, r.winner) == "ada" for r in (first, second))
    expected = update_rating(Rating(), [(Rating(), won / 2)], periods=0)
    assert (await rating_after(ada, 1)).rating == pytest.approx(expected.rating)
    assert (await rating_after(bob, 1)).rating == pytest.approx(3000 - expected.rating)
    assert len(await ada.leaderboard("line")) == 2 and await ada.leaderboard("circle") == []


async def test_a_tie_is_worth_half_a_win(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    # With no random opening, antipode ties the circle as Black.
    cup = await ada.tournaments.create("Cup", Rules("circle", 3), rated=True, random_plies=0)
    for client in (ada, bob):
        await client.tournaments.join(cup.id)
    await ada.tournaments.start(cup.id)
    matches = [await anext(client.games()) for client in (ada, bob)]
    records = await asyncio.gather(*(match.play(quick("antipode")) for match in matches))
    assert (records[0].reason, records[0].winner) == ("score", None)
    await (await matches[1].next_game()).resign()
    for client, share in (ada, 0.75), (bob, 0.25):
        expected = update_rating(Rating(), [(Rating(), share)], periods=0)
        assert (await rating_after(client, 1)).rating == pytest.approx(expected.rating)


@pytest.mark.parametrize(("weeks", "periods"), [(0, 0.2), (3, 3), (52, 52)])
async def test_a_rating_period_is_a_week_and_a_pair_counts_as_a_fifth_at_least(
    stage, monkeypatch, weeks, periods
):
    ada, bob, cy = [await stage.client(name) for name in ("ada", "bob", "cy")]
    await beat(ada, bob)
    await rating_after(ada, 1)
    now = stage.node.time.now
    monkeypatch.setattr(stage.node.time, "now", lambda: now() + weeks * 7 * 86_400_000)
    await stage.node.time.heartbeat()
    await beat(ada, cy)
    first = update_rating(Rating(), [(Rating(), 1)], periods=0)
    expected = update_rating(first, [(Rating(), 1)], periods=periods)
    got = await rating_after(ada, 2)
    assert (got.rating, got.deviation) == pytest.approx((expected.rating, expected.deviation))


async def test_each_arena_has_its_own_rating(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    await beat(ada, bob, Rules("line", 3))
    await beat(bob, ada, Rules("circle", 3))
    await stage.node.rater.rate_queued()
    for arena, order in ("line", ["ada", "bob"]), ("circle", ["bob", "ada"]):
        rows = (await stage.get(f"/api/leaderboards/{arena}"))["ratings"]
        assert [(row["name"], row["pairs"]) for row in rows] == [(name, 1) for name in order]


async def test_a_line_that_has_paid_against_a_person_pays_again(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    for pairs in (1, 2):  # with no random opening, both pairs have the very same moves
        cup = await ada.tournaments.create("Cup", RULES, rated=True, random_plies=0)
        for client in (ada, bob):
            await client.tournaments.join(cup.id)
        await ada.tournaments.start(cup.id)
        await resign_both(await anext(bob.games()))
        assert (await rating_after(ada, pairs)).change > 0


@pytest.mark.slow
async def test_leaving_after_the_first_game_does_not_dodge_the_loss(empty_stage):
    stage = await empty_stage.start(start_seconds=0.5)
    ada, bob = await stage.client("ada"), await stage.client("bob")
    mine, theirs = await rated_pair(ada, bob)
    await theirs.resign()
    await bob.close()
    assert (await (await mine.next_game()).play(quick("random"))).reason == "forfeit"
    assert (await rating_after(ada, 1)).change > 100
    board = (await stage.get("/api/leaderboards/line"))["ratings"]
    assert [row["name"] for row in board] == ["ada", "bob"]


async def test_an_aborted_pair_is_unrated_and_so_are_guests(stage):
    ada, bob, guest = await stage.client("ada"), await stage.client("bob"), await stage.client()
    match, _ = await rated_pair(ada, bob)
    await match.abort()
    await stage.node.rater.rate_queued()
    assert await match.next_game() is None and (await ada.profile()).ratings == []
    seek = await ada.offer(RULES, rated=True)
    attempts = guest.seek(RULES, rated=True), guest.accept(seek.terms)
    for attempt in (*attempts, ada.challenge(guest.player.name, RULES, rated=True)):
        with pytest.raises(Refused, match="Guests play unrated"):
            await attempt


@pytest.mark.slow
async def test_a_rating_is_applied_once_when_the_server_dies_before_applying_it(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        ada, bob = [await empty_stage.client(name, server.url) for name in ("ada", "bob")]
        with closing(sqlite3.connect(server.database, timeout=30, isolation_level=None)) as db:
            db.execute("ALTER TABLE rating_changes RENAME TO out_of_reach")
            await resign_both((await rated_pair(ada, bob))[1])
            server.stop(signal.SIGKILL)
            assert len(db.execute("SELECT * FROM unrated_pairs").fetchall()) == 1
            db.execute("ALTER TABLE out_of_reach RENAME TO rating_changes")
        await asyncio.to_thread(server.start)
        once = await rating_after(ada, 1)
        await asyncio.to_thread(server.restart)
        await beat(ada, bob)
        twice = await rating_after(ada, 2)
    assert twice.rating == pytest.approx(once.rating + twice.change)


async def test_the_lobby_pairs_distant_ratings_once_they_have_waited(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    await resign_both((await rated_pair(ada, bob))[1])
    await rating_after(ada, 1)
    offers = [await client.offer(RULES, rated=True) for client in (ada, bob)]
    assert (await ada.lobby()).counts.seeks == 2
    for entry in stage.node.open_offers.index.entries.values():
        entry.made_at -= 60_000
    assert (await offers[0].wait()).id == (await offers[1].wait()).id


async def test_a_pair_that_cannot_be_rated_holds_up_no_other(stage, caplog):
    unreadable = GameEvent(game="0", number=0, at=0, white_ms=0, black_ms=0)
    await stage.node.db.write([enqueue("0"), games.append(unreadable, b"{}", None)])
    ada, bob = await stage.client("ada"), await stage.client("bob")
    await resign_both((await rated_pair(ada, bob))[1])
    assert (await rating_after(ada, 1)).change > 0
    assert caplog.messages.count("a pair cannot be rated") == 1
    caplog.clear()
