"""A table of the points on a board, with the precision that a drawing lacks."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from voronoi_protocol.numerals import format_short

from .markers import SYMBOLS, Marker
from .styles import Span, TextLine, line_width, shortened, side_by_side, tabulated, wrapped

_GUTTER = 3


def list_points(
    markers: Sequence[Marker[Any]],
    heading: str,
    notes: tuple[str, Sequence[Span]],
    width: int,
    height: int,
    column_rows: int = 11,
) -> tuple[list[TextLine], bool]:
    """Return a table of points, in as many columns as it takes, and whether all of it fits.

    `heading` stands over the positions. `notes` is a further column with its heading, which is left
    out where there is no room. Fewer than `column_rows` points stay in one column.
    """
    if not markers:
        return [], True
    rows = [
        (
            (marker.style, f"{SYMBOLS[marker.color]} {marker.label}"),
            ("", format_short(marker.position)),
            note,
        )
        for marker, note in zip(markers, notes[1], strict=True)
    ]
    header, *lines = tabulated([(("", ""), ("dim", heading), ("dim", notes[0])), *rows])
    needed = max(map(line_width, (header, *lines)))
    if needed > width:
        room = width - 2 - max(len(label[1]) for label, *_ in rows)
        narrow = [(label, ("", shortened(place[1], room))) for label, place, _ in rows]
        header, *lines = tabulated([(("", ""), ("dim", heading)), *narrow])
    columns = max(1, (width + _GUTTER) // (needed + _GUTTER))
    depth, more = ceil(len(lines) / columns), []
    if len(lines) < min(height, column_rows):
        depth = len(lines)
    elif depth >= height:
        depth = max(0, height - 2)
        newest = next(index for index, marker in enumerate(markers) if marker.latest)
        start = max(0, min(newest - depth * columns // 2, len(lines) - depth * columns))
        lines = lines[start : start + depth * columns]
        more = wrapped(f"{len(markers) - len(lines)} more: type points", width, "dim")
    blocks = [[header, *lines[at : at + depth]] for at in range(0, len(lines), depth or 1)]
    shown = side_by_side(blocks, _GUTTER) if blocks else []
    return shown + more, not more and needed <= width
