"""Choosing among moves that best play cannot tell apart, by how often they win against greed.

Most positions are decided long before the end, so best play alone scores little more than an
opponent who just takes the largest gain. But that opponent does not look at what a break leaves.
"""

from contextlib import suppress
from statistics import fmean

from ..errors import TooLarge
from .alpha_beta import Step, with_point
from .lookahead import Lookahead
from .packing import Row
from .search_state import Turn


class Traps(Lookahead):
    """Expectimax: the opponent takes the largest gain, and breaks an interval anywhere."""

    def best_trap(self, turn: Turn, steps: list[Step]) -> Step:
        """The step with the best chances, and the first of them if several have."""
        choice, row = steps[0], self.arena.start
        with suppress(TooLarge):
            for _ in self.deepening():
                chances = [self._chance(with_point(row, p), t, turn.is_black) for p, t in steps]
                choice = steps[chances.index(max(chances))]
        return choice

    def _chance(self, row: Row, turn: Turn, trapper: int) -> float:
        """The points that the trapper can expect: 1 for a win and a half for a tie."""
        self.spend()
        size = turn.last_batch
        lead = self.arena.final_lead(row, size) if size else self.estimate(row, turn)
        if lead is not None:
            return float((lead > 0) == trapper) if lead else 0.5
        after = turn.after[0]
        if turn.is_black != trapper:
            replies = self._greedy_points(row, turn)
            return fmean([self._chance(with_point(row, p), after, trapper) for p in replies])
        best = 0.0
        for point in self.points(row, turn):
            best = max(best, self._chance(with_point(row, point), after, trapper))
            if best == 1:
                break
        return best

    def _greedy_points(self, row: Row, turn: Turn) -> list[int]:
        """A sample of the points that gain most."""
        arena, mover, hair = self.arena, turn.is_black, self.hair(row)
        most, points = 0, []
        for outer, side, room in arena.ends(row):
            if outer & 1 != mover and room >= hair and 2 * room - hair > most:
                most, points = 2 * room - hair, [arena.plain((outer >> 3) + side * hair, mover)]
        for a, b in arena.gaps(row):
            start, length = a >> 3, (b >> 3) - (a >> 3)
            first, second = a & 1 != mover, b & 1 != mover
            if length <= max(most, hair):
                continue
            if first and second:
                inside = [1 + (length // hair - 1) * sixths // 6 for sixths in (1, 3, 5)]
                most, points = length, [arena.plain(start + i * hair, mover) for i in inside]
            elif (first or second) and length - hair > most:
                at = start + (hair if first else length - hair)
                most, points = length - hair, [arena.plain(at, mover)]
        return points or self.points(row, turn)[:1]
