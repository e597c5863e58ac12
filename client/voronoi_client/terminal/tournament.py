"""A person in an online tournament: the standings between games, and each game as it comes."""

import asyncio
from contextlib import suppress

from voronoi_protocol import Refused

from ..online.client import Client
from ..online.first_of import first_of
from ..online.tournaments import is_live
from .console import Console, Quit
from .game_loop import Preferences
from .listings import StandingsView
from .online_play import OnlinePlay

_POLL_SECONDS = 1.0
_WAITING = "Waiting for your next game. Type withdraw, or quit."


async def play_tournament(
    console: Console, client: Client, id: str, preferences: Preferences
) -> None:
    """Join a tournament, and play each game as it comes, showing the standings in between."""
    online = OnlinePlay(console, client, preferences)
    table = await client.tournaments.get(id)
    if is_live(table.summary):
        await client.tournaments.join(id)
    shown = None
    while client.matches or is_live((table := await client.tournaments.get(id)).summary):
        if client.matches:
            try:
                await online.play_match(client.matches[0])
            except Refused as refusal:
                if refusal.code != "no_such_game":
                    raise
                console.say(str(refusal), "alarm")
            shown = None
            continue
        if (table.summary, table.standings) != shown:
            shown = table.summary, table.standings
            console.show(StandingsView(table, _WAITING))
        waits = [] if console.scripted else [console.wait_for_input()]
        with suppress(TimeoutError):
            await asyncio.wait_for(first_of(anext(client.games(), None), *waits), _POLL_SECONDS)
        if console.has_input and not console.scripted and not client.matches:
            await _handle_line(console, client, id)
    view = StandingsView(table)
    console.show(view)
    console.keep(view=view)


async def _handle_line(console: Console, client: Client, id: str) -> None:
    """Read one command between games. Raise `Quit` for "withdraw" or "quit", and ignore others."""
    try:
        word = await console.read_command()
    except Quit:
        console.keep("You are still entered, and forfeit any game that you miss.")
        raise
    if word == "withdraw":
        await client.tournaments.withdraw(id)
        console.keep("You have withdrawn.")
        raise Quit
