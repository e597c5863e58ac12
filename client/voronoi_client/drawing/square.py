"""The drawer of the square. Floats are for the drawing only."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from voronoi_protocol import Game, Point
from voronoi_protocol.arenas.square import polygons
from voronoi_protocol.numerals import percent

from .listing import listing
from .markers import FORBIDDEN, TERRITORY, Marker, markers_of, symbol_of
from .rulers import marks
from .styles import Line, Span, Viewport, length, side_by_side, stacked

_HEIGHTS = (20, 16, 12, 10, 8, 6, 4, 2)  # steps from bottom to top. A row is two columns high.
_LEAST_BESIDE = 26  # columns for a list
_LABELLED = 1 / 10  # the most of the board that labels may hide

_Cell = tuple[int, int]


def draw_square(game: Game[Point], viewport: Viewport, pending: Sequence[Point]) -> list[Line]:
    markers, (width, height, _) = markers_of(game, pending), viewport
    spacing, grid = float(game.rules.spacing), game.rules.grid
    indent = 1 + max(len(name) for _, name in marks(grid))
    fitting = [h for h in _HEIGHTS if h + 2 <= height and indent + 2 * h + 1 <= width]
    if not fitting:
        return _listing(markers, width, height)[:height]
    # The list goes beside the board, if that costs the board no more than a size.
    steps = next((h for h in fitting[:2] if indent + 2 * h + 4 + _LEAST_BESIDE <= width), None)
    board = _with_axes(_board(markers, steps or fitting[0], spacing), grid, indent)
    if steps:
        room = width - max(map(length, board)) - 3
        return side_by_side([board, _listing(markers, room, height, len(board))], 3)
    room = height - len(board) - 1
    return stacked(board, _listing(markers, width, room) if room > 2 else [])


def _listing(
    markers: Sequence[Marker[Point]], width: int, height: int, deep: int = 11
) -> list[Line]:
    cells = polygons([marker.position for marker in markers])
    areas: list[Span] = [("dim", f"{percent(_area(corners)):>6}") for corners in cells]
    return listing(markers, "x,y", ("  cell", areas), width, height, deep)[0]


def _area(corners: Sequence[Point]) -> Fraction:
    edges = zip(corners, [*corners[1:], *corners[:1]], strict=True)
    return sum((a.x * b.y - b.x * a.y for a, b in edges), Fraction(0)) / 2


def _board(markers: Sequence[Marker[Point]], steps: int, spacing: float) -> list[Line]:
    """The rows from the top. A character shows what is true at its centre."""
    sites = [complex(*marker.position) for marker in markers]
    cells: dict[_Cell, Span] = {}
    for x in range(2 * steps + 1):
        for y in range(steps + 1):
            spot = complex(x / (2 * steps), y / steps)
            distances = [abs(spot - site) for site in sites]
            nearest = min(distances, default=spacing)
            color = markers[distances.index(nearest)].color if markers else None
            sign = FORBIDDEN if nearest < spacing - 1e-12 else TERRITORY[color]
            cells[x, y] = color or "dim", sign
    groups: dict[_Cell, list[Marker[Point]]] = defaultdict(list)
    for marker, site in zip(markers, sites, strict=True):
        groups[round(site.real * 2 * steps), round(site.imag * steps)].append(marker)
    cells |= {cell: symbol_of(group) for cell, group in groups.items()}
    _add_labels(cells, groups)
    return [[cells[x, y] for x in range(2 * steps + 1)] for y in range(steps, -1, -1)]


def _add_labels(cells: dict[_Cell, Span], groups: dict[_Cell, list[Marker[Point]]]) -> None:
    """Each stands against its point, and clear of the others. The newest come first."""
    taken, left = set(groups), len(cells) * _LABELLED
    for (x, y), group in reversed(groups.items()):
        marker = group[-1]
        size = len(marker.label)
        if size > left:
            return
        for start in (x + 1, x - size):
            places = [(at, y) for at in range(start, start + size)]
            near = {(at, y) for at in range(start - 2, start + size + 2)} - {(x, y)}
            if all(place in cells for place in places) and not near & taken:
                for place, letter in zip(places, marker.label, strict=True):
                    cells[place] = marker.style, letter
                taken.update(places)
                left -= size
                break


def _with_axes(rows: list[Line], grid: int | None, indent: int) -> list[Line]:
    steps = len(rows) - 1
    names = {steps - round(at * steps): name for at, name in marks(grid, steps)}
    ruler = ""
    for at, name in marks(grid, steps):
        start = min(round(at * 2 * steps) - len(name) // 2, 2 * steps + 1 - len(name))
        if start > len(ruler) or not ruler:
            ruler = ruler.ljust(start) + name
    return [
        *([("dim", f"{names.get(y, ''):>{indent - 1}} "), *row] for y, row in enumerate(rows)),
        [("dim", " " * indent + ruler)],
    ]
