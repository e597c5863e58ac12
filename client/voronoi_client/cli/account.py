"""`voronoi account`: a player's own data on a server."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from voronoi_protocol.names import name_key

from ..errors import Mistake
from ..online.addresses import DEFAULT_SERVER
from ..text import counted, plain
from .app import new_app, note
from .online import account_holder
from .options import Server, option

Holder = Annotated[str | None, option("--name", help="Whose account: you need its token.")]

command = new_app("Export or delete your account on a server.", needs_command=False)


@command.command()
def export(
    out: Annotated[
        str | None, typer.Option("--out", metavar="FILE", help="Instead of standard output.")
    ] = None,
    server: Server = DEFAULT_SERVER,
    name: Holder = None,
) -> None:
    """Write all that the server has on you, as JSON."""
    with account_holder(server, name, "accounts") as client:
        data = client.export_account()
    text = json.dumps(data)
    if out in (None, "-"):
        print(text)
        return
    try:
        Path(out).expanduser().write_text(f"{text}\n", encoding="utf-8")
    except OSError as error:
        raise Mistake(f"Cannot write {out}: {error.strerror}.") from None
    games = counted(len(data["games"]), "game")
    note(f"Wrote the account {client.player.name}, with {games}, to {out}.")


@command.command()
def delete(
    # It reads no variable, so that nothing left in the environment can skip the question.
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    server: Server = DEFAULT_SERVER,
    name: Holder = None,
) -> None:
    """Delete your account for good. Opponents keep their games, without your name."""
    with account_holder(server, name, "accounts") as client:
        name = client.player.name
        if not yes:
            _confirm(name, server)
        client.delete_account()
    print(plain(f"The account {name} is deleted."))


def _confirm(name: str, server: str) -> None:
    if not (sys.stdin and sys.stdin.isatty()):
        raise Mistake(f"Deleting {name} cannot be undone. With no terminal to ask at, add --yes.")
    note(f"This deletes {name} at {server} for good, with its ratings, and resigns its live games.")
    note("To go on, type the name:")
    if name_key(sys.stdin.readline().strip()) != name_key(name):
        raise Mistake("That is not the name, so nothing was deleted.")
