"""The circle and the line as SVG shapes. Floats are for the drawing only."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, cos, sin, tau

from ..colors import Color, color_of_ply
from ..positions import side_of
from .pictures import INK, TERRITORY_COLORS, TICK_COLOR, WIDTH, XY, point_shapes, svg_points

_MARGIN, _RADIUS = 40, 115


def _line_pixel(at: Fraction | float, up: float) -> XY:
    """Return the pixel that lies `up` pixels above the position `at` on the line."""
    return _MARGIN + float(at) * (WIDTH - 2 * _MARGIN), 70 - up


def _circle_pixel(at: Fraction | float, up: float) -> XY:
    """Return the pixel that lies `up` pixels outside the position `at` on the circle."""
    angle = float(at) * tau
    return WIDTH / 2 + (_RADIUS + up) * sin(angle), 180 - (_RADIUS + up) * cos(angle)


def curve_shapes(
    moves: Sequence[Sequence[Fraction]], ticks: Sequence[Fraction], *, wraps: bool
) -> Iterator[str]:
    """Yield the SVG elements of a board on the circle, if it `wraps`, or else on the line.

    White's points stand above the line or outside the circle, and Black's on the other side.
    """
    pixel = _circle_pixel if wraps else _line_pixel
    for start, end, color in _territories(moves, wraps):
        parts = max(1, ceil((end - start) * 90)) if wraps else 1
        arc = [pixel(start + (end - start) * i / parts, 0) for i in range(parts + 1)]
        yield _polyline(arc, TERRITORY_COLORS[color], 12)
    for tick in ticks:
        yield _polyline([pixel(tick, up) for up in (-12, 12)], TICK_COLOR, 3)
    for ply, batch in enumerate(moves):
        for point in batch:
            head = pixel(float(point) + side_of(point) / 80, -36 if ply % 2 else 36)
            yield _polyline([pixel(point, 0), head], INK, 1)
            yield from point_shapes(head, ply)


def _territories(
    moves: Sequence[Sequence[Fraction]], wraps: bool
) -> Iterator[tuple[Fraction, Fraction, Color | None]]:
    """Yield the start, end and owner of intervals that cover the curve: two for each gap."""
    points: list[tuple[Fraction, int, Color]] = sorted(
        (+point, side_of(point), color_of_ply(ply))
        for ply, batch in enumerate(moves)
        for point in batch
    )
    if not points:
        yield Fraction(0), Fraction(1), None
        return
    (first, _, first_color), (last, _, last_color) = points[0], points[-1]
    if wraps:
        points.append((first + 1, 0, first_color))
    for (start, _, color), (end, _, next_color) in pairwise(points):
        yield start, (start + end) / 2, color
        yield (start + end) / 2, end, next_color
    if not wraps:
        yield last, Fraction(1), last_color
        yield Fraction(0), first, first_color


def _polyline(pixels: list[XY], color: str, width: int) -> str:
    """Return an SVG line through the given pixels."""
    points = svg_points(pixels)
    return f'<polyline points="{points}" fill="none" stroke="{color}" stroke-width="{width}"/>'
