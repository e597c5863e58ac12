"""The markers of a curve in order, the gaps between them, and who owns each position."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from voronoi_protocol import Color, Game

from .markers import Marker, markers_of

CurveMarker = Marker[Fraction]


def markers_along(game: Game, pending: Sequence[Fraction] = ()) -> list[CurveMarker]:
    """Return the markers of a curve's points and of the `pending` ones, sorted by position."""
    return sorted(markers_of(game, pending), key=lambda marker: marker.position)


def gaps(
    markers: Sequence[CurveMarker], wraps: bool
) -> Iterator[tuple[CurveMarker, CurveMarker, Fraction]]:
    """Yield each marker, the next one, and the distance between them.

    On the line, the last marker is paired with itself and its distance to the end.
    """
    yield from ((a, b, b.position - a.position) for a, b in pairwise(markers))
    first, last = markers[0], markers[-1]
    rest = 1 - last.position
    yield (last, first, rest + first.position) if wraps else (last, last, rest)


def owner_at(markers: Sequence[CurveMarker], spot: Fraction, *, wraps: bool) -> Color | None:
    """Return the colour of the marker that is nearest to a position, or None on an empty board."""
    if not markers:
        return None
    index = bisect(markers, spot, key=lambda marker: +marker.position)  # + drops a touching side
    if not wraps and index in (0, len(markers)):
        return markers[0 if index == 0 else -1].color
    before, after = markers[index - 1], markers[index % len(markers)]
    behind, ahead = (spot - before.position) % 1, (after.position - spot) % 1
    return before.color if behind <= ahead else after.color
