"""Today's commands against the released server."""

import pytest

from tests.released.library import ReleasedLibrary
from tests.support.processes import VORONOI, ServerProcess, run
from tests.support.stage import RULES
from voronoi_client import BlockingClient, Refused, Rules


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
