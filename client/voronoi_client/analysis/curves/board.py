"""A game on the circle or the line, as integers over a common denominator, in the paper's terms."""

from bisect import insort
from collections.abc import Callable, Iterable
from copy import copy
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import NamedTuple, Self

from voronoi_protocol import BLACK, WHITE, Beside, Color, Game, Rules, side_of
from voronoi_protocol.arenas import CURVE_ARENAS

from ..errors import CannotAnalyse
from .packing import PackedArena, Row


class Mark(NamedTuple):
    """A point on a `Board`: its offset, the side of a touch or 0, and its colour.

    Marks sort into their order along the arena.
    """

    at: int
    side: int
    color: Color


class BoardInterval(NamedTuple):
    """The arc from one mark to the next, in the offsets of a `Board`.

    The last interval runs on through 1 to the first mark, so its `end` is a whole `scale` above
    that mark. On the line it is the paper's `border` interval.
    """

    first: Mark
    second: Mark
    end: int
    border: bool

    @property
    def start(self) -> int:
        """The position of the point that begins the interval, in the board's integer units."""
        return self.first.at

    @property
    def length(self) -> int:
        return self.end - self.first.at

    @property
    def color(self) -> Color | None:
        """The colour of the points at both ends of the interval, or None if they differ."""
        return self.first.color if self.first.color == self.second.color else None


class Board:
    """A scratch copy of a game's points, each held as an offset in units of 1/`scale`.

    A player picks among the multiples of `step`. They are the rules' grid if there is one, else
    the multiples of 1/`lattice` if that is given, else the multiples of half of 1/D, where D is
    the `denominator` of the growth rule. The last kind includes every midpoint.

    `place` may change `scale` and `step`, so offsets do not outlive it.
    """

    def __init__(self, game: Game, lattice: int | None = None) -> None:
        require_curve(game.rules)
        self.rules = game.rules
        self.is_line = game.rules.arena == "line"
        self.denominator = game.denominator
        self._lattice = game.rules.grid or lattice
        self.scale, self.step = self._scale_and_step()
        white = game.white
        self._first_point = white[0] if white else None
        self._left = {color: game.left(color) for color in (WHITE, BLACK)}
        self.marks = sorted(
            [self._mark(point, WHITE) for point in white]
            + [self._mark(point, BLACK) for point in game.black]
        )

    def place(self, position: Fraction, color: Color) -> None:
        """Add a point, which the caller knows to be legal."""
        if self.denominator % position.denominator:
            self.denominator = lcm(self.denominator, position.denominator)
            before = self.scale
            self.scale, self.step = self._scale_and_step()
            factor = self.scale // before
            self.marks = [Mark(at * factor, side, owner) for at, side, owner in self.marks]
        if self._first_point is None:
            self._first_point = position
        self._left[color] -= 1
        insort(self.marks, self._mark(position, color))

    def place_all(self, positions: Iterable[Fraction], color: Color) -> None:
        for position in positions:
            self.place(position, color)

    def place_chosen(
        self, color: Color, size: int, choose: Callable[[Self], Fraction | None]
    ) -> list[Fraction]:
        """Place and return `size` points, each from `choose(self)`, or fewer if it gives None."""
        batch: list[Fraction] = []
        while len(batch) < size and (point := choose(self)) is not None:
            self.place(point, color)
            batch.append(point)
        return batch

    def copy(self) -> Self:
        other = copy(self)
        other.marks, other._left = self.marks.copy(), self._left.copy()
        return other

    def left(self, color: Color) -> int:
        """Return how many points a side has yet to place."""
        return self._left[color]

    def offset(self, position: Fraction) -> int:
        """Convert a position to a whole number of units of 1/`scale`, which must be exact."""
        return position.numerator * (self.scale // position.denominator)

    def position(self, offset: int, side: int = 0) -> Fraction:
        """Convert a number of units of 1/`scale` to an exact position, wrapping on the circle.

        A `side` of 1 or −1 gives the position that touches it from just after or just before.
        """
        point = Fraction(offset if self.is_line else offset % self.scale, self.scale)
        return Beside(point, side) if side else point

    def occupied(self) -> set[int]:
        """Return the positions of all points on the board, in units of 1/`scale`."""
        return {mark.at for mark in self.marks}

    def playable_between(self, start: int, end: int) -> range:
        """Return the positions that a player may pick strictly between `start` and `end`.

        All are in units of 1/`scale`, and may be occupied. The range may be too long for `len`.
        """
        return range(start - start % self.step + self.step, end, self.step)

    def playable_offsets(self) -> range:
        """Return every position that a player may pick, even if taken, in units of 1/`scale`."""
        return range(0, self.scale + self.is_line, self.step)

    def intervals(self, color: Color | None = None) -> list[BoardInterval]:
        """Return the arcs between neighbouring points, in order.

        With `color`, return only those that have it at both ends.
        """
        marks = self.marks
        if not marks:
            return []
        found = [BoardInterval(a, b, b.at, False) for a, b in pairwise(marks)]
        found.append(BoardInterval(marks[-1], marks[0], marks[0].at + self.scale, self.is_line))
        return found if color is None else [each for each in found if each.color == color]

    def keypoints(self) -> list[int]:
        """Return the offsets of the paper's n evenly spaced keypoints (Definitions 5 and 7).

        On the circle the first is White's first point, or 0 until he has one. If a grid misses a
        keypoint, its nearest position is used.
        """
        spacing = self.scale // self.rules.n
        first = spacing // 2 if self.is_line else self.offset(self._first_point or Fraction(0))
        points = [first + index * spacing for index in range(self.rules.n)]
        if self.rules.grid:
            points = [(2 * at + self.step) // (2 * self.step) * self.step for at in points]
        return points if self.is_line else [at % self.scale for at in points]

    def free_keypoints(self) -> list[int]:
        """Return the keypoints (the paper's n evenly spaced positions) that are still empty."""
        occupied = self.occupied()
        return [at for at in self.keypoints() if at not in occupied]

    def key_intervals(self) -> list[BoardInterval]:
        """Return the arcs between neighbouring points that are both on keypoints.

        Keypoints are the paper's n evenly spaced positions.
        """
        keys = set(self.keypoints())
        return [
            each
            for each in self.intervals()
            if each.length and each.first.at in keys and each.second.at in keys
        ]

    def packed(self) -> tuple[PackedArena, Row]:
        """Return the arena, and the points packed as one sorted integer each, for fast search."""
        arena = PackedArena(self.rules, self.scale)
        return arena, tuple(arena.pack(at, c == BLACK) + 2 * side for at, side, c in self.marks)

    def _scale_and_step(self) -> tuple[int, int]:
        """Return the arena's length in integer units, and the units between playable positions."""
        scale = lcm(2 * self.denominator, self._lattice or 1)
        return scale, scale // self._lattice if self._lattice else 1

    def _mark(self, position: Fraction, color: Color) -> Mark:
        """Return a point as the board stores it: integer position, side of a touch, and colour."""
        return Mark(self.offset(position), side_of(position), color)


def require_curve(rules: Rules) -> None:
    """Raise `CannotAnalyse` unless the arena is the circle or the line."""
    if rules.arena not in CURVE_ARENAS:
        raise CannotAnalyse(f"This is for the circle and the line, not the {rules.arena}.")
