"""A board packed for fast search: a sorted tuple with one integer for each point.

A packed point is `offset << 3 | (side + 1) << 1 | is_black`, so points sort into their order along
the arena. Its offset is its position in whole units, and its side is −1 or 1 if it touches another
point from that side. A `mover` is 1 for Black and 0 for White, like a point's lowest bit.
"""

from bisect import bisect
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from voronoi_protocol import Beside, Game, Rules, side_of

Row = tuple[int, ...]
"""A board's packed points, in order."""

Gap = tuple[int, int]
"""Two neighbouring packed points, the lower first."""

PLAIN = 2
"""The side bits of a point that touches nothing."""


class PackedArena:
    """A circle or a line that is `scale` units long, on which points are packed into integers."""

    def __init__(self, rules: Rules, scale: int) -> None:
        self.scale = scale
        self.is_line = rules.arena == "line"
        self.allows_touching = rules.touching
        self.touchable = PLAIN if rules.touching else -1
        """The side bits, `point & 6`, of any point that the opponent may touch."""

    def pack_game(self, game: Game, placed: Sequence[Fraction] = ()) -> Row:
        """Encode a game's points as a sorted tuple of integers, for fast search.

        `placed` adds the points that the mover has chosen so far of an unfinished batch.
        """
        owned = (0, game.white), (1, game.black), (game.ply % 2, placed)
        points = [
            self.pack(at.numerator * (self.scale // at.denominator), is_black) + 2 * side_of(at)
            for is_black, positions in owned
            for at in positions
        ]
        return tuple(sorted(points))

    def pack(self, offset: int, is_black: int) -> int:
        """Encode a point's position and colour as one integer. On the circle, `offset` wraps."""
        return (offset if self.is_line else offset % self.scale) << 3 | PLAIN | is_black

    def position(self, point: int) -> Fraction:
        """Decode the exact position from a point that is packed as an integer."""
        at, side = Fraction(point >> 3, self.scale), (point >> 1 & 3) - 1
        return Beside(at, side) if side else at

    def gaps(self, row: Row, mover: int) -> Iterator[Gap]:
        """Return each two neighbouring points of the board `row`, in order along the arena.

        On the circle, the first gap runs across 0 from a negative offset. Each end of the line is a
        gap from the outermost point to its mirror image in that end, which counts as the mover's. A
        point then gains there just what it would in any other gap.
        """
        if not self.is_line:
            return pairwise((row[-1] - (self.scale << 3), *row))
        left, right = -(row[0] >> 3), 2 * self.scale - (row[-1] >> 3)
        return pairwise((left << 3 | mover, *row, right << 3 | mover))

    def inner_and_end_gaps(self, row: Row, mover: int) -> tuple[list[Gap], list[Gap]]:
        """Return the gaps between neighbouring points, and apart from them the line's two ends.

        On the circle the second list is empty.
        """
        gaps = list(self.gaps(row, mover))
        return gaps, [gaps.pop(0), gaps.pop()] if self.is_line else []

    def gaps_border_last(self, row: Row, mover: int) -> list[Gap]:
        """Return the gaps between neighbouring points, with those across 0 or at the ends last.

        This is the order of `Board.intervals`, which breaks ties between equally good gaps.
        """
        inner, ends = self.inner_and_end_gaps(row, mover)
        return inner + ends if ends else inner[1:] + inner[:1]

    def offsets_inside(self, gap: Gap, step: int = 1) -> range:
        """Return the multiples of `step` that lie strictly inside a gap, and on the arena."""
        low, high = gap[0] >> 3, gap[1] >> 3
        if self.is_line:
            low, high = -1 if low < 0 else low, self.scale + 1 if high > self.scale else high
        return range(low - low % step + step, high, step)


def with_point(row: Row, point: int) -> Row:
    """Return a copy of a board's sorted tuple of points, with one more inserted in order."""
    index = bisect(row, point)
    return (*row[:index], point, *row[index:])
