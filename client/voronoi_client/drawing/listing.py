"""The points in a list, for what no picture can resolve."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from voronoi_protocol.numerals import gap, spell

from .markers import SYMBOLS, TERRITORY, Marker, gaps
from .styles import Line, Span, length, side_by_side, tabulated, wrapped

_GUTTER = 3


def listing(
    markers: Sequence[Marker], wraps: bool, width: int, height: int
) -> tuple[list[Line], bool]:
    """The points in order, in as many columns as it takes, and whether they all fit."""
    if not markers:
        return [], True
    rows = [
        (
            (marker.style, f"{SYMBOLS[marker.color]} {marker.label}"),
            ("", spell(marker.position)),
            _describe(marker, following, size),
        )
        for marker, following, size in gaps(markers, wraps)
    ]
    header, *lines = tabulated([(("", ""), ("dim", "at"), ("dim", "gap to next")), *rows])
    needed = max(map(length, (header, *lines)))
    if needed > width:
        header, *lines = tabulated([(("", ""), ("dim", "at")), *(row[:2] for row in rows)])
    columns = max(1, (width + _GUTTER) // (needed + _GUTTER))
    depth, more = ceil(len(lines) / columns), []
    if len(lines) < min(height, 11):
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


def _describe(marker: Marker, following: Marker, size: Fraction) -> Span:
    """The gap after a marker, between two signs for who owns its halves."""
    text = f"{TERRITORY[marker.color]}{TERRITORY[following.color]} {gap(size)}"
    return marker.color if following.color == marker.color else "dim", text
