"""The arenas' geometry: which positions exist, which are legal, and how much each side owns.

Only this package, the position parsers, the drawings and the bots know the shape of an arena. The
referee, the lobby and storage handle positions as text, and arenas by name.
"""

from typing import Any

from .arena import Arena
from .curves import Circle, Line
from .square import Square

__all__ = ["ARENAS", "ARENA_CHOICE", "BASE_ARENAS", "Arena"]

ARENAS: dict[str, Arena[Any]] = {"circle": Circle(), "line": Line(), "square": Square()}
"""Each arena, by the name that `Rules.arena` gives it."""

BASE_ARENAS = ("circle", "line")
"""The arenas that every client and bot is assumed to know. A client opts in to any other."""

CURVE_ARENAS = ("circle", "line")
"""The one-dimensional arenas, where a position is one number and the paper's strategies apply."""

ARENA_CHOICE = " or ".join(", ".join(ARENAS).rsplit(", ", 1))
"""The arenas' names as a phrase for messages: "circle, line or square"."""
