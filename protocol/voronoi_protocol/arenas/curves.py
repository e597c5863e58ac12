"""The circle and the line."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm

from ..errors import IllegalMove
from ..numerals import brief
from ..positions import Beside, side_of
from .arena import Arena
from .curve_pictures import on_circle, on_line, shapes

_Mark = tuple[int, int, bool]  # offset over the common denominator, side, is white


class _Curve(Arena):
    """The interval from 0 to 1. The circle and the line differ only at its ends."""

    def admit(self, position: Fraction) -> Fraction:
        top, bottom = position.as_integer_ratio()
        if 0 < top < bottom:
            return position
        if top in (0, bottom):
            return self._admit_end(position)
        raise IllegalMove(
            "outside_arena", f"{brief(position)} is outside the arena: positions run from 0 to 1."
        )

    def shares(
        self, white: Sequence[Fraction], black: Sequence[Fraction]
    ) -> tuple[Fraction, Fraction]:
        points = [
            (*point.as_integer_ratio(), side_of(point), is_white)
            for own, is_white in ((white, True), (black, False))
            for point in own
        ]
        if not points:
            return Fraction(0), Fraction(0)
        length = lcm(*(point[1] for point in points))
        marks = sorted((top * (length // bottom), s, w) for top, bottom, s, w in points)
        # Each end of a gap owns half of it, so counting in halves keeps to integers.
        halves = sum((b[0] - a[0]) * (a[2] + b[2]) for a, b in pairwise(marks))
        halves += self._white_halves_at_ends(marks[0], marks[-1], length)
        return Fraction(halves, 2 * length), Fraction(2 * length - halves, 2 * length)

    @abstractmethod
    def _admit_end(self, position: Fraction) -> Fraction: ...

    @abstractmethod
    def _white_halves_at_ends(self, first: _Mark, last: _Mark, length: int) -> int: ...


class Circle(_Curve):
    picture_height = 390

    def shapes(
        self, moves: Sequence[Sequence[Fraction]], ticks: Sequence[Fraction]
    ) -> Iterable[str]:
        return shapes(moves, ticks, on_circle, wraps=True)

    def room(self, grid: int) -> int:
        return grid

    def _admit_end(self, position: Fraction) -> Fraction:
        side = side_of(position)
        return Beside(Fraction(0), side) if side else Fraction(0)

    def _white_halves_at_ends(self, first: _Mark, last: _Mark, length: int) -> int:
        return (length - last[0] + first[0]) * (first[2] + last[2])


class Line(_Curve):
    opens_singly = True
    picture_height = 170

    def shapes(
        self, moves: Sequence[Sequence[Fraction]], ticks: Sequence[Fraction]
    ) -> Iterable[str]:
        return shapes(moves, ticks, on_line, wraps=False)

    def room(self, grid: int) -> int:
        return grid + 1

    def _admit_end(self, position: Fraction) -> Fraction:
        if side_of(position) == (1 if position.numerator else -1):
            raise IllegalMove("outside_arena", f"{position} is off the end of the line.")
        return position

    def _white_halves_at_ends(self, first: _Mark, last: _Mark, length: int) -> int:
        return 2 * (first[0] * first[2] + (length - last[0]) * last[2])
