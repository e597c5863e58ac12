import asyncio
import signal
import sqlite3
from contextlib import closing

import pytest

from tests.support.processes import ServerProcess
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused, Rules
from voronoi_protocol.contests import Rating, update_rating
from voronoi_protocol.messages import DEFAULT_CLOCK, Offer, Player
from voronoi_server.contests.rating import PAID_PAIRS_A_DAY, is_farming
from voronoi_server.lobby.offer_index import OfferIndex, PostedOffer
from voronoi_server.storage.ratings import await_rating


async def rating_after(client, pairs):
    async def rated():
        ratings = (await client.profile()).ratings
        return ratings and ratings[0].pairs == pairs and ratings[0]

    return await until(rated)


async def rated_pair(ada, bob, rules=RULES):
    return await asyncio.gather(*(client.seek(rules, rated=True) for client in (ada, bob)))


async def resign_both(match):
    await match.resign()
    await (await match.next_game()).resign()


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
    await stage.node.rater.catch_up()
    assert await match.next_game() is None and (await ada.profile()).ratings == []
    seek = await ada.offer(RULES, rated=True)
    attempts = guest.seek(RULES, rated=True), guest.accept(seek.terms)
    for attempt in (*attempts, ada.challenge(guest.player.name, RULES, rated=True)):
        with pytest.raises(Refused, match="Guests play unrated"):
            await attempt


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
        match, _ = await asyncio.gather(bob.challenge("ada", RULES, rated=True), accept(ada))
        await resign_both(match)
        twice = await rating_after(ada, 2)
    assert twice.rating == pytest.approx(once.rating + twice.change)


async def accept(client):
    return await client.accept(await anext(client.challenges()))


async def test_a_line_repeated_against_a_house_bot_stops_paying(stage):
    rules = Rules("line", 1, grid=2)
    house = await stage.client("random", token=stage.node.accounts.house_token)
    hosting = asyncio.create_task(house.host(lambda game: [0 if game.is_legal(0) else 1]))
    ada, changes = await stage.client("ada"), []
    for pairs in (1, 2, 3):
        await ada.play(lambda game: ["1/2"], rules, games=2, opponent="random", rated=True)
        changes.append((await rating_after(ada, pairs)).change)
    hosting.cancel()
    assert changes[0] > 100 and changes[1:] == [0, 0]


def test_fresh_lines_pay_only_so_often_in_a_day():
    gains = [(1000 + k, [f"line{k}"]) for k in range(PAID_PAIRS_A_DAY)]
    assert not is_farming(["new"], gains[1:], 2000)
    assert is_farming(["new"], gains, 2000)
    assert not is_farming(["new"], gains, 2000 + 86_400_000)
    assert is_farming(["new", "line3"], gains, 2000 + 86_400_000)


def test_the_rating_window_widens_with_waiting_and_prefers_the_nearest():
    def seek(name, rating, at):
        by = Player(name=name)
        offer = Offer(id=name, kind="seek", by=by, rules=RULES, clock=DEFAULT_CLOCK, rated=True)
        return PostedOffer(offer, at, rating=rating)

    index, ada, far, near = (
        OfferIndex(),
        seek("ada", 1500, 0),
        seek("far", 1900, 0),
        seek("near", 1150, 0),
    )
    for entry in (ada, far, near):
        index.add(entry)
    partners = [index.partner(ada, now, lambda name: True) for now in (0, 9999, 10_000, 60_000)]
    assert partners == [None, None, near, near]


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
    await stage.node.db.write([await_rating("0-no-such-pair")])
    ada, bob = await stage.client("ada"), await stage.client("bob")
    await resign_both((await rated_pair(ada, bob))[1])
    assert (await rating_after(ada, 1)).change > 0
    assert caplog.messages.count("a pair cannot be rated") == 1
    caplog.clear()
