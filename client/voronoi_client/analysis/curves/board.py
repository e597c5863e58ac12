"""A position as integers over a common denominator, in the paper's terms."""

from bisect import insort
from copy import copy
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import NamedTuple, Self

from voronoi_protocol import BLACK, WHITE, Beside, Color, Game, side_of
from voronoi_protocol.arenas import CURVE_ARENAS

from ..errors import CannotAnalyse


class Mark(NamedTuple):
    """A point on the board. Marks sort into their order along the arena."""

    at: int
    side: int
    color: Color


class Interval(NamedTuple):
    """The arc from one mark to the next.

    The last interval runs on through 1 to the first mark, so its `end` is a whole `scale` above
    that mark. On the line it is the paper's `border` interval.
    """

    first: Mark
    second: Mark
    end: int
    border: bool

    @property
    def start(self) -> int:
        return self.first.at

    @property
    def length(self) -> int:
        return self.end - self.first.at

    @property
    def color(self) -> Color | None:
        """The colour of both ends, or None for a bichromatic interval."""
        return self.first.color if self.first.color == self.second.color else None


class Board:
    """A scratch copy of a game's points, each held as an offset in units of 1/`scale`.

    A player picks among the multiples of `step`. They are the rules' grid if there is one, else
    the multiples of 1/`lattice` if that is given, else the multiples of half of 1/D, where D is
    the `denominator` of the growth rule. The last kind includes every midpoint.

    `place` may change `scale` and `step`, so offsets do not outlive it.
    """

    def __init__(self, game: Game, lattice: int | None = None) -> None:
        if game.rules.arena not in CURVE_ARENAS:
            raise CannotAnalyse(f"This is for the circle and the line, not the {game.rules.arena}.")
        self.rules = game.rules
        self.is_line = game.rules.arena == "line"
        self.denominator = game.denominator
        self._lattice = game.rules.grid or lattice
        self.scale, self.step = self._units()
        white = game.white
        self._opening = white[0] if white else None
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
            self.scale, self.step = self._units()
            factor = self.scale // before
            self.marks = [Mark(at * factor, side, owner) for at, side, owner in self.marks]
        if self._opening is None:
            self._opening = position
        self._left[color] -= 1
        insort(self.marks, self._mark(position, color))

    def copy(self) -> Self:
        twin = copy(self)
        twin.marks, twin._left = self.marks.copy(), self._left.copy()
        return twin

    def left(self, color: Color) -> int:
        """How many points a side has yet to place."""
        return self._left[color]

    def offset(self, position: Fraction) -> int:
        """The offset of a position whose denominator divides `scale`."""
        return position.numerator * (self.scale // position.denominator)

    def position(self, offset: int, side: int = 0) -> Fraction:
        """The position at an offset. On the circle, offsets wrap around."""
        point = Fraction(offset if self.is_line else offset % self.scale, self.scale)
        return Beside(point, side) if side else point

    def taken(self) -> set[int]:
        """The offsets that have a point on them."""
        return {mark.at for mark in self.marks}

    def steps_inside(self, start: int, end: int) -> range:
        """The multiples of `step` strictly between two offsets. Too many for `len`, at times."""
        return range(start - start % self.step + self.step, end, self.step)

    def steps(self) -> range:
        """Every multiple of `step` in the arena, taken or not."""
        return range(0, self.scale + self.is_line, self.step)

    def intervals(self, color: Color | None = None) -> list[Interval]:
        """All intervals in order, or the monochromatic ones of `color`."""
        marks = self.marks
        if not marks:
            return []
        found = [Interval(a, b, b.at, False) for a, b in pairwise(marks)]
        found.append(Interval(marks[-1], marks[0], marks[0].at + self.scale, self.is_line))
        return found if color is None else [each for each in found if each.color == color]

    def keypoints(self) -> list[int]:
        """u_0 to u_(n-1). On the circle u_0 is White's first point, or 0 until he has one.

        A grid that misses a keypoint has its nearest position stand in for it.
        """
        spacing = self.scale // self.rules.n
        first = spacing // 2 if self.is_line else self.offset(self._opening or Fraction(0))
        points = [first + index * spacing for index in range(self.rules.n)]
        if self.rules.grid:
            points = [(2 * at + self.step) // (2 * self.step) * self.step for at in points]
        return points if self.is_line else [at % self.scale for at in points]

    def free_keypoints(self) -> list[int]:
        taken = self.taken()
        return [at for at in self.keypoints() if at not in taken]

    def key_intervals(self) -> list[Interval]:
        """The intervals that run from one keypoint to the next."""
        keys = set(self.keypoints())
        return [
            each
            for each in self.intervals()
            if each.length and each.first.at in keys and each.second.at in keys
        ]

    def lead(self, color: Color) -> int:
        """By how much a side's share exceeds the other's as the board stands."""
        lead = 0
        for each in self.intervals():
            if each.border:
                parts = (each.first, self.scale - each.start), (each.second, each.second.at)
                lead += sum(part if mark.color == color else -part for mark, part in parts)
            elif each.color is not None:
                lead += each.length if each.color == color else -each.length
        return lead

    def _units(self) -> tuple[int, int]:
        scale = lcm(2 * self.denominator, self._lattice or 1)
        return scale, scale // self._lattice if self._lattice else 1

    def _mark(self, position: Fraction, color: Color) -> Mark:
        return Mark(self.offset(position), side_of(position), color)
