"""Positions packed for searching: a sorted tuple with one integer for each point.

A point is `offset << 3 | (side + 1) << 1 | is_black`, so points sort into their order along the
arena. A lead is Black's share less White's, in the same units as the offsets.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from voronoi_protocol import Beside, Game, side_of

Row = tuple[int, ...]

PLAIN = 2
"""The side bits of a point that touches nothing."""


class PackedArena:
    """An arena `scale` units long, on which the least distance between plain points is 1."""

    def __init__(self, game: Game, scale: int, placed: Sequence[Fraction] = ()) -> None:
        self.scale = scale
        self.is_line = game.rules.arena == "line"
        self._touchable = PLAIN if game.rules.touching else -1
        owned = (0, game.white), (1, game.black), (game.ply % 2, placed)
        self.start: Row = tuple(
            sorted(self.pack(point, is_black) for is_black, points in owned for point in points)
        )
        """The game's points, and those that the mover has `placed` of an unfinished batch."""

    def pack(self, position: Fraction, is_black: int) -> int:
        offset = position.numerator * (self.scale // position.denominator)
        return offset << 3 | (side_of(position) + 1) << 1 | is_black

    def position(self, point: int) -> Fraction:
        at, side = Fraction(point >> 3, self.scale), (point >> 1 & 3) - 1
        return Beside(at, side) if side else at

    def plain(self, offset: int, is_black: int) -> int:
        """The packed point at an offset. On the circle, offsets wrap around."""
        return (offset if self.is_line else offset % self.scale) << 3 | PLAIN | is_black

    def can_touch(self, point: int) -> bool:
        return point & 6 == self._touchable

    def touch(self, point: int, side: int) -> int:
        """The opponent's point on one side of `point`."""
        return self.plain(point >> 3, 1 - (point & 1)) + 2 * side

    def gaps(self, row: Row) -> Iterator[tuple[int, int]]:
        """Each pair of neighbours, but for the border. The circle's first starts below 0."""
        if self.is_line:
            return pairwise(row)
        return pairwise((row[-1] - (self.scale << 3), *row))

    def ends(self, row: Row) -> tuple[tuple[int, int, int], ...]:
        """Each outermost point of the line, the side that its end is on, and how far that is."""
        if not self.is_line:
            return ()
        return (row[0], -1, row[0] >> 3), (row[-1], 1, self.scale - (row[-1] >> 3))

    def final_lead(self, row: Row, size: int) -> int:
        """Black's lead after her best last batch: `best_last_batch` without the points."""
        touchable, lead, gains = self._touchable, 0, [0]
        for point, _, room in self.ends(row):
            if point & 1:
                lead += room
            elif room:
                lead -= room
                gains.append(2 * room - (point & 6 != touchable))
        for a, b in self.gaps(row):
            length = (b >> 3) - (a >> 3)
            if a & b & 1:
                lead += length
            elif not length:
                continue
            elif (a | b) & 1:
                gains.append(length - ((b if a & 1 else a) & 6 != touchable))
            else:
                lead -= length
                steps = (a & 6 != touchable) + (b & 6 != touchable)
                if steps <= length:
                    gains += length, length - steps
        return lead + (max(gains) if size == 1 else sum(sorted(gains)[-size:]))
