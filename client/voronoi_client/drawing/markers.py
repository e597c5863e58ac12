"""The points on a board with the labels that people type, and who owns a spot."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from voronoi_protocol import BLACK, WHITE, Color, Game, side_of

SYMBOLS: dict[Color, str] = {WHITE: "○", BLACK: "●"}
TERRITORY: dict[Color | None, str] = {WHITE: "░", BLACK: "▓", None: "·"}


class Marker(NamedTuple):
    """Markers sort along the arena. `W2` is White's second; the last batch is `latest`."""

    at: Fraction
    side: int
    position: Fraction
    color: Color
    label: str
    latest: bool

    @property
    def style(self) -> str:
        return f"{self.color} reverse" if self.latest else self.color


def markers_of(game: Game) -> list[Marker]:
    latest = len(game.moves[-1]) if game.ply else 0
    mover = WHITE if game.ply % 2 else BLACK
    sides: dict[Color, list[Fraction]] = {WHITE: game.white, BLACK: game.black}
    return sorted(
        Marker(
            Fraction(*point.as_integer_ratio()),
            side_of(point),
            point,
            color,
            f"{color[0].upper()}{number}",
            color == mover and number > len(points) - latest,
        )
        for color, points in sides.items()
        for number, point in enumerate(points, 1)
    )


def gaps(markers: Sequence[Marker], wraps: bool) -> Iterator[tuple[Marker, Marker, Fraction]]:
    """Each marker, the next one, and how far that is. The line's last has only the end ahead."""
    yield from ((a, b, b.at - a.at) for a, b in pairwise(markers))
    first, last = markers[0], markers[-1]
    yield (last, first, 1 + first.at - last.at) if wraps else (last, last, 1 - last.at)


def owner(markers: Sequence[Marker], spot: Fraction, *, wraps: bool) -> Color | None:
    """Whose point is nearest."""
    if not markers:
        return None
    index = bisect(markers, spot, key=lambda marker: marker.at)
    if not wraps and index in (0, len(markers)):
        return markers[0 if index == 0 else -1].color
    before, after = markers[index - 1], markers[index % len(markers)]
    return before.color if (spot - before.at) % 1 <= (after.at - spot) % 1 else after.color
