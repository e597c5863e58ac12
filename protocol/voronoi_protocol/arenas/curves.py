"""The one-dimensional arenas: the circle and the line."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm

from ..errors import IllegalMove
from ..numerals import brief
from ..positions import Beside, side_of
from .arena import Arena
from .pictures import curve_shapes


class _Curve(Arena[Fraction]):
    """The interval from 0 to 1. If it `wraps`, its ends are joined, so that 1 is 0."""

    wraps: bool

    def room(self, grid: int) -> int:
        """Return the number of multiples of 1/`grid` on the curve. On the circle, 1 is 0."""
        return grid if self.wraps else grid + 1

    def admit(self, position: Fraction) -> Fraction:
        """Return a position as it is, but 1 as 0 on the circle. Refuse one that is outside."""
        top, bottom = position.as_integer_ratio()
        if 0 < top < bottom:
            return position
        if top not in (0, bottom):
            why = "is outside the arena: positions run from 0 to 1"
            raise IllegalMove("outside_arena", f"{brief(position)} {why}.")
        side = side_of(position)
        if self.wraps:
            return Beside(Fraction(0), side) if side else Fraction(0)
        if side == (1 if top else -1):
            raise IllegalMove("outside_arena", f"{position} is off the end of the line.")
        return position

    def shares(
        self, white: Sequence[Fraction], black: Sequence[Fraction]
    ) -> tuple[Fraction, Fraction]:
        """Return the exact lengths of the curve that are nearest to White's and Black's points."""
        points = [*white, *black]
        if not points:
            return Fraction(0), Fraction(0)
        ratios = list(map(Fraction.as_integer_ratio, points))
        length = lcm(*[bottom for _, bottom in ratios])
        offsets = [top * (length // bottom) for top, bottom in ratios]
        are_white = [True] * len(white) + [False] * len(black)
        in_order = sorted(zip(offsets, map(side_of, points), are_white, strict=True))
        (first, _, first_is_white), (last, _, last_is_white) = in_order[0], in_order[-1]
        # Each end of a gap owns half of it, so counting White's share in halves keeps to integers.
        if self.wraps:
            halves = (length - last + first) * (first_is_white + last_is_white)
        else:
            halves = 2 * (first * first_is_white + (length - last) * last_is_white)
        for (start, _, start_is_white), (end, _, end_is_white) in pairwise(in_order):
            halves += (end - start) * (start_is_white + end_is_white)
        share = Fraction(halves, 2 * length)
        return share, 1 - share

    def shapes(
        self, moves: Sequence[Sequence[Fraction]], ticks: Sequence[Fraction]
    ) -> Iterable[str]:
        """Return the SVG elements of the curve, with each side's territory, points and `ticks`."""
        return curve_shapes(moves, ticks, wraps=self.wraps)


class Circle(_Curve):
    wraps = True
    picture_height = 390


class Line(_Curve):
    wraps = False
    opens_singly = True
    picture_height = 170
