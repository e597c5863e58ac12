"""The square as SVG shapes, with y upwards. Floats are for the drawing only."""

from collections.abc import Iterator, Sequence

from ..colors import color_of_ply
from ..positions import Point
from .pictures import INK, TERRITORY_COLORS, TICK_COLOR, WIDTH, XY, point_shapes, svg_points

_SIDE, _TOP = 420, 20
_LEFT = (WIDTH - _SIDE) // 2


def square_shapes(
    moves: Sequence[Sequence[Point]], cells: Sequence[Sequence[Point]], ticks: Sequence[Point]
) -> Iterator[str]:
    """Yield the SVG elements of a board on the square. `cells` has each point's polygon."""
    yield (
        f'<rect x="{_LEFT}" y="{_TOP}" width="{_SIDE}" height="{_SIDE}" '
        f'fill="{TERRITORY_COLORS[None]}" stroke="{INK}"/>'
    )
    plies = [(ply, point) for ply, batch in enumerate(moves) for point in batch]
    for (ply, _), corners in zip(plies, cells, strict=True):
        outline, fill = svg_points(map(_pixel, corners)), TERRITORY_COLORS[color_of_ply(ply)]
        yield f'<polygon points="{outline}" fill="{fill}" stroke="{INK}"/>'
    for x, y in map(_pixel, ticks):
        yield f'<rect x="{x - 3:.1f}" y="{y - 3:.1f}" width="6" height="6" fill="{TICK_COLOR}"/>'
    for ply, point in plies:
        yield from point_shapes(_pixel(point), ply)


def _pixel(point: Point) -> XY:
    """Return the pixel at which a point of the square is drawn."""
    return _LEFT + float(point.x) * _SIDE, _TOP + float(1 - point.y) * _SIDE
