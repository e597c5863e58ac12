"""A position in characters, for the terminal. An arena is one `Drawer` in `DRAWERS`."""

from typing import Protocol

from voronoi_protocol import Game

from .curves import CircleDrawer, LineDrawer
from .styles import Line, Viewport


class Drawer(Protocol):
    def text(self, game: Game, viewport: Viewport) -> list[Line]: ...


DRAWERS: dict[str, Drawer] = {"circle": CircleDrawer(), "line": LineDrawer()}
