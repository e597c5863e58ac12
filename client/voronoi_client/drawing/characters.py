"""Drawing a curve in characters: a strip for the line, and a ring for the circle."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import atan2, cos, hypot, sin, tau
from typing import TypeVar

from voronoi_protocol import Color

from .markers import TERRITORY, CurveMarker, symbol_of
from .rulers import axis_marks
from .styles import Span, TextLine, line_width

RING_WIDTH, RING_HEIGHT = 41, 13
_RADIUS = 5  # in rows. A cell is twice as high as it is wide.
_TICK = "'"
_MOST_TICKS = 24  # round the ring
_MOST_LABELS = 2  # at one cell of the ring

_Cell = TypeVar("_Cell")


class _Canvas:
    """A grid of styled characters, with (0, 0) at the top left."""

    def __init__(self, width: int, height: int) -> None:
        self._width, self._height = width, height
        self.cells: dict[tuple[int, int], Span] = {}

    def write(self, x: int, y: int, spans: TextLine) -> bool:
        """Write text at a cell unless it would touch other text, and return whether it fitted."""
        cells = [(style, letter) for style, text in spans for letter in text]
        x = max(0, min(x, self._width - len(cells)))
        crowded = any((at, y) in self.cells for at in range(x - 1, x + len(cells) + 1))
        if crowded or len(cells) > self._width or not 0 <= y < self._height:
            return False
        self.cells |= {(at, y): cell for at, cell in enumerate(cells, x)}
        return True

    def lines(self) -> list[TextLine]:
        """Return the rows from the top, with spaces in the empty cells."""
        return [
            [self.cells.get((x, y), ("", " ")) for x in range(self._width)]
            for y in range(self._height)
        ]


def draw_strip(
    markers: Sequence[CurveMarker], width: int, *, wraps: bool, grid: int | None = None
) -> list[TextLine]:
    """Draw a curve as a horizontal band of territory, with labels above and a ruler below.

    With `wraps` it is the circle, cut open at 0.
    """
    ticks = grid if grid and 2 * grid < width else 0
    parts = ticks or 4
    last = max(4, (width - 1) // parts * parts)  # so that the ticks, or the quarters, fall on cells
    canvas = _Canvas(last + 1, 5 if ticks else 4)
    groups: dict[int, list[CurveMarker]] = defaultdict(list)
    for marker in markers:
        groups[round(marker.position * last)].append(marker)
    for x in range(last + 1):
        canvas.cells[x, 2] = _character_at(markers, groups.get(x), Fraction(x, last), wraps)
    for x, group in _newest_first(groups):
        label = _group_label(group, 4)
        start = x - (line_width(label) - 1) // 2
        if not canvas.write(start, 1, label) and 3 * len(markers) < width:
            canvas.write(start, 0, label)
    if ticks:
        canvas.cells |= {(index * last // ticks, 3): ("dim", _TICK) for index in range(ticks + 1)}
    for at, name in sorted(axis_marks(grid), key=lambda mark: mark[0].denominator):
        name = "1=0" if wraps and at == 1 else name
        canvas.write(round(at * last) - len(name) // 2, 4 if ticks else 3, [("dim", name)])
    return canvas.lines()


def draw_ring(markers: Sequence[CurveMarker], grid: int | None = None) -> list[TextLine]:
    """Draw the circle as a ring of territory, with 0 at the top and positions running clockwise."""
    canvas = _Canvas(RING_WIDTH, RING_HEIGHT)
    band = {
        (x, y): atan2((x - RING_WIDTH // 2) / 2, RING_HEIGHT // 2 - y) / tau % 1
        for x in range(RING_WIDTH)
        for y in range(RING_HEIGHT)
        if abs(hypot((x - RING_WIDTH // 2) / 2, y - RING_HEIGHT // 2) - _RADIUS + 0.1) < 0.52
    }
    groups: dict[tuple[int, int], list[CurveMarker]] = defaultdict(list)
    for marker in markers:
        at = float(marker.position)
        groups[min(band, key=lambda cell: abs((band[cell] - at + 0.5) % 1 - 0.5))].append(marker)
    for cell, position in band.items():
        canvas.cells[cell] = _character_at(markers, groups.get(cell), Fraction(position), True)
    ticks = grid if grid and grid <= _MOST_TICKS else 0
    for index in range(ticks):
        canvas.cells.setdefault(_cell_at(index / ticks, _RADIUS - 1), ("dim", _TICK))
    for mark, name in axis_marks(grid)[:-1]:
        inset = 1 + abs(sin(mark * tau)) + bool(ticks)  # a name is wider than it is high
        for more in (0, 0.5, 1):
            x, y = _cell_at(float(mark), _RADIUS - inset - more)
            if canvas.write(x - len(name) // 2, y, [("dim", name if mark else "0 →")]):
                break
    for cell, group in _newest_first(groups):
        label = _group_label(group, _MOST_LABELS)
        for x, y in _label_places(cell, band[cell], line_width(label)):
            if canvas.write(x, y, label):
                break
    return canvas.lines()


def _label_places(cell: tuple[int, int], position: float, size: int) -> Iterator[tuple[int, int]]:
    """Yield where a point's label may start on the text drawing of the circle, best place first.

    `cell` is the point's column and row, and `size` the label's length. At the ring's top and
    bottom, the places above or below it come first. The rest run outwards along the row.
    """
    x, y = cell
    if abs(y - RING_HEIGHT // 2) == _RADIUS:
        row = 0 if y < RING_HEIGHT // 2 else RING_HEIGHT - 1
        yield from ((x - (size - 1) // 2 + shift, row) for shift in (0, 1, -1, 2, -2))
    for distance in range(1, RING_WIDTH // 2):
        yield (x + distance if position < 0.5 else x - distance - size + 1), y


def _cell_at(position: float, radius: float) -> tuple[int, int]:
    """Return the column and row for a position on the circle, `radius` rows from its centre."""
    across, up = 2 * radius * sin(position * tau), radius * cos(position * tau)
    return RING_WIDTH // 2 + round(across), RING_HEIGHT // 2 - round(up)


def _character_at(
    markers: Sequence[CurveMarker], group: list[CurveMarker] | None, at: Fraction, wraps: bool
) -> Span:
    """Return the styled character that draws position `at` of the circle or the line.

    It is the symbol of the points in `group`, if any, or else the shade of the side that owns `at`.
    """
    if group:
        return symbol_of(group)
    color = _owner_at(markers, at, wraps)
    return color or "dim", TERRITORY[color]


def _owner_at(markers: Sequence[CurveMarker], spot: Fraction, wraps: bool) -> Color | None:
    """Return the colour of the marker that is nearest to a position, or None on an empty board."""
    if not markers:
        return None
    index = bisect(markers, spot, key=lambda marker: +marker.position)  # + drops a touching side
    if not wraps and index in (0, len(markers)):
        return markers[0 if index == 0 else -1].color
    before, after = markers[index - 1], markers[index % len(markers)]
    behind, ahead = (spot - before.position) % 1, (after.position - spot) % 1
    return before.color if behind <= ahead else after.color


def _group_label(group: Sequence[CurveMarker], most: int) -> TextLine:
    """Join the labels, like `W2`, of points that are drawn on the same character.

    At most `most` are shown, chosen to include a point of the last move.
    """
    start = max(0, next((at for at, marker in enumerate(group) if marker.latest), 0) - most + 1)
    shown = group[start : start + most]
    spans = [span for marker in shown for span in (("dim", ","), (marker.style, marker.label))]
    return [("dim", "…")] * (start > 0) + spans[1:] + [("dim", "…")] * (len(group) > start + most)


def _newest_first(groups: dict[_Cell, list[CurveMarker]]) -> list[tuple[_Cell, list[CurveMarker]]]:
    """Return each character cell with its points, those with a point of the last move first.

    Labels are placed in this order, so the last move's get room.
    """
    return sorted(groups.items(), key=lambda item: not any(marker.latest for marker in item[1]))
