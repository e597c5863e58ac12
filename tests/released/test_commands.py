"""Today's commands against the released servers."""

import asyncio

import pytest

from tests.released.library import ReleasedLibrary
from tests.released.pinned import SECOND
from tests.released.stored_games import bot
from tests.support.processes import VORONOI, ServerProcess, run
from tests.support.stage import RULES
from voronoi_client import BlockingClient, Refused, Rules, connect

pytestmark = pytest.mark.slow


def test_commands_read_from_the_released_server_and_say_what_it_is_too_old_for(tmp_path):
    released = ReleasedLibrary(tmp_path / "released", "server")
    with ServerProcess(tmp_path / "old.db", env=released.env) as server:
        with BlockingClient(server.url, "ada") as ada:
            assert ada.features == []
            id = ada.tournaments.create("Cup", RULES, scoring="games").id
            square = Rules("square", 2)
            for ask in (
                lambda: ada.seek(square),
                lambda: ada.invite(square),
                lambda: ada.leaderboard("square"),
                lambda: ada.tournaments.create("Cup", square),
                lambda: BlockingClient(server.url, "ada", arenas=["square"]),
            ):
                with pytest.raises(Refused, match="has no square, only the circle and the line"):
                    ask()
            with pytest.raises(Refused, match="too old to score by territory"):
                ada.tournaments.create("Cup", RULES, scoring="territory")
        before = server.accounts()
        for command in ("account", "export"), ("account", "delete"), ("event", "remove", id, "x"):
            done = run(*VORONOI, *command, "--name", "ada", "--server", server.url)
            assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
            assert "is too old for this" in done.stderr
        assert server.accounts() == before
        for command, text in {
            ("lobby",): ": 0 online",
            ("ratings",): "No rated pair",
            ("event", "list", "--all"): "Cup",
            ("event", "cancel", id, "--name", "ada"): "cancelled",
        }.items():
            done = run(*VORONOI, *command, "--server", server.url)
            assert done.returncode == 0 and text in done.stdout, done


async def test_the_library_plays_the_square_on_the_second_released_server(tmp_path):
    released, rules = (
        ReleasedLibrary(tmp_path / "released", "server", release=SECOND),
        Rules("square", 3),
    )
    with ServerProcess(tmp_path / "old.db", env=released.env) as server:
        async with connect(server.url, "Ирина") as ada, connect(server.url, "李明") as bob:
            games = (client.play(bot, rules, games=2, rated=True) for client in (ada, bob))
            pair, _ = await asyncio.gather(*games)
            assert [record.reason for record in pair] == ["score"] * 2
            assert len((await ada.export_account())["games"]) == 2
