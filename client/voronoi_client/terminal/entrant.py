"""A person in an online tournament: the standings between games, and each game as it comes."""

import asyncio
from contextlib import suppress

from voronoi_protocol.messages import Tournament

from ..online.client import Client
from .console import Console, Quit
from .listings import Standings
from .online import Visit
from .racing import race
from .scene import verdict
from .sitting import Habits

_POLL_SECONDS = 1.0


async def play_tournament(console: Console, client: Client, id: str, habits: Habits) -> None:
    visit = Visit(console, client, habits)
    remarks: list[str] = []
    table = await client.tournaments.get(id)
    if _goes_on(table):
        await client.tournaments.join(id)
    shown = None
    while client.matches or _goes_on(table := await client.tournaments.get(id)):
        if client.matches:
            match = client.matches[0]
            remarks = [f"Last game: {verdict(await visit.sit(match, *remarks), match.color)}"]
            shown = None
            continue
        if (table.summary, table.standings) != shown:
            shown = table.summary, table.standings
            console.show(Standings(table, "Waiting for your next game. Type withdraw, or quit."))
        waits = [_next_game(client), *([] if console.scripted else [console.ready()])]
        with suppress(TimeoutError):
            await asyncio.wait_for(race(*waits), _POLL_SECONDS)
        if console.has_input and not console.scripted and not client.matches:
            await _obey(console, client, id)
    view = Standings(table)
    console.show(view)
    console.keep(view=view)


def _goes_on(table: Tournament) -> bool:
    return table.summary.status in ("open", "running")


async def _next_game(client: Client) -> None:
    async for _ in client.games():
        return


async def _obey(console: Console, client: Client, id: str) -> None:
    try:
        word = await console.command()
    except Quit:
        console.keep("You are still entered, and forfeit any game that you miss.")
        raise
    if word == "withdraw":
        await client.tournaments.withdraw(id)
        console.keep("You have withdrawn.")
        raise Quit
