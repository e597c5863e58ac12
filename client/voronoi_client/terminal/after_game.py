"""What a player can do once a game is over."""

import asyncio

from voronoi_protocol import Record

from .advice import exact_points, review_lines
from .console import Console, Quit

_CHOICES = "Type rematch, review, points or quit."
_WORDS = ("rematch", "review", "points")


async def until_rematch(console: Console, record: Record) -> None:
    """Return once the person asks for a rematch, or raise `Quit`.

    A script is never waited for here: only a line that has already arrived counts.
    """
    if not console.scripted:
        console.say(_CHOICES, "dim")
    while not console.scripted or (
        console.pending and console.pending[0].strip().lower() in _WORDS
    ):
        match await console.command():
            case "rematch" | "accept":
                return
            case "review":
                console.page(await asyncio.to_thread(review_lines, record.game()))
            case "points":
                console.page(exact_points(record.game()))
            case "":  # perhaps the last move's Enter, pressed twice
                console.say(_CHOICES, "dim")
            case _:
                console.say(f"The game is over. {_CHOICES}")
    raise Quit
