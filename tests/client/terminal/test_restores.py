"""`play`, `watch` and `bot` when a backup is restored under them."""

import asyncio

import pytest

from tests.client.terminal.emulator import piped
from tests.support.backups import back_up, restore, restore_rewritten, restoring_in_second_game
from tests.support.processes import ServerProcess
from tests.support.rated import accept
from tests.support.stage import quick
from tests.support.waiting import until

pytestmark = pytest.mark.slow


@pytest.fixture
def server(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        yield server


async def test_a_player_and_a_spectator_go_on_from_the_servers_position(
    empty_stage, server, terminal
):
    bob, on = await empty_stage.client("bob", server.url), ("--server", server.url)
    terms = "--challenge", "bob", "--color", "black", "--arena", "line", "-n", 3
    ada = terminal("play", *on, "--name", "ada", *terms)
    match = await accept(bob)
    fan = terminal("watch", match.id, *on)
    await match.move("1/2")
    for tty in (ada, fan):
        await tty.shows("White played 0.5.")
    await asyncio.to_thread(restore_rewritten, server, back_up(server.database), "1/2", "3/5")
    for tty in (ada, fan):
        assert "Not connected. The" not in await tty.shows("White played 0.6.", "has gone back")

    copy = back_up(server.database)
    ada.enter("1/4")
    await match.turn()
    ada.enter("0.9")
    await ada.shows("is queued")
    await fan.shows("Black played 0.25.")
    await asyncio.to_thread(restore, server, copy)
    await ada.shows("White played 0.6.", "Your move")
    await fan.shows("White played 0.6.")
    await until(lambda: match.log.ply == 1)
    await match.resign()

    await ada.shows("You win", "Type rematch")
    await asyncio.to_thread(restore, server, copy)
    await ada.shows("live again", "Your move")
    ada.enter("1/8")
    await until(lambda: server.get(f"/api/games/{match.id}")["moves"] == [["3/5"], ["1/8"]])


async def test_a_game_or_a_guest_that_is_gone_is_one_plain_line(empty_stage, server, terminal):
    bob, _ = [await empty_stage.client(name, server.url) for name in ("bob", "ada")]
    copy, ttys = back_up(server.database), []
    for who in ("--name", "ada"), ():
        ttys.append(terminal("play", "--server", server.url, "--challenge", "bob", *who))
        await accept(bob)
        await ttys[-1].shows("First move within")
    await asyncio.to_thread(restore, server, copy)
    for tty, what in zip(ttys, ("is gone", "There is no guest"), strict=True):
        assert await tty.exit_status() == 1
        await tty.shows(what, "database has gone back")


async def test_a_bot_plays_out_a_game_that_is_live_again_and_replaces_one_that_is_gone(
    empty_stage, server
):
    bob = await empty_stage.client("bob", server.url)
    restoring = restoring_in_second_game(server, quick("random"))
    hosting = asyncio.create_task(bob.host(restoring))
    terms = "--challenge", "bob", "--games", 2, "-n", 3
    done = await piped("bot", "greedy", "--name", "ada", "--server", server.url, *terms)
    hosting.cancel()
    assert done.returncode == 0 and "is live again" in done.stderr and "is gone" in done.stderr
    assert [game["reason"] for game in server.get("/api/players/ada/games")["games"]] == [
        "score"
    ] * 2
    assert "2 games: " in done.stdout
