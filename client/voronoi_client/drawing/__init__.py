"""A position in characters, for the terminal. An arena is one `Drawer` in `DRAWERS`."""

from collections.abc import Callable, Sequence
from typing import Any

from voronoi_protocol import Game

from .curves import draw_circle, draw_line
from .square import draw_square
from .styles import Line, Viewport

Drawer = Callable[[Game[Any], Viewport, Sequence[Any]], list[Line]]
DRAWERS: dict[str, Drawer] = {"circle": draw_circle, "line": draw_line, "square": draw_square}
