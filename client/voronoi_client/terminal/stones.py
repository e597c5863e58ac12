"""The points on a board with the labels that people type, and who owns a spot."""

from bisect import bisect
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from voronoi_protocol import BLACK, WHITE, Color, Game, side_of

from .ink import STONES, Span


class Stone(NamedTuple):
    """Stones sort along the arena. `W2` is White's second; the last batch is `fresh`."""

    at: Fraction
    side: int
    position: Fraction
    color: Color
    label: str
    fresh: bool

    @property
    def style(self) -> str:
        return f"{self.color} reverse" if self.fresh else self.color


def stones_of(game: Game) -> list[Stone]:
    fresh = len(game.moves[-1]) if game.ply else 0
    mover = WHITE if game.ply % 2 else BLACK
    sides: dict[Color, list[Fraction]] = {WHITE: game.white, BLACK: game.black}
    return sorted(
        Stone(
            Fraction(*point.as_integer_ratio()),
            side_of(point),
            point,
            color,
            f"{color[0].upper()}{number}",
            color == mover and number > len(points) - fresh,
        )
        for color, points in sides.items()
        for number, point in enumerate(points, 1)
    )


def owner(stones: Sequence[Stone], spot: Fraction, *, wraps: bool) -> Color | None:
    """Whose point is nearest."""
    if not stones:
        return None
    index = bisect(stones, spot, key=lambda stone: stone.at)
    if not wraps and index in (0, len(stones)):
        return stones[0 if index == 0 else -1].color
    before, after = stones[index - 1], stones[index % len(stones)]
    return before.color if (spot - before.at) % 1 <= (after.at - spot) % 1 else after.color


def marker(crowd: Sequence[Stone]) -> Span:
    """The sign for the stones that fall into one cell of the screen."""
    return (crowd[0].color, STONES[crowd[0].color]) if len(crowd) == 1 else ("bold", "◆")
