"""The `voronoi` command. Each subcommand is the function `command` in the module of its name."""

import sys
from importlib import import_module

from .frame import new_app, run

__all__ = ["main"]

COMMANDS = ("analyse", "check", "duel", "paper", "tournament", "verify")


def main() -> None:
    app = new_app("Play the Voronoi game, run bots and hold contests.")
    # Loading only the command that was asked for keeps its start quick.
    for name in [name for name in COMMANDS if sys.argv[1:2] == [name]] or COMMANDS:
        app.command(name)(import_module(f"{__name__}.{name}").command)
    run(app, "voronoi")
