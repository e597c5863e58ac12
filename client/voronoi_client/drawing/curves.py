"""The drawers of the line and the circle."""

from collections.abc import Sequence
from fractions import Fraction

from voronoi_protocol import Game
from voronoi_protocol.numerals import gap

from .characters import RING_HEIGHT, RING_WIDTH, ring, strip
from .curve_markers import CurveMarker, gaps, markers_along
from .listing import listing
from .markers import TERRITORY
from .styles import Line, Span, Viewport, side_by_side, stacked

_WIDEST = 101  # characters


def draw_line(game: Game, viewport: Viewport, pending: Sequence[Fraction]) -> list[Line]:
    markers, (width, height, _) = markers_along(game, pending), viewport
    wraps = game.rules.arena == "circle"
    band = strip(markers, min(width, _WIDEST), wraps=wraps, grid=game.rules.grid)
    if height < len(band) + 3:
        return band[-height:] if height > 0 else []
    return stacked(band, _listing(markers, wraps, width, height - len(band) - 1)[0])


def draw_circle(game: Game, viewport: Viewport, pending: Sequence[Fraction]) -> list[Line]:
    markers, (width, height, _) = markers_along(game, pending), viewport
    if height >= RING_HEIGHT and width >= RING_WIDTH:
        beside, fits = _listing(markers, True, width - RING_WIDTH - 1, RING_HEIGHT)
        if fits and width >= RING_WIDTH + 25:
            return side_by_side([ring(markers, game.rules.grid), beside], 1)
        below, fits = _listing(markers, True, width, height - RING_HEIGHT - 1)
        if fits:
            return stacked(ring(markers, game.rules.grid), below)
    return draw_line(game, viewport, pending)


def _listing(
    markers: Sequence[CurveMarker], wraps: bool, width: int, height: int
) -> tuple[list[Line], bool]:
    notes = [_describe(*each) for each in gaps(markers, wraps)] if markers else []
    return listing(markers, "at", ("gap to next", notes), width, height)


def _describe(marker: CurveMarker, following: CurveMarker, size: Fraction) -> Span:
    """The gap after a marker, between two signs for who owns its halves."""
    text = f"{TERRITORY[marker.color]}{TERRITORY[following.color]} {gap(size)}"
    return marker.color if following.color == marker.color else "dim", text
