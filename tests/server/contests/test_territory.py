"""Ratings and tournaments where a pair goes by area."""

import asyncio

import pytest

from tests.support.rated import rating_after
from voronoi_client import Rules
from voronoi_server.contests import fairness
from voronoi_server.storage import games


def one_round(white, black):
    async def move(game):
        return white if game.turn == "white" else black

    return move


# White wins both games: ada with 7/8, and bob with 5/8.
ADA = one_round(["3/4,1/4", "3/4,3/4"], ["3/4,1/4", "3/4,3/4"])
BOB = one_round(["1/2,1/4", "1/2,3/4"], ["1,1/4", "1,3/4"])
ONE_ROUND = Rules("square", 2, batches=2)


async def test_a_split_pair_on_the_square_is_rated_by_area(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob", arenas=["square"])
    hosting = asyncio.create_task(bob.host(BOB, games=2))
    records = await ada.play(ADA, ONE_ROUND, opponent="bob", games=2, rated=True)
    await hosting
    assert [record.winner for record in records] == ["white", "white"]
    assert (await rating_after(ada, 1)).change > 100 and (await rating_after(bob, 1)).change < -100
    assert [row.name for row in await ada.leaderboard("square")] == ["ada", "bob"]
    assert (await stage.get("/api/players/ada"))["ratings"] == []


@pytest.mark.parametrize("format", ["round-robin", "swiss", "knockout"])
@pytest.mark.parametrize(
    ("scoring", "rows"), [(None, [(2, 1, 0), (0, 0, 1)]), ("games", [(1, 1, 1), (1, 1, 1)])]
)
@pytest.mark.slow
async def test_a_tournament_on_the_square_goes_by_area_unless_told(stage, format, scoring, rows):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    more = {"rounds": 1} if format == "swiss" else {}
    cup = await ada.tournaments.create("Cup", ONE_ROUND, format=format, scoring=scoring, **more)
    assert cup.plan.scoring == (scoring or "territory")
    for client in (ada, bob):
        await client.tournaments.join(cup.id)
    await ada.tournaments.start(cup.id)
    table, _ = await asyncio.gather(
        ada.tournaments.play(cup.id, ADA), bob.tournaments.play(cup.id, BOB)
    )
    assert [(row.points, row.wins, row.losses) for row in table.standings] == rows
    assert [row.territory for row in table.standings] == [1.25, 0.75]


async def test_an_arena_goes_by_area_too(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    cup = await ada.tournaments.create("Cup", ONE_ROUND, format="arena", duration_ms=60_000)
    for client in (ada, bob):
        await client.tournaments.join(cup.id)
    await ada.tournaments.start(cup.id)

    async def play_pair(client, bot):
        first = await anext(client.games())
        await first.play(bot)
        await (await first.next_game()).play(bot)

    await asyncio.gather(play_pair(ada, ADA), play_pair(bob, BOB))
    assert sorted((await ada.tournaments.get(cup.id)).pairs[0].points) == [0, 2]


async def test_a_hairs_change_makes_no_new_line_and_long_scores_shorten_a_page(stage, monkeypatch):
    ada, bob = await stage.client("ada"), await stage.client("bob", arenas=["square"])
    hosting = asyncio.create_task(bob.host(BOB, games=3))
    prints = []
    for y in "0.25", "0.2501", "0.3":
        match = await ada.challenge("bob", ONE_ROUND, color="white")
        await match.play(one_round([f"3/4,{y}", "3/4,3/4"], []))
        prints.append(fairness.fingerprint(match.log))
    await hosting
    assert prints[0] == prints[1] != prints[2]

    monkeypatch.setattr(games, "_BYTES_PER_PAGE", 1200)
    first = await ada.history()
    rest = await ada.history(before=first.next)
    assert (len(first.games), len(rest.games), rest.next) == (2, 1, None)
