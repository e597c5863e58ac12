"""`voronoi lobby`: showing a server's lobby."""

from typing import Annotated

import typer

from ..online.addresses import DEFAULT_SERVER
from ..terminal.connection import connected
from ..terminal.console import Console
from ..terminal.launch import launch
from ..terminal.spectate import show_lobby
from .options import Name, Plain, Server, option


def command(
    follow: Annotated[bool, option("-f", "--follow", help="Keep showing changes.")] = False,
    plain: Plain = False,
    server: Server = DEFAULT_SERVER,
    name: Name = None,
) -> None:
    """Show who is online, the open seeks, the live games and the tournaments."""

    async def connect_and_show(console: Console) -> None:
        """Connect to the server read-only, and show its lobby."""
        async with connected(console, server, name, read_only=True) as client:
            await show_lobby(console, client, follow=follow)

    raise typer.Exit(launch(connect_and_show, plain=plain or not follow))
