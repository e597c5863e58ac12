"""The square as SVG shapes, with y upwards. Floats are for the drawing only."""

from collections.abc import Iterator, Sequence

from ..colors import color_of_ply
from ..positions import Point
from .pictures import INK, KEY, TERRITORY, WIDTH, XY, course, stone

_SIDE, _TOP = 420, 20
_LEFT = (WIDTH - _SIDE) // 2


def square_shapes(
    moves: Sequence[Sequence[Point]], cells: Sequence[Sequence[Point]], ticks: Sequence[Point]
) -> Iterator[str]:
    yield (
        f'<rect x="{_LEFT}" y="{_TOP}" width="{_SIDE}" height="{_SIDE}" '
        f'fill="{TERRITORY[None]}" stroke="{INK}"/>'
    )
    plies = [(ply, point) for ply, batch in enumerate(moves) for point in batch]
    for (ply, _), corners in zip(plies, cells, strict=True):
        outline, fill = course(map(_xy, corners)), TERRITORY[color_of_ply(ply)]
        yield f'<polygon points="{outline}" fill="{fill}" stroke="{INK}"/>'
    for x, y in map(_xy, ticks):
        yield f'<rect x="{x - 3:.1f}" y="{y - 3:.1f}" width="6" height="6" fill="{KEY}"/>'
    for ply, point in plies:
        yield from stone(_xy(point), ply)


def _xy(point: Point) -> XY:
    return _LEFT + float(point.x) * _SIDE, _TOP + float(1 - point.y) * _SIDE
