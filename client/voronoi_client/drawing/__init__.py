"""Drawing a board in characters, for the terminal. Each arena has a function in `DRAWERS`."""

from collections.abc import Callable, Sequence
from typing import Any

from voronoi_protocol import Game

from .curves import draw_circle, draw_line
from .square import draw_square
from .styles import TextLine, Viewport

Drawer = Callable[[Game[Any], Viewport, Sequence[Any]], list[TextLine]]
"""A function that draws a board in a viewport, with the points typed so far of the next batch."""
DRAWERS: dict[str, Drawer] = {"circle": draw_circle, "line": draw_line, "square": draw_square}
