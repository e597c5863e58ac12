"""Geometry: which positions exist, and who owns what.

Nothing outside this package, the position parser and the bots knows the shape of an arena. The
referee, the lobby and storage handle positions as text and arenas by name.
"""

from .arena import Arena
from .curves import Circle, Line

__all__ = ["ARENAS", "Arena"]

ARENAS: dict[str, Arena] = {"circle": Circle(), "line": Line()}
