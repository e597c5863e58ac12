"""The released server's data, in SQLite and in PostgreSQL, under today's server."""

import asyncio
import gzip
import itertools
import shutil
import subprocess
import sys
from contextlib import AsyncExitStack
from fractions import Fraction

import asyncpg
import pytest

from tests.released.pinned import FIXTURES, differences, read_json
from tests.released.serving import fetch, get, get_when, serve
from voronoi_client import Refused, connect

CONTENTS = read_json("database/contents.json")
ANSWERS = read_json("database/answers.json")
OUTCOMES = read_json("database/outcomes.json")
TOKEN_FILE = FIXTURES / "config/tokens/localhost_8765_ada.token"


@pytest.fixture
def sqlite_copy(tmp_path):
    copy = tmp_path / "voronoi.db"
    copy.write_bytes(gzip.decompress((FIXTURES / "database/voronoi.db.gz").read_bytes()))
    return copy


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    if request.param == "sqlite":
        return request.getfixturevalue("sqlite_copy")
    url = request.getfixturevalue("postgres").new_database()
    asyncio.run(restore(url))
    return url


async def restore(url):
    dump = (FIXTURES / "database/postgresql.sql").read_text(encoding="utf-8").splitlines()
    connection = await asyncpg.connect(url)
    # Lines that start with a backslash are for psql.
    await connection.execute("\n".join(line for line in dump if not line.startswith("\\")))
    await connection.close()


@pytest.fixture
async def server(database):
    async with serve(database) as server:
        live = ANSWERS["/api/lobby"]["counts"]["games"]
        await get_when(server, "/api/lobby", lambda lobby: lobby["counts"]["games"] == live)
        yield server


@pytest.fixture
async def sign_in(server):
    async def sign_in(name):
        client = connect(server.url, name, token=CONTENTS["tokens"][name], bot=False)
        return await clients.enter_async_context(client)

    async with AsyncExitStack() as clients:
        yield sign_in


def bot(game):
    """The moves with which the release reached `OUTCOMES`."""
    placed = sum(map(len, game.moves))
    numbers = range(placed, placed + game.batch_sizes[0])
    return [Fraction((37 * number**2 + 411 * number + 5) % 1009, 1009) for number in numbers]


async def play_on(sign_in, game):
    """Both players find the game waiting, and play it out."""
    matches = []
    for name in ANSWERS[f"/api/games/{game}"]["players"].values():
        matches += [match for match in (await sign_in(name)).matches if match.id == game]
    assert len(matches) == 2
    async with asyncio.timeout(20):
        await asyncio.gather(*(match.play(bot) for match in matches))


def comparable(path, answer):
    """Without the order of rankings and listings, or the refunds that each start adds."""
    for start, field, key in [
        ("/api/leaderboards/", "ratings", "name"),
        ("/api/lobby", "games", "id"),
        ("/api/tournaments", "tournaments", "id"),
    ]:
        if path.startswith(start) and field in answer:
            return answer | {field: sorted(answer[field], key=lambda entry: entry[key])}
    if path.startswith("/api/games/") and ANSWERS[path]["ended_at"] is None:
        return answer | {"refunds": []}
    return answer


async def test_everything_reads_as_it_did(server):
    found = []
    for path, released in ANSWERS.items():
        today = await get(server, path)
        found += differences(comparable(path, released), comparable(path, today), path=path)
    assert found == []


async def test_every_route_answers_with_its_status_and_media_type(sqlite_copy):
    routes = read_json("surface/routes.json")
    async with serve(sqlite_copy) as server:
        assert {path: [*(await fetch(server, path))[:2]] for path in routes} == routes


async def test_tokens_sign_in_and_the_same_names_are_refused(server, sign_in):
    for name in CONTENTS["tokens"].keys() - {"mallory"}:
        released = ANSWERS[f"/api/players/{name}"]["player"]
        assert differences(released, (await sign_in(name)).player.model_dump()) == []
    for name, token, code in [
        ("mallory", CONTENTS["tokens"]["mallory"], "banned"),
        ("Ada", CONTENTS["tokens"]["bob"], "name_taken"),
        ("keypoint", CONTENTS["tokens"]["bob"], "name_reserved"),
    ]:
        with pytest.raises(Refused) as refusal:
            await connect(server.url, name, token=token)
        assert refusal.value.code == code


def test_the_token_file_is_found_under_its_released_name(config_folder):
    shutil.copytree(FIXTURES / "config", config_folder)
    command = sys.executable, "-m", "voronoi_client", "token", "--name", "Ada"
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.stdout.split() == [CONTENTS["tokens"]["Ada"]], done.stderr


async def test_the_token_file_signs_in(server, config_folder):
    name = TOKEN_FILE.name.replace("8765", str(server.port))
    (config_folder / "tokens").mkdir(parents=True)
    shutil.copy(TOKEN_FILE, config_folder / "tokens" / name)
    async with connect(server.url, "ADA", bot=False) as client:
        assert client.player.name == "Ada"


async def test_live_games_are_refunded_and_finish_as_under_the_release(server, sign_in):
    for game in CONTENTS["live_games"]:
        await play_on(sign_in, game)
        record = await get(server, f"/api/games/{game}")
        assert differences(OUTCOMES[f"/api/games/{game}"], record) == []
        assert record["refunds"]


async def test_the_open_invitation_starts_its_game(sign_in):
    offer = ANSWERS[f"/api/invitations/{CONTENTS['invitation']}"]["offer"]
    match = await (await sign_in("bob")).accept(offer["id"])
    assert (match.white.name, match.black.name) == ("bob", offer["by"]["name"])
    assert differences(offer["rules"], match.rules.to_dict()) == []


async def test_the_half_played_pair_is_rated_as_under_the_release(server, sign_in):
    game = CONTENTS["second_game_of_rated_pair"]
    await play_on(sign_in, game)
    for name in ANSWERS[f"/api/games/{game}"]["players"].values():
        path = f"/api/players/{name}"
        profile = await get_when(server, path, lambda profile: profile["ratings"])
        assert differences(OUTCOMES[path], profile) == []


@pytest.mark.parametrize("format", ["arena", "round-robin", "swiss"])
async def test_a_running_tournament_goes_on_to_its_end(server, sign_in, format):
    path = f"/api/tournaments/{CONTENTS['running_tournaments'][format]}"
    before = ANSWERS[path]
    clients = [await sign_in(row["player"]["name"]) for row in before["standings"]]
    async with asyncio.TaskGroup() as tasks:
        hosts = [tasks.create_task(client.host(bot)) for client in clients]
        after = await get_when(server, path, lambda table: table["summary"]["status"] != "running")
        for host in hosts:
            host.cancel()

    assert after["summary"]["status"] == "finished"
    begun = OUTCOMES[path]["pairs_begun"]
    assert differences(begun, after["pairs"][: len(begun)]) == []
    # Later rounds are today's to draw, so only their extent is pinned.
    assert len(after["pairs"]) == OUTCOMES[path]["pairs_in_all"]
    games = (await get(server, f"{path}/games"))["games"]
    assert [game["reason"] for game in games] == ["score"] * OUTCOMES[path]["games_in_all"]
    assert sum(row["points"] for row in after["standings"]) == OUTCOMES[path]["points_in_all"]
    if format == "round-robin":
        met = {frozenset((pair["first"], pair["second"])) for pair in after["pairs"]}
        names = [client.player.name for client in clients]
        assert met == set(map(frozenset, itertools.combinations(names, 2)))
