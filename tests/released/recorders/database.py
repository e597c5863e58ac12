"""Fill a database with the release on `sys.path`, and record what that release makes of it.

python -m tests.released.recorders.database COMMIT
"""

import asyncio
import gzip
import json
import os
import shutil
import sys
import tempfile
import time
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from unittest.mock import patch
from urllib.parse import quote, urlencode

from tests.released.pinned import release_of
from tests.released.serving import fetch, get, get_when, operate, serve
from tests.released.stored_games import bot, finish_game, finish_tournament, profile_path
from tests.support.services import Postgres
from voronoi_client import Rules, connect
from voronoi_client.bots import make_bot

RANDOM_BOT = make_bot("random", 1)
YEAR_SECONDS = 365 * 86_400
SQUARE = Rules("square", 3)
COURSE = Rules("square", 4, spacing="1/15")
OTHER_SCRIPTS = ["Ирина", "李明", "ليلى", "José Ñúñez", "さくら", 'O\'Brien "A/B"']
ENTRANTS = {
    "round-robin": ["Ольга", "王芳", "t3"],
    "swiss": ["t4", "عمر", "t6", "Zoë", "t8"],
    "arena": ["t9", "민준"],
}


@asynccontextmanager
async def serve_in_the_past(database, years):
    """Serve on the default port, which is part of a token file's name, with the clock set back."""
    now_ns = time.time_ns
    with patch("time.time_ns", lambda: now_ns() - years * YEAR_SECONDS * 10**9):
        async with serve(database, port=8765, invitation_seconds=200 * YEAR_SECONDS) as server:
            yield server


async def start(maker, taker, rules, **terms):
    offer = await maker.offer(rules, to=taker.player.name, color="white", **terms)
    theirs = await taker.accept(offer.terms)
    return await offer.wait(), theirs


async def play_out(matches):
    await asyncio.gather(*(match.play(RANDOM_BOT) for match in matches))
    return matches


async def play_to(matches, ply):
    while (now := matches[0].game.ply) < ply:
        mover = next(match for match in matches if match.color == matches[0].game.turn)
        await mover.move(bot(matches[0].game))
        while any(match.game.ply == now for match in matches):
            await asyncio.sleep(0.01)
    return matches[0].id


async def play_first_of_pair(maker, taker, rules):
    """Play a rated pair's first game, and return both sides of the second."""
    first = await play_out(await start(maker, taker, rules, rated=True))
    return [await match.next_game() for match in first]


async def begin_tournament(organiser, clients, name, **plan):
    id = (await organiser.tournaments.create(name, SQUARE, **plan)).id
    for client in clients:
        await client.tournaments.join(id)
    await organiser.tournaments.start(id)
    return id


async def play_one_pair(client):
    """Play two games, and then stop for good in the middle of the third."""
    finished = []

    async def stalling_bot(game):
        if len(finished) >= 2 and game.ply >= 4:
            await asyncio.Event().wait()
        return RANDOM_BOT(game)

    await client.host(stalling_bot, on_game=finished.append)


async def fill(database, config):
    """Fill the database, and return its tokens and ids."""
    async with (
        serve_in_the_past(database, years=4) as server,
        connect(server.url, "Ada", bot=False, arenas=["square"]) as ada,
        connect(server.url, "bob", bot=False, arenas=["square"]) as bob,
    ):
        pruned, _ = await play_out(await start(ada, bob, SQUARE))
    operate("prune", "--older-than", 1280, "--database", database)

    clients, token_files = {}, {}
    async with AsyncExitStack() as stack, serve_in_the_past(database, years=3) as server:

        async def sign_in(name, bot=False):
            before = set(config.glob("tokens/*"))
            client = connect(server.url, name, bot=bot, arenas=["square"])
            clients[name] = await stack.enter_async_context(client)
            for file in set(config.glob("tokens/*")) - before:
                token_files[name] = file.name
            return client

        ada, bob, mallory = [await sign_in(name) for name in ("Ada", "bob", "mallory")]
        token_files["Ada"] = "localhost_8765_ada.token"
        irina, ming, layla, jose, sakura, obrien = [await sign_in(name) for name in OTHER_SCRIPTS]

        await play_out(await start(ada, irina, COURSE))
        await play_out(await start(ming, layla, Rules("square", 4, batches=2, grid=100)))
        await play_out(await start(jose, obrien, Rules("circle", 3)))
        await play_to(resigned := await start(mallory, sakura, SQUARE), 3)
        await resigned[0].resign()
        await (await start(bob, ming, SQUARE))[0].abort()

        for opponent in ming, layla, jose:  # three opponents end a provisional rating
            await play_out(await play_first_of_pair(irina, opponent, SQUARE))
        await play_out(await play_first_of_pair(irina, sakura, Rules("line", 3)))
        await play_out(await play_first_of_pair(ming, obrien, Rules("square", 2)))  # too short

        knockout = irina, ming, layla
        finished = await begin_tournament(ada, knockout, "Кубок 杯", format="knockout")
        await asyncio.gather(*(each.tournaments.play(finished, RANDOM_BOT) for each in knockout))

        guest = await sign_in(None)
        await play_out(await start(guest, bob, SQUARE))
        refused = [[guest.player.name, guest.token, "name_changed"]]
        await guest.claim_name("Søren")
        clients["Søren"] = clients.pop(None)
        leaver = await sign_in("Гость")
        await play_out(await start(leaver, bob, SQUARE))
        refused.append(["Гость", leaver.token, "account_deleted"])
        await clients.pop("Гость").delete_account()
        refused.append(["\N{CYRILLIC CAPITAL LETTER A}da", bob.token, "name_taken"])
        await asyncio.sleep(15)  # both names leave the logs in the background

        running, hosts = {}, []
        for format, names in ENTRANTS.items():
            entrants = [await sign_in(name, bot=True) for name in names]
            plan = {"swiss": {"rounds": 2}, "arena": {"duration_ms": 3_600_000}}.get(format, {})
            hosts += [asyncio.create_task(play_one_pair(client)) for client in entrants]
            running[format] = await begin_tournament(ada, entrants, format, format=format, **plan)
        await asyncio.sleep(10)

        pair = [await sign_in(name, bot=True) for name in ("Юрий", "di")]
        contents = {
            "second_game_of_rated_pair": await play_to(await play_first_of_pair(*pair, SQUARE), 4),
            "live_games": [
                await play_to(await start(layla, ming, COURSE), 3),
                await play_to(await start(jose, irina, Rules("square", 4, batches=2)), 1),
            ],
            "invitation": (await sakura.invite(COURSE, color="black")).terms.id,
            "pruned_game": pruned.id,
            "running_tournaments": running,
            "tokens": {name: client.token for name, client in clients.items()},
            "token_files": {name: token_files[name] for name in ("Ada", *OTHER_SCRIPTS)},
            "refused": refused,
        }
        await asyncio.sleep(1)
        for host in hosts:
            host.cancel()
    operate("ban", "mallory", "--database", database)
    return contents


@asynccontextmanager
async def reopen(database, contents):
    """Serve a copy of the database, and yield the server and a function that signs a player in."""

    async def sign_in(name):
        token = contents["tokens"][name]
        client = connect(server.url, name, token=token, bot=False, arenas=["square"])
        return await clients.enter_async_context(client)

    with tempfile.TemporaryDirectory() as folder:
        async with serve(shutil.copy(database, folder)) as server, AsyncExitStack() as clients:
            await asyncio.sleep(2)  # for the live games to resume
            yield server, sign_in


async def read_answers(server, contents, release):
    answers = {}

    async def read(path):
        answers[path] = await get(server, path)
        return answers[path]

    for name in contents["tokens"]:
        await read(profile_path(name, release))
        history = await read(f"/api/players/{quote(name, safe='')}/games{release.query}")
        for id in (game["id"] for game in history["games"]):
            if id != contents["pruned_game"]:
                await read(f"/api/games/{id}")
            if id.endswith("-2"):
                await read(f"/api/pairs/{id.removesuffix('-2')}")
    for path in "lobby", "tournaments", f"players/{quote('Ирина')}", "players/bob/games":
        await read(f"/api/{path}")  # as a program that does not know the square sees them
    for path in "leaderboards/square", "leaderboards/line", f"lobby{release.query}":
        await read(f"/api/{path}")
    await read(f"/api/invitations/{contents['invitation']}")
    await read("/api/rules?" + urlencode({"rules": '{"arena":"square","n":8,"spacing":0.066}'}))
    for summary in (await read(f"/api/tournaments{release.query}"))["tournaments"]:
        await read(f"/api/tournaments/{summary['id']}")
        await read(f"/api/tournaments/{summary['id']}/games")
    return answers


async def read_routes(server, contents):
    """Return the status and media type of every route, and of each kind of refusal."""
    pair, code = contents["second_game_of_rated_pair"].removesuffix("-2"), contents["invitation"]
    cup, name = contents["running_tournaments"]["swiss"], quote("李明")
    position = urlencode({"rules": '{"arena":"square","n":2}', "moves": '[["1/2,1/2"]]'})
    paths = f"""
        / /account /analysis /leaderboard /learn /learn/1 /players/{name} /puzzles /puzzles/easy-1
        /tournaments /tournaments/{cup} /games/{pair} /games/{pair}/board.png /invite/{code}
        /invite/{code}/board.png /healthz /metrics /api/schema /api/lobby /api/games/{pair}
        /api/games/{pair}/review /api/pairs/{pair} /api/analysis?{position} /api/rules?{position}
        /api/puzzles/easy-1 /api/invitations/{code} /api/leaderboards/square?limit=1
        /api/players/{name} /api/players/{name}/games /api/tournaments /api/tournaments/{cup}
        /api/tournaments/{cup}/games /api/games/{contents["pruned_game"]} /api/games/{pair}-2/review
        /api/puzzles/nothing /api/rules?rules=1 /api/analysis?rules=%7B
    """
    return {path: (await fetch(server, path))[:2] for path in paths.split()}


async def read_outcomes(server, sign_in, contents, answers, release):
    """Play everything to its end, and return how each game, rating and tournament came out."""
    outcomes = {}
    for game in *contents["live_games"], contents["second_game_of_rated_pair"]:
        players = answers[path := f"/api/games/{game}"]["players"]
        await finish_game(sign_in, game, players)
        record = await get(server, path)
        timed = "charged_ms", "refunds", "ended_at"
        outcomes[path] = {field: item for field, item in record.items() if field not in timed}
    for path in (profile_path(name, release) for name in players.values()):
        outcomes[path] = await get_when(server, path, lambda profile: profile["ratings"])
        assert outcomes[path]["ratings"][0]["change"], "A tied pair shows little: record again."
    for path in (f"/api/tournaments/{id}" for id in contents["running_tournaments"].values()):
        before = answers[path]
        assert before["summary"]["status"] == "running"
        clients = [await sign_in(row["player"]["name"]) for row in before["standings"]]
        after = await finish_tournament(server, clients, path)
        outcomes[path] = {
            "pairs_begun": after["pairs"][: len(before["pairs"])],
            "pairs_in_all": len(after["pairs"]),
            "games_in_all": len((await get(server, f"{path}/games"))["games"]),
            "points_in_all": sum(row["points"] for row in after["standings"]),
        }
    return outcomes


async def record(release, scratch):
    os.environ["VORONOI_CONFIG_DIR"] = str(config := scratch / "config")
    contents = await fill(database := scratch / "voronoi.db", config)
    async with reopen(database, contents) as (server, sign_in):
        answers = await read_answers(server, contents, release)
        release.write_json("surface/routes.json", await read_routes(server, contents))
        outcomes = await read_outcomes(server, sign_in, contents, answers, release)
    for name, data in ("contents", contents), ("answers", answers), ("outcomes", outcomes):
        release.write_json(f"database/{name}.json", data)
    for name in contents["token_files"].values():
        release.write(f"config/tokens/{name}", (config / "tokens" / name).read_bytes())
    games = [answer for path, answer in answers.items() if path.startswith("/api/games/")]
    ended = {game["reason"] + json.dumps(game["rules"]): game for game in games if game["ended_at"]}
    release.write_lines("records.jsonl", ended.values())
    release.write("database/voronoi.db.gz", gzip.compress(database.read_bytes(), mtime=0))
    with Postgres() as postgres:
        operate("copy-database", database, url := postgres.new_database())
        dump = postgres.tool("pg_dump", "--inserts", "--no-owner", url)
    release.write("database/postgresql.sql", dump.encode())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        asyncio.run(record(release_of(sys.argv[1]), Path(scratch)))
