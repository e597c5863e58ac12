"""Markers in order along the circle or the line, and who owns a spot between them."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from voronoi_protocol import Color, Game

from .markers import Marker, markers_of


@dataclass(frozen=True)
class CurveMarker(Marker[Fraction]):
    at: Fraction
    """The position without its side."""


def markers_along(game: Game, pending: Sequence[Fraction] = ()) -> list[CurveMarker]:
    markers = sorted(markers_of(game, pending), key=lambda marker: marker.position)
    return [CurveMarker(m.position, m.color, m.label, m.latest, +m.position) for m in markers]


def gaps(
    markers: Sequence[CurveMarker], wraps: bool
) -> Iterator[tuple[CurveMarker, CurveMarker, Fraction]]:
    """Each marker, the next one, and how far that is. The line's last has only the end ahead."""
    yield from ((a, b, b.at - a.at) for a, b in pairwise(markers))
    first, last = markers[0], markers[-1]
    yield (last, first, 1 + first.at - last.at) if wraps else (last, last, 1 - last.at)


def owner(markers: Sequence[CurveMarker], spot: Fraction, *, wraps: bool) -> Color | None:
    """Whose point is nearest."""
    if not markers:
        return None
    index = bisect(markers, spot, key=lambda marker: marker.at)
    if not wraps and index in (0, len(markers)):
        return markers[0 if index == 0 else -1].color
    before, after = markers[index - 1], markers[index % len(markers)]
    return before.color if (spot - before.at) % 1 <= (after.at - spot) % 1 else after.color
