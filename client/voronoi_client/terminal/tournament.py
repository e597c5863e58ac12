"""A person in an online tournament: the standings between games, and each game as it comes."""

import asyncio
from contextlib import suppress

from voronoi_protocol import Refused

from ..online.client import Client
from ..online.first_of import first_of
from ..online.tournaments import is_live
from .console import Console, Quit
from .game_loop import Preferences
from .listings import Standings
from .online import OnlinePlay

_POLL_SECONDS = 1.0


async def play_tournament(
    console: Console, client: Client, id: str, preferences: Preferences
) -> None:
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
            console.show(Standings(table, "Waiting for your next game. Type withdraw, or quit."))
        waits = [anext(client.games(), None), *([] if console.scripted else [console.ready()])]
        with suppress(TimeoutError):
            await asyncio.wait_for(first_of(*waits), _POLL_SECONDS)
        if console.has_input and not console.scripted and not client.matches:
            await _handle_line(console, client, id)
    view = Standings(table)
    console.show(view)
    console.keep(view=view)


async def _handle_line(console: Console, client: Client, id: str) -> None:
    try:
        word = await console.command()
    except Quit:
        console.keep("You are still entered, and forfeit any game that you miss.")
        raise
    if word == "withdraw":
        await client.tournaments.withdraw(id)
        console.keep("You have withdrawn.")
        raise Quit
