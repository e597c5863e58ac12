"""A position in characters, for the terminal. An arena is one `Drawer` in `DRAWERS`."""

from collections.abc import Sequence
from typing import Any, Protocol

from voronoi_protocol import Game

from .curves import CircleDrawer, LineDrawer
from .square import SquareDrawer
from .styles import Line, Viewport


class Drawer(Protocol):
    def text(self, game: Game[Any], viewport: Viewport, pending: Sequence[Any] = ()) -> list[Line]:
        """`pending` is the part of the next batch that has been typed."""


DRAWERS: dict[str, Drawer] = {
    "circle": CircleDrawer(),
    "line": LineDrawer(),
    "square": SquareDrawer(),
}
