"""Each released server's data, in SQLite and in PostgreSQL, under today's server."""

import asyncio
import gzip
import itertools
import shutil
import subprocess
import sys
from contextlib import AsyncExitStack

import asyncpg
import pytest

from tests.released.pinned import FIRST, differences
from tests.released.serving import fetch, get, get_when, serve
from tests.released.stored_games import finish_game, finish_tournament, profile_path
from voronoi_client import Refused, connect


@pytest.fixture(scope="session")
def contents(release):
    """The database's tokens and ids."""
    first_token_files = {"token_files": {"Ada": "localhost_8765_ada.token"}}
    return first_token_files | release.read_json("database/contents.json")


@pytest.fixture(scope="session")
def answers(release):
    """What the release said about the database over HTTP, by path."""
    return release.read_json("database/answers.json")


@pytest.fixture(scope="session")
def outcomes(release):
    """How the games, ratings and tournaments came out when the release played on."""
    return release.read_json("database/outcomes.json")


@pytest.fixture
def sqlite_copy(release, tmp_path):
    copy = tmp_path / "voronoi.db"
    copy.write_bytes(gzip.decompress((release.folder / "database/voronoi.db.gz").read_bytes()))
    return copy


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, release):
    if request.param == "sqlite":
        return request.getfixturevalue("sqlite_copy")
    url = request.getfixturevalue("postgres").new_database()
    asyncio.run(restore(url, release))
    return url


async def restore(url, release=FIRST):
    dump = (release.folder / "database/postgresql.sql").read_text(encoding="utf-8").splitlines()
    connection = await asyncpg.connect(url)
    # Lines that start with a backslash are for psql.
    await connection.execute("\n".join(line for line in dump if not line.startswith("\\")))
    await connection.close()


@pytest.fixture
async def server(database, answers):
    async with serve(database) as server:
        live = answers["/api/lobby"]["counts"]["games"]
        await get_when(server, "/api/lobby", lambda lobby: lobby["counts"]["games"] == live)
        yield server


@pytest.fixture
async def sign_in(release, contents, server):
    async def sign_in(name):
        token = contents["tokens"][name]
        client = connect(server.url, name, token=token, bot=False, arenas=release.opt_in)
        return await clients.enter_async_context(client)

    async with AsyncExitStack() as clients:
        yield sign_in


def comparable(path, answer):
    """Return an answer without the order of its lists, or the refunds that each start adds."""
    for start, field, key in [
        ("/api/leaderboards/", "ratings", "name"),
        ("/api/lobby", "games", "id"),
        ("/api/tournaments", "tournaments", "id"),
    ]:
        if path.startswith(start) and field in answer:
            return answer | {field: sorted(answer[field], key=lambda entry: entry[key])}
    if path.startswith("/api/games/") and answer["ended_at"] is None:
        return answer | {"refunds": []}
    return answer


async def test_everything_reads_as_it_did(server, answers):
    found = []
    for path, released in answers.items():
        today = await get(server, path)
        found += differences(comparable(path, released), comparable(path, today), path=path)
    assert found == []


@pytest.mark.slow
async def test_every_route_answers_with_its_status_and_media_type(release, sqlite_copy):
    routes = release.read_json("surface/routes.json")
    async with serve(sqlite_copy) as server:
        assert {path: [*(await fetch(server, path))[:2]] for path in routes} == routes


async def test_tokens_sign_in_and_the_same_names_are_refused(
    release, contents, answers, server, sign_in
):
    for name in contents["tokens"].keys() - {"mallory"}:
        released = answers[profile_path(name, release)]["player"]
        assert differences(released, (await sign_in(name)).player.model_dump()) == []
    for name, token, code in [
        ("mallory", contents["tokens"]["mallory"], "banned"),
        ("Ada", contents["tokens"]["bob"], "name_taken"),
        ("keypoint", contents["tokens"]["bob"], "name_reserved"),
        *contents.get("refused", ()),
    ]:
        with pytest.raises(Refused) as refusal:
            await connect(server.url, name, token=token)
        assert refusal.value.code == code


def test_the_token_file_is_found_under_its_released_name(release, contents, config_folder):
    shutil.copytree(release.folder / "config", config_folder)
    name = list(contents["token_files"])[-1]
    command = sys.executable, "-m", "voronoi_client", "token", "--name", name
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.stdout.split() == [contents["tokens"][name]], done.stderr


async def test_the_token_files_sign_in(release, contents, server, config_folder):
    (config_folder / "tokens").mkdir(parents=True)
    for name, file in contents["token_files"].items():
        copy = config_folder / "tokens" / file.replace("_8765_", f"_{server.port}_")
        shutil.copy(release.folder / "config/tokens" / file, copy)
        async with connect(server.url, name.upper(), bot=False) as client:
            assert client.player.name == name


async def test_live_games_are_refunded_and_finish_as_under_the_release(
    contents, answers, outcomes, server, sign_in
):
    for game in contents["live_games"]:
        await finish_game(sign_in, game, answers[f"/api/games/{game}"]["players"])
        record = await get(server, f"/api/games/{game}")
        assert differences(outcomes[f"/api/games/{game}"], record) == []
        assert record["refunds"]


async def test_the_open_invitation_starts_its_game(contents, answers, sign_in):
    offer = answers[f"/api/invitations/{contents['invitation']}"]["offer"]
    match = await (await sign_in("bob")).accept(offer["id"])
    assert (match.white.name, match.black.name) == ("bob", offer["by"]["name"])
    assert differences(offer["rules"], match.rules.to_dict()) == []


async def test_the_half_played_pair_is_rated_as_under_the_release(
    release, contents, answers, outcomes, server, sign_in
):
    game = contents["second_game_of_rated_pair"]
    players = answers[f"/api/games/{game}"]["players"]
    await finish_game(sign_in, game, players)
    for name in players.values():
        path = profile_path(name, release)
        profile = await get_when(server, path, lambda profile: profile["ratings"])
        assert differences(outcomes[path], profile) == []


@pytest.mark.parametrize("format", ["arena", "round-robin", "swiss"])
async def test_a_running_tournament_goes_on_to_its_end(
    contents, answers, outcomes, server, sign_in, format
):
    path = f"/api/tournaments/{contents['running_tournaments'][format]}"
    before = answers[path]
    clients = [await sign_in(row["player"]["name"]) for row in before["standings"]]
    after = await finish_tournament(server, clients, path)

    assert after["summary"]["status"] == "finished"
    begun = outcomes[path]["pairs_begun"]
    assert differences(begun, after["pairs"][: len(begun)]) == []
    # Later rounds are today's to draw, so only their extent is pinned.
    assert len(after["pairs"]) == outcomes[path]["pairs_in_all"]
    games = (await get(server, f"{path}/games"))["games"]
    assert [game["reason"] for game in games] == ["score"] * outcomes[path]["games_in_all"]
    assert sum(row["points"] for row in after["standings"]) == outcomes[path]["points_in_all"]
    if format == "round-robin":
        met = {frozenset((pair["first"], pair["second"])) for pair in after["pairs"]}
        names = [client.player.name for client in clients]
        assert met == set(map(frozenset, itertools.combinations(names, 2)))
