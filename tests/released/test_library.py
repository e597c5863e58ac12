"""A program on the released library, against today's server."""

import json

import pytest

from tests.released.serving import get, get_when, serve

PROGRAM = """
import asyncio, json, sys
from voronoi_client import Clock, Rules, connect
from voronoi_client.bots import make_bot

url, encoding = sys.argv[1:]
rules, clock = Rules("circle", 5), Clock.parse("60+1")


async def main():
    clients = [await connect(url, name, encoding=encoding) for name in ("ada", "bob", "eve")]
    bots = [make_bot("greedy", seed) for seed in range(3)]
    entrants, ada = list(zip(clients, bots)), clients[0]

    pair, _ = await asyncio.gather(
        *(client.play(bot, rules, games=2, clock=clock, rated=True) for client, bot in entrants[:2])
    )
    while not (ratings := (await ada.profile()).ratings):
        await asyncio.sleep(0.02)

    cup = await ada.tournaments.create("Cup", rules, clock=clock)
    for client in clients:
        await client.tournaments.join(cup.id)
    await ada.tournaments.start(cup.id)
    table, *_ = await asyncio.gather(*(c.tournaments.play(cup.id, bot) for c, bot in entrants))

    print(json.dumps({
        "pair": [record.reason for record in pair],
        "rating": ratings[0].rating,
        "leaderboard": sorted(rating.name for rating in await ada.leaderboard("circle")),
        "cup": cup.id,
        "status": table.summary.status,
        "points": {row.player.name: row.points for row in table.standings},
        "games": [game.reason for game in await ada.tournaments.games(cup.id)],
        "history": len((await ada.history()).games),
        "reconnects": sum(client.reconnects for client in clients),
    }))
    for client in clients:
        await client.close()


asyncio.run(main())
"""


@pytest.mark.parametrize("encoding", ["json", "msgpack"])
async def test_the_released_library_plays_a_rated_pair_and_a_tournament(
    released_library, tmp_path, encoding
):
    async with serve(tmp_path / "voronoi.db") as server:
        seen = json.loads(await released_library.run(PROGRAM, server.url, encoding))
        profile = await get_when(server, "/api/players/ada", lambda profile: profile["ratings"])
        table = await get(server, f"/api/tournaments/{seen['cup']}")
    assert seen == {
        "pair": ["score"] * 2,
        "rating": profile["ratings"][0]["rating"],
        "leaderboard": ["ada", "bob"],
        "cup": table["summary"]["id"],
        "status": "finished",
        "points": {row["player"]["name"]: row["points"] for row in table["standings"]},
        "games": ["score"] * 6,
        "history": 6,
        "reconnects": 0,
    }
