"""Drawing a board on the square. Floats are used for the drawing only."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from voronoi_protocol import Game, Point
from voronoi_protocol.arenas.square import polygons
from voronoi_protocol.numerals import percent

from .markers import FORBIDDEN, TERRITORY, Marker, markers_of, symbol_of
from .point_list import list_points
from .rulers import axis_marks
from .styles import Span, TextLine, Viewport, line_width, side_by_side, stacked

_HEIGHTS = (20, 16, 12, 10, 8, 6, 4, 2)  # steps from bottom to top. A row is two columns high.
_MIN_LIST_WIDTH = 26  # columns
_MAX_LABEL_SHARE = 1 / 10  # the most of the board that labels may hide

_Cell = tuple[int, int]


def draw_square(game: Game[Point], viewport: Viewport, pending: Sequence[Point]) -> list[TextLine]:
    """Draw the largest square board that fits, with its points listed beside or below it."""
    markers, (width, height, _) = markers_of(game, pending), viewport
    spacing, grid = float(game.rules.spacing), game.rules.grid
    indent = 1 + max(len(name) for _, name in axis_marks(grid))
    fitting = [h for h in _HEIGHTS if h + 2 <= height and indent + 2 * h + 1 <= width]
    if not fitting:
        return _list_with_areas(markers, width, height)[:height]
    # The list goes beside the board, if that costs the board no more than a size.
    steps = next((h for h in fitting[:2] if indent + 2 * h + 4 + _MIN_LIST_WIDTH <= width), None)
    board = _with_axes(_draw_territory(markers, steps or fitting[0], spacing), grid, indent)
    if steps:
        room = width - max(map(line_width, board)) - 3
        return side_by_side([board, _list_with_areas(markers, room, height, len(board))], 3)
    room = height - len(board) - 1
    return stacked(board, _list_with_areas(markers, width, room) if room > 2 else [])


def _list_with_areas(
    markers: Sequence[Marker[Point]], width: int, height: int, column_rows: int = 11
) -> list[TextLine]:
    """Return a table of the points, with the share of the square that each one's cell covers."""
    cells = polygons([marker.position for marker in markers])
    areas: list[Span] = [("dim", f"{percent(_area(corners)):>6}") for corners in cells]
    return list_points(markers, "x,y", ("  cell", areas), width, height, column_rows)[0]


def _area(corners: Sequence[Point]) -> Fraction:
    """Return the area of a polygon whose corners run anticlockwise."""
    edges = zip(corners, [*corners[1:], *corners[:1]], strict=True)
    return sum((a.x * b.y - b.x * a.y for a, b in edges), Fraction(0)) / 2


def _draw_territory(markers: Sequence[Marker[Point]], steps: int, spacing: float) -> list[TextLine]:
    """Draw the square's territory and points, as `steps + 1` rows from the top.

    A character shows who owns its centre, or that its centre is too close to a point to be played.
    """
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
    """Write each point's label, like `W2`, beside it in the text drawing of the square.

    `cells` is the drawing. The newest points go first, and a label with no room is left out.
    """
    taken, left = set(groups), len(cells) * _MAX_LABEL_SHARE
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


def _with_axes(rows: list[TextLine], grid: int | None, indent: int) -> list[TextLine]:
    """Return a board's rows with the y axis on their left and the x axis below them."""
    steps = len(rows) - 1
    names = {steps - round(at * steps): name for at, name in axis_marks(grid, steps)}
    ruler = ""
    for at, name in axis_marks(grid, steps):
        start = min(round(at * 2 * steps) - len(name) // 2, 2 * steps + 1 - len(name))
        if start > len(ruler) or not ruler:
            ruler = ruler.ljust(start) + name
    return [
        *([("dim", f"{names.get(y, ''):>{indent - 1}} "), *row] for y, row in enumerate(rows)),
        [("dim", " " * indent + ruler)],
    ]
