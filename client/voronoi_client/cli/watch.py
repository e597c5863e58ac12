"""`voronoi watch`: following a live game, or replaying a finished one."""

import os
from typing import Annotated

import typer

from ..online.addresses import DEFAULT_SERVER
from ..online.links import parse_link
from ..terminal.connection import connected
from ..terminal.console import Console
from ..terminal.launch import launch
from ..terminal.spectate import find_game, follow_game, replay
from .files import read_records
from .options import Name, Plain, ScreenReader, Server


def command(
    game: Annotated[
        str,
        typer.Argument(
            help="A game's id or link, a player, or a file of records.", show_default=False
        ),
    ] = "",
    plain: Plain = False,
    spoken: ScreenReader = False,
    server: Server = DEFAULT_SERVER,
    name: Name = None,
) -> None:
    """Follow a live game, or replay a finished one. Without GAME, follow the newest."""
    if os.path.isfile(game) or game.endswith((".json", ".jsonl")):
        *_, last = read_records(game)
        raise typer.Exit(launch(lambda console: replay(console, last), plain=plain, spoken=spoken))
    server, wanted = parse_link(game, server, "games", "players", name=name)

    async def connect_and_watch(console: Console) -> None:
        """Connect to the server read-only, and follow the chosen game, or replay it if over."""
        async with connected(console, server, name, read_only=True) as client:
            match = await find_game(client, wanted)
            if not match.is_over:
                await follow_game(console, match)
                return
        await replay(console, match.record())

    raise typer.Exit(launch(connect_and_watch, plain=plain, spoken=spoken))
