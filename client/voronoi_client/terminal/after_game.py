"""The commands that a player can type once a game is over."""

import asyncio

from voronoi_protocol import Record

from .console import Console, Quit
from .explanations import exact_points, review_lines

_PROMPT = "Type rematch, review, points or quit."
_COMMANDS = ("rematch", "review", "points")


async def prompt_until_rematch(console: Console, record: Record) -> None:
    """Run the commands typed after a game, until one asks for a rematch. Quitting raises `Quit`.

    Piped input is not waited for: only a line that has already arrived counts.
    """
    if not console.scripted:
        console.say(_PROMPT, "dim")
    while not console.scripted or (
        console.pending and console.pending[0].strip().lower() in _COMMANDS
    ):
        match await console.read_command():
            case "rematch" | "accept":
                return
            case "review":
                console.page(await asyncio.to_thread(review_lines, record.game()))
            case "points":
                console.page(exact_points(record.game()))
            case "":  # perhaps the last move's Enter, pressed twice
                console.say(_PROMPT, "dim")
            case _:
                console.say(f"The game is over. {_PROMPT}")
    raise Quit
