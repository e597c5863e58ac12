"""Drawing a board on the line or the circle, with the list of its points."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from voronoi_protocol import Game
from voronoi_protocol.numerals import format_gap

from .characters import RING_HEIGHT, RING_WIDTH, draw_ring, draw_strip
from .markers import TERRITORY, CurveMarker, markers_along
from .point_list import list_points
from .styles import Span, TextLine, Viewport, side_by_side, stacked

_MAX_STRIP_WIDTH = 101  # characters


def draw_line(game: Game, viewport: Viewport, pending: Sequence[Fraction]) -> list[TextLine]:
    """Draw a board as a horizontal strip, and list its points below if there is room."""
    markers, (width, height, _) = markers_along(game, pending), viewport
    wraps = game.rules.arena == "circle"
    band = draw_strip(markers, min(width, _MAX_STRIP_WIDTH), wraps=wraps, grid=game.rules.grid)
    if height < len(band) + 3:
        return band[-height:] if height > 0 else []
    return stacked(band, _list_with_gaps(markers, wraps, width, height - len(band) - 1)[0])


def draw_circle(game: Game, viewport: Viewport, pending: Sequence[Fraction]) -> list[TextLine]:
    """Draw a board as a ring with a list of its points, or as a strip if those do not fit."""
    markers, (width, height, _) = markers_along(game, pending), viewport
    if height >= RING_HEIGHT and width >= RING_WIDTH:
        beside, fits = _list_with_gaps(markers, True, width - RING_WIDTH - 1, RING_HEIGHT)
        if fits and width >= RING_WIDTH + 25:
            return side_by_side([draw_ring(markers, game.rules.grid), beside], 1)
        below, fits = _list_with_gaps(markers, True, width, height - RING_HEIGHT - 1)
        if fits:
            return stacked(draw_ring(markers, game.rules.grid), below)
    return draw_line(game, viewport, pending)


def _list_with_gaps(
    markers: Sequence[CurveMarker], wraps: bool, width: int, height: int
) -> tuple[list[TextLine], bool]:
    """Return a table of the points and the gaps after them, and whether all of it fits.

    On the line, the last gap runs to the end, and is all the last point's.
    """
    notes = [_format_gap(a, b, b.position - a.position) for a, b in pairwise(markers)]
    if markers:
        first, last = markers[0], markers[-1]
        following, beyond = (first, first.position) if wraps else (last, 0)
        notes.append(_format_gap(last, following, 1 - last.position + beyond))
    return list_points(markers, "at", ("gap to next", notes), width, height)


def _format_gap(marker: CurveMarker, following: CurveMarker, size: Fraction) -> Span:
    """Format the gap between two adjacent points: a shade for each one's half, and its length."""
    text = f"{TERRITORY[marker.color]}{TERRITORY[following.color]} {format_gap(size)}"
    return marker.color if following.color == marker.color else "dim", text
