"""The `voronoi` command. Each subcommand is `command` in the module of its name."""

import sys
from importlib import import_module

import typer

from .app import new_app, run

__all__ = ["main"]

COMMANDS = (
    "account",
    "analyse",
    "bot",
    "check",
    "duel",
    "event",
    "loadtest",
    "lobby",
    "paper",
    "play",
    "ratings",
    "token",
    "tournament",
    "verify",
    "watch",
)


def main() -> None:
    """Run the `voronoi` command with the process's arguments, and exit."""
    app = new_app("Play the Voronoi game, run bots and hold contests.")
    # Loading only the command that was asked for keeps its start quick.
    for name in [name for name in COMMANDS if sys.argv[1:2] == [name]] or COMMANDS:
        command = import_module(f"{__name__}.{name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    run(app, "voronoi")
