"""The page when a backup is restored under it."""

import asyncio
from types import SimpleNamespace

import pytest
from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER, Rival
from tests.support.backups import back_up, restore, restore_rewritten
from tests.support.processes import ServerProcess

pytestmark = IN_BROWSER

GOES_ON = "The game goes on from the server’s position"


@pytest.fixture
def server(tmp_path):
    with ServerProcess(tmp_path / "restored.db", env={"VORONOI_START_SECONDS": "300"}) as server:
        yield server


async def test_the_page_goes_on_from_whatever_log_the_server_has(server, empty_site, visit):
    site = SimpleNamespace(wire=lambda name: empty_site.wire(name, server.url))
    person = await visit(server)
    rival = await Rival.challenge(site, person, n=4)
    await rival.play(0, "1/2")
    fan = await visit(server, f"/games/{rival.game}")

    async def go_back(how, *arguments, moves):
        await asyncio.to_thread(how, server, *arguments)
        rival.wire = await site.wire("rival")
        for visitor in (person, fan):
            await visitor.sees(GOES_ON)
            await expect(visitor.moves).to_contain_text(moves)
            await expect(visitor.moves).to_have_count(len(moves))
            await visitor.press("Dismiss")
        await person.sees("Your turn")

    await person.has_turn(1)
    await expect(fan.moves).to_have_count(1)
    await go_back(restore_rewritten, back_up(server.database), "1/2", "3/5", moves=["3/5"])

    copy = back_up(server.database)
    for ahead in (1, 4):
        for ply in range(1, 1 + ahead):
            await (person.type(f"{ply}/11") if ply % 2 else rival.play(ply, f"{ply}/11"))
            for visitor in (person, fan):
                await expect(visitor.moves).to_have_count(ply + 1)
        await go_back(restore, copy, moves=["3/5"])

    await rival.wire.do("resign", game=rival.game)
    await person.sees("You won")
    await fan.sees("resigned")
    await go_back(restore, copy, moves=["3/5"])

    await rival.wire.do("resign", game=rival.game)
    await person.follow("New game")
    await asyncio.to_thread(restore, server, copy)
    await person.sees("a game of yours is live again")
    await person.has_turn(1)
    await person.type("1/8")
    await expect(fan.moves).to_contain_text(["3/5", "1/8"])


async def test_the_page_says_that_its_game_or_its_guest_is_gone(server, empty_site, visit):
    person = await visit(server)
    copy = back_up(server.database)
    await Rival.challenge(SimpleNamespace(wire=lambda n: empty_site.wire(n, server.url)), person)
    late = await visit(server)
    name = await late.name()
    await asyncio.to_thread(restore, server, copy)
    await late.sees(f"The server no longer knows {name}")
    await late.sees("Connected")
    assert await late.name() != name
    await person.sees("to before this game, so it is gone")
