"""The circle and the line."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import gcd, lcm
from typing import Any

from ..colors import Color, opponent
from ..errors import IllegalMove, InvalidRules
from ..numerals import brief
from ..positions import MAX_DIGITS, Beside, parse_position, side_of
from .arena import Arena, ArenaRules, Spot, occupied, repeated
from .curve_pictures import on_circle, on_line, shapes

GROWTH_LIMIT = 10**18
"""The most that one point may multiply the board's common denominator by."""

_SMALL = 8**MAX_DIGITS >> 60  # the next point of a board below this needs no more digits

_Mark = tuple[int, int, bool]  # offset over the common denominator, side, is white


class _Curve(Arena[Fraction]):
    """The interval from 0 to 1. The circle and the line differ only at its ends."""

    def settle(self, rules: ArenaRules) -> dict[str, Any]:
        if rules.spacing is not None:
            raise InvalidRules(f"The {rules.arena} has no spacing: that is a rule of the square.")
        if rules.grid and (room := self.room(rules.grid)) < 2 * rules.n:
            raise InvalidRules(
                f"A grid of {rules.grid} on the {rules.arena} has room for {room} of the "
                f"{2 * rules.n} points: use at least {rules.grid + 2 * rules.n - room}."
            )
        return {}

    def read(self, value: object, rules: ArenaRules, digits: int = MAX_DIGITS) -> Fraction:
        position = parse_position(value, grid=rules.grid, max_digits=digits)
        top, bottom = position.as_integer_ratio()
        if 0 < top < bottom:
            return position
        if top in (0, bottom):
            return self._admit_end(position)
        raise IllegalMove(
            "outside_arena", f"{brief(position)} is outside the arena: positions run from 0 to 1."
        )

    def place(
        self,
        values: Iterable[object],
        rules: ArenaRules,
        mover: Color,
        owners: Mapping[Spot, Color],
        scale: int,
    ) -> tuple[dict[Spot, Fraction], int]:
        points: dict[Spot, Fraction] = {}
        for value in values:
            digits = MAX_DIGITS if scale < _SMALL else scale.bit_length() // 3 + 20
            point = self.read(value, rules, digits)
            top, bottom = point.as_integer_ratio()
            spot = top, bottom, side_of(point)
            if rules.grid and rules.grid % bottom:
                raise _off_grid(point, rules.grid)
            if spot[2]:
                _check_touch(point, rules, mover, owners.get((top, bottom, 0)))
            if spot in owners:
                raise occupied(point, owners[spot])
            if spot in points:
                raise repeated(point)
            if scale % bottom:
                scale *= _growth(point, scale)
            points[spot] = point
        return points, scale

    def random_position(
        self, rules: ArenaRules, taken: Collection[Fraction], below: Callable[[int], int]
    ) -> Fraction:
        """A short decimal, or a point of the grid."""
        steps = rules.grid or 10 ** len(str(100 * rules.n))
        while (position := Fraction(below(steps), steps)) in taken:
            if len(taken) >= steps and (end := self._admit_end(Fraction(1))) not in taken:
                return end
        return position

    def shares(
        self, white: Sequence[Fraction], black: Sequence[Fraction]
    ) -> tuple[Fraction, Fraction]:
        points = [*white, *black]
        if not points:
            return Fraction(0), Fraction(0)
        ratios = list(map(Fraction.as_integer_ratio, points))
        length = lcm(*[bottom for _, bottom in ratios])
        offsets = [top * (length // bottom) for top, bottom in ratios]
        are_white = [True] * len(white) + [False] * len(black)
        marks = sorted(zip(offsets, map(side_of, points), are_white, strict=True))
        # Each end of a gap owns half of it, so counting in halves keeps to integers.
        halves = self._white_halves_at_ends(marks[0], marks[-1], length)
        for (start, _, first), (end, _, second) in pairwise(marks):
            halves += (end - start) * (first + second)
        share = Fraction(halves, 2 * length)
        return share, 1 - share

    @abstractmethod
    def _admit_end(self, position: Fraction) -> Fraction: ...

    @abstractmethod
    def _white_halves_at_ends(self, first: _Mark, last: _Mark, length: int) -> int: ...


class Circle(_Curve):
    opening = "short"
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
    opening = "single"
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


def _check_touch(point: Fraction, rules: ArenaRules, mover: Color, touched: Color | None) -> None:
    if not rules.touching:
        raise IllegalMove(
            "bad_touch", f"These rules have no touching: write {brief(point)} with no side."
        )
    if touched != opponent(mover):
        raise IllegalMove(
            "bad_touch",
            f"{brief(point)} has a side, so it must touch a plain point of "
            f"{opponent(mover).title()}'s, and there is none there.",
        )


def _growth(point: Fraction, scale: int) -> int:
    factor = point.denominator // gcd(scale, point.denominator)
    if factor > GROWTH_LIMIT:
        raise IllegalMove(
            "too_fine",
            f"{brief(point)} is too fine: a point may multiply the board's common denominator "
            "by at most 10^18. A decimal of up to 18 places, or a midpoint, is always legal.",
        )
    return factor


def _off_grid(point: Fraction, grid: int) -> IllegalMove:
    below = Fraction(point.numerator * grid // point.denominator, grid)
    return IllegalMove(
        "off_grid",
        f"{brief(point)} is not a multiple of 1/{grid}: "
        f"the nearest are {below} and {below + Fraction(1, grid)}.",
    )
