"""`voronoi account`: exporting or deleting a player's own data on a server."""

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
from .online import existing_account_client
from .options import Server, option

AccountName = Annotated[str | None, option("--name", help="Your name, whose token you need.")]

command = new_app("Export or delete your account on a server.", needs_command=False)


@command.command()
def export(
    out: Annotated[
        str | None, typer.Option("--out", metavar="FILE", help="Write it to this file.")
    ] = None,
    server: Server = DEFAULT_SERVER,
    name: AccountName = None,
) -> None:
    """Write all that the server stores about you, as JSON."""
    with existing_account_client(server, name, "accounts") as client:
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
    # This option reads no variable, so that nothing in the environment can skip the question.
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    server: Server = DEFAULT_SERVER,
    name: AccountName = None,
) -> None:
    """Delete your account for good. Opponents keep their games, without your name."""
    with existing_account_client(server, name, "accounts") as client:
        name = client.player.name
        if not yes:
            _confirm_deletion(name, server)
        client.delete_account()
    print(plain(f"The account {name} is deleted."))


def _confirm_deletion(name: str, server: str) -> None:
    """Ask the person to type the account's name, and raise `Mistake` unless they do."""
    if not (sys.stdin and sys.stdin.isatty()):
        raise Mistake(f"Deleting {name} cannot be undone. With no terminal to ask at, add --yes.")
    note(f"This deletes {name} at {server} for good, with its ratings, and resigns its live games.")
    note("To go on, type the name:")
    if name_key(sys.stdin.readline().strip()) != name_key(name):
        raise Mistake("That is not the name, so nothing was deleted.")
