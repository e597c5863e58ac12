"""`voronoi token`: moving a name's token from one machine to another."""

import getpass
import sys
from typing import Annotated

import typer

from ..errors import Mistake
from ..online.addresses import DEFAULT_SERVER, parse_addresses
from ..online.blocking import BlockingClient
from ..online.tokens import TokenFile
from ..text import plain
from .options import Name, Server


def command(
    save: Annotated[
        bool, typer.Option("--save", help="Read a token from standard input, and keep it.")
    ] = False,
    server: Server = DEFAULT_SERVER,
    name: Name = None,
) -> None:
    """Print a name's secret token, to sign in elsewhere, or save one from elsewhere."""
    if name is None:
        raise Mistake("Say whose token, with --name.")
    file = TokenFile(parse_addresses(server), name)
    if not save:
        if (token := file.read()) is None:
            raise Mistake(f"No token for {name} on that server is kept in {file.paths[0].parent}.")
        print(plain(token))
        return
    token = (getpass.getpass("Token: ") if sys.stdin.isatty() else sys.stdin.read()).strip()
    if len(token.split()) != 1:
        raise Mistake("Give the token, and nothing else, on standard input.")
    with BlockingClient(server, name, token=token, bot=False) as client:  # checks the token first
        file.save(token, replace=True)
        print(plain(f"You are {client.player.name} on this machine now."))
