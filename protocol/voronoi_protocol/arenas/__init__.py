"""Geometry: which positions exist, which are legal, and who owns what.

Nothing outside this package, the position parsers, the drawings and the bots knows the shape of an
arena. The referee, the lobby and storage handle positions as text and arenas by name.
"""

from typing import Any

from .arena import Arena
from .curves import Circle, Line
from .square import Square

__all__ = ["ARENAS", "ARENA_CHOICE", "BASE_ARENAS", "Arena"]

ARENAS: dict[str, Arena[Any]] = {"circle": Circle(), "line": Line(), "square": Square()}

BASE_ARENAS = ("circle", "line")
"""The arenas that every client and bot is assumed to know. A client opts in to any other."""

CURVE_ARENAS = ("circle", "line")
"""The one-dimensional arenas, where a position is one number and the paper's strategies apply."""

ARENA_CHOICE = " or ".join(", ".join(ARENAS).rsplit(", ", 1))
