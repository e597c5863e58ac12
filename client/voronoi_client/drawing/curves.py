"""The drawers of the line and the circle."""

from voronoi_protocol import Game

from .characters import RING_HEIGHT, RING_WIDTH, ring, strip
from .listing import listing
from .markers import markers_of
from .styles import Line, Viewport, side_by_side, stacked

_WIDEST = 101  # characters


class LineDrawer:
    wraps = False

    def text(self, game: Game, viewport: Viewport) -> list[Line]:
        markers, (width, height, _) = markers_of(game), viewport
        band = strip(markers, min(width, _WIDEST), wraps=self.wraps)
        if height < len(band) + 3:
            return band[-height:] if height > 0 else []
        return stacked(band, listing(markers, self.wraps, width, height - len(band) - 1)[0])


class CircleDrawer(LineDrawer):
    """Where a terminal has no room for a ring, the circle is cut open and drawn as a line."""

    wraps = True

    def text(self, game: Game, viewport: Viewport) -> list[Line]:
        markers, (width, height, _) = markers_of(game), viewport
        if height >= RING_HEIGHT and width >= RING_WIDTH:
            beside, whole = listing(markers, True, width - RING_WIDTH - 1, RING_HEIGHT)
            if whole and width >= RING_WIDTH + 25:
                return side_by_side([ring(markers), beside], 1)
            below, whole = listing(markers, True, width, height - RING_HEIGHT - 1)
            if whole:
                return stacked(ring(markers), below)
        return super().text(game, viewport)
