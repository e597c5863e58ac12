"""The arenas' boards as SVG pictures. Floats are for the drawing only."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from html import escape
from itertools import pairwise
from math import ceil, cos, sin, tau

from ..colors import BLACK, WHITE, Color, color_of_ply, opponent
from ..display import isolated
from ..positions import Point, side_of

PREVIEW_SIZE = 1200, 630

_WIDTH, _INK, _TICK_COLOR = 720, "#1f2933", "#c2410c"
_TERRITORY: dict[Color | None, str] = {WHITE: "#f5d58a", BLACK: "#52606d", None: "#e4e7eb"}
_FILL: dict[Color, str] = {WHITE: "#ffffff", BLACK: _INK}
_MARGIN, _RADIUS = 40, 115  # of the line, and of the circle
_SIDE, _TOP = 420, 20  # of the square
_LEFT = (_WIDTH - _SIDE) // 2

_Pixel = tuple[float, float]


def captioned_svg(shapes: Iterable[str], caption: str, height: int) -> str:
    """Wrap SVG elements in a document with a white background and a caption below them."""
    text = escape(isolated("".join(c if c.isprintable() else " " for c in caption)))
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
            f'viewBox="0 0 {_WIDTH} {height}" font-family="sans-serif" font-size="13" '
            'text-anchor="middle">',
            f'<title>{text}</title><rect width="100%" height="100%" fill="#ffffff"/>',
            *shapes,
            f'<text x="{_WIDTH // 2}" y="{height - 18}" fill="{_INK}">{text}</text>',
            "</svg>\n",
        ]
    )


def preview_svg(shapes: Iterable[str], height: int) -> str:
    """Wrap a board's SVG elements in a document sized for a link preview, with no caption."""
    width, preview_height = PREVIEW_SIZE
    size = f'width="{width}" height="{preview_height}" viewBox="0 0 {_WIDTH} {height - 30}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(shapes)}</svg>'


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
        yield _polyline(arc, _TERRITORY[color], 12)
    for tick in ticks:
        yield _polyline([pixel(tick, up) for up in (-12, 12)], _TICK_COLOR, 3)
    for ply, batch in enumerate(moves):
        for point in batch:
            head = pixel(float(point) + side_of(point) / 80, -36 if ply % 2 else 36)
            yield _polyline([pixel(point, 0), head], _INK, 1)
            yield from _point_shapes(head, ply)


def square_shapes(
    moves: Sequence[Sequence[Point]], cells: Sequence[Sequence[Point]], ticks: Sequence[Point]
) -> Iterator[str]:
    """Yield the SVG elements of a board on the square. `cells` has each point's polygon."""
    yield (
        f'<rect x="{_LEFT}" y="{_TOP}" width="{_SIDE}" height="{_SIDE}" '
        f'fill="{_TERRITORY[None]}" stroke="{_INK}"/>'
    )
    plies = [(ply, point) for ply, batch in enumerate(moves) for point in batch]
    for (ply, _), corners in zip(plies, cells, strict=True):
        outline, fill = _svg_points(map(_square_pixel, corners)), _TERRITORY[color_of_ply(ply)]
        yield f'<polygon points="{outline}" fill="{fill}" stroke="{_INK}"/>'
    for x, y in map(_square_pixel, ticks):
        yield f'<rect x="{x - 3:.1f}" y="{y - 3:.1f}" width="6" height="6" fill="{_TICK_COLOR}"/>'
    for ply, point in plies:
        yield from _point_shapes(_square_pixel(point), ply)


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


def _line_pixel(at: Fraction | float, up: float) -> _Pixel:
    """Return the pixel that lies `up` pixels above the position `at` on the line."""
    return _MARGIN + float(at) * (_WIDTH - 2 * _MARGIN), 70 - up


def _circle_pixel(at: Fraction | float, up: float) -> _Pixel:
    """Return the pixel that lies `up` pixels outside the position `at` on the circle."""
    angle = float(at) * tau
    return _WIDTH / 2 + (_RADIUS + up) * sin(angle), 180 - (_RADIUS + up) * cos(angle)


def _square_pixel(point: Point) -> _Pixel:
    """Return the pixel at which a point of the square is drawn, with y upwards."""
    return _LEFT + float(point.x) * _SIDE, _TOP + float(1 - point.y) * _SIDE


def _polyline(pixels: list[_Pixel], color: str, width: int) -> str:
    """Return an SVG line through the given pixels."""
    points = _svg_points(pixels)
    return f'<polyline points="{points}" fill="none" stroke="{color}" stroke-width="{width}"/>'


def _point_shapes(at: _Pixel, ply: int) -> Iterator[str]:
    """Yield the SVG elements of one point: a disc in its player's colour, with the move number."""
    own = color_of_ply(ply)
    x, y = at
    yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="11" fill="{_FILL[own]}" stroke="{_INK}"/>'
    yield f'<text x="{x:.1f}" y="{y + 4:.1f}" fill="{_FILL[opponent(own)]}">{ply + 1}</text>'


def _svg_points(pixels: Iterable[_Pixel]) -> str:
    """Format pixels as the `points` attribute of an SVG polyline or polygon."""
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels)
