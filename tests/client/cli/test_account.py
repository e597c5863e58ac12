import json

import pytest

from tests.client.terminal.emulator import Terminal, environment, piped
from tests.support.games import start
from tests.support.operator import every_row
from tests.support.stage import RULES
from tests.support.waiting import until

pytestmark = pytest.mark.slow


async def test_an_account_is_exported_and_then_deleted_once_that_is_confirmed(stage, tmp_path):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    match, _ = await start(ada, bob)
    await match.resign()
    who, file = ("--name", "Ada", "--server", stage.url), tmp_path / "ada.json"
    exported = json.loads((await piped("account", "export", *who)).stdout)
    assert exported["player"]["name"] == "ada" and exported["games"] == [match.record().to_dict()]
    assert (await piped("account", "export", "--out", file, *who)).stdout == ""
    assert json.loads(file.read_text()) == exported

    unasked = await piped("account", "delete", *who, input="ada\n")
    assert unasked.returncode == 1 and "add --yes" in unasked.stderr
    for answer, status in ("y", 1), ("ada", 0):
        assert (await stage.http("/api/players/ada"))[0] == 200
        tty = Terminal("account", "delete", *who)
        await tty.shows("type the name")
        tty.enter(answer)
        assert await tty.exit_status() == status
        tty.close()
    assert (await stage.http("/api/players/ada"))[0] == 404
    assert "No token for 'Ada'" in (await piped("account", "export", *who)).stderr

    async def is_renamed():
        return (await stage.get(f"/api/games/{match.id}"))["players"]["white"] != "ada"

    await until(is_renamed)
    replay = (await piped("watch", match.id, "--server", stage.url)).stdout
    assert "Deleted player" in replay and "_deleted" not in replay
    done = await piped("account", "delete", "--yes", "--name", "bob", "--server", stage.url)
    assert done.stdout == "The account bob is deleted.\n"


async def test_a_mistyped_name_is_not_claimed(stage):
    ada = await stage.client("ada")
    id = (await ada.tournaments.create("Cup", RULES)).id
    before = (await every_row(stage))["players"]
    for command, env, why in [
        (("account", "export"), {}, "No token for 'adda'"),
        (("event", "remove", id, "bob"), {}, "No token for 'adda'"),
        (("account", "delete", "--yes"), {"VORONOI_TOKEN": ada.token}, "Nobody is called 'adda'"),
        (("event", "start", id), {"VORONOI_TOKEN": ada.token}, "Nobody is called 'adda'"),
    ]:
        done = await piped(
            *command, "--name", "adda", "--server", stage.url, env=environment(**env)
        )
        assert (done.returncode, done.stderr.count("\n")) == (1, 1) and why in done.stderr
    assert (await every_row(stage))["players"] == before
