"""A program on a released library, against today's server."""

import asyncio
import json

import pytest

from tests.released.library import ReleasedLibrary
from tests.released.pinned import SECOND
from tests.released.serving import get, get_when, serve
from voronoi_client import Refused, Rules, connect

pytestmark = pytest.mark.slow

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


BESIDE_THE_SQUARE = """
import asyncio, json, sys
from voronoi_client import Refused, Rules, connect
from voronoi_client.bots import make_bot

url, square_game, square_cup = sys.argv[1:]


async def main():
    async with connect(url, "bob", token="the-secret-token-of-bob") as bob:
        lobby, history = await bob.lobby(), await bob.history(limit=1)
        seen = {
            "matches": len(bob.matches),
            "lobby": [each.rules.arena for each in (*lobby.seeks, *lobby.games)],
            "history": [[game.rules.arena for game in history.games], history.next],
            "ratings": [rating.arena for rating in (await bob.profile()).ratings],
            "tournaments": [each.plan.name for each in await bob.tournaments.recent()],
            "refusals": [],
        }
        for asking in bob.watch(square_game), bob.tournaments.join(square_cup):
            try:
                await asking
            except Refused as refusal:
                seen["refusals"].append(refusal.code)
        await bob.offer(Rules("circle", 1))  # the sign that it has read
        records = []
        await bob.host(make_bot("random"), games=1, on_game=records.append)
        seen["played"] = [[record.rules.arena, record.reason] for record in records]
        print(json.dumps(seen | {"reconnects": bob.reconnects}))


asyncio.run(main())
"""


async def test_the_first_library_reads_past_the_square_and_is_never_put_in_it(tmp_path):
    released_library = ReleasedLibrary(tmp_path / "released")
    square, line = Rules("square", 3), Rules("line", 1)
    async with serve(tmp_path / "voronoi.db") as server, connect(server.url, "ada") as ada:
        token = "the-secret-token-of-bob"
        async with connect(server.url, "bob", token=token, arenas=["square"]) as bob:

            async def start(rules, **terms):
                return await bob.accept((await ada.offer(rules, to="bob", **terms)).terms)

            await (await start(line)).resign()
            await (first := await start(square, rated=True)).resign()
            await (await first.next_game()).resign()
            live = await start(square)
        await get_when(server, "/api/players/bob?arenas=square", lambda profile: profile["ratings"])
        await get_when(server, "/api/players/bob", lambda profile: not profile["online"])
        for rules in line, square:
            await ada.offer(rules)
        await ada.tournaments.create("By area", line, scoring="territory")
        cup = await ada.tournaments.create("Square", square)

        running = asyncio.create_task(
            released_library.run(BESIDE_THE_SQUARE, server.url, live.id, cup.id)
        )
        await get_when(server, "/api/players/bob", lambda profile: profile["online"])
        with pytest.raises(Refused, match="has not asked to play on the square"):
            await ada.challenge("bob", square)
        await get_when(server, "/api/lobby", lambda lobby: len(lobby["seeks"]) == 2)
        await ada.play(lambda game: "1/2", line, opponent="bob", color="white")
        assert json.loads(await running) == {
            "matches": 0,
            "lobby": ["line"],
            "history": [["line"], None],
            "ratings": [],
            "tournaments": ["By area"],
            "refusals": ["needs_opt_in"] * 2,
            "played": [["line", "score"]],
            "reconnects": 0,
        }


ON_THE_SQUARE = """
import asyncio, json, sys
from voronoi_client import Rules, connect
from voronoi_client.bots import make_bot

url, encoding = sys.argv[1:]
rules = Rules("square", 3)


async def main():
    ada, bob = await connect(url, "Ирина", encoding=encoding), await connect(url, encoding=encoding)
    await bob.claim_name("李明")
    entrants = [(ada, make_bot("random", 1)), (bob, make_bot("random", 2))]
    notification = asyncio.ensure_future(anext(ada.notifications()))
    pair, _ = await asyncio.gather(*(c.play(b, rules, games=2, rated=True) for c, b in entrants))
    rated = await notification

    cup = await ada.tournaments.create("Cup", rules)
    for client in ada, bob:
        await client.tournaments.join(cup.id)
    await ada.tournaments.start(cup.id)
    table, _ = await asyncio.gather(*(c.tournaments.play(cup.id, b) for c, b in entrants))

    listed = 1
    while not (page := await ada.tournaments.page()).next:
        await ada.tournaments.cancel((await ada.tournaments.create("Another", rules)).id)
        listed += 1
    rest = await ada.tournaments.page(page.next)

    exported = await bob.export_account()
    await bob.delete_account()
    print(json.dumps({
        "pair": [record.reason for record in pair],
        "rated": [rated.result.opponent, rated.rating.arena, rated.rating.provisional],
        "cup": [table.summary.status, table.summary.plan.scoring, sorted(table.crosstable)],
        "unlisted": listed - len(page.tournaments) - len(rest.tournaments),
        "exported": [exported["player"]["name"], len(exported["games"])],
        "reconnects": ada.reconnects,
    }))
    await ada.close()


asyncio.run(main())
"""


@pytest.mark.parametrize("encoding", ["json", "msgpack"])
async def test_the_second_library_plays_the_square_and_manages_an_account(tmp_path, encoding):
    library = ReleasedLibrary(tmp_path / "released", release=SECOND)
    async with serve(tmp_path / "voronoi.db") as server:
        seen = json.loads(await library.run(ON_THE_SQUARE, server.url, encoding))
    assert seen == {
        "pair": ["score"] * 2,
        "rated": ["李明", "square", True],
        "cup": ["finished", "territory", ["Ирина", "李明"]],
        "unlisted": 0,
        "exported": ["李明", 4],
        "reconnects": 0,
    }
