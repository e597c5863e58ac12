"""Choosing among equally good moves by how often each wins against a greedy opponent.

Most positions are decided long before the end, so best play alone scores little more than an
opponent who just takes the largest gain. But that opponent does not look at what a break leaves.
"""

from contextlib import suppress
from statistics import fmean

from ..errors import TooLarge
from .alpha_beta import Step
from .gains import final_lead, largest_gains
from .lookahead import Lookahead
from .packing import Row, with_point
from .search_state import SearchState


class TrapSearch(Lookahead):
    """An expectimax search against an opponent who plays any point with the largest gain."""

    def best_trap(self, state: SearchState, steps: list[Step]) -> Step:
        """Return the next point, among `steps`, that is likeliest to beat a greedy opponent."""
        choice, side = steps[0], state.is_black
        with suppress(TooLarge):
            for _ in self.deepen():
                chances = [self._chance(with_point(self.root, p), s, side) for p, s in steps]
                choice = steps[chances.index(max(chances))]
        return choice

    def _chance(self, row: Row, state: SearchState, side: int) -> float:
        """Return the chance that `side` (1 for Black) beats a greedy opponent. Ties count half."""
        self.spend_nodes()
        size = state.last_batch_size
        lead = final_lead(self.arena, row, size) if size else self.estimate(row, state)
        if lead is not None:
            return float((lead > 0) == side) if lead else 0.5
        after = state.successors[0]
        if state.is_black != side:
            replies = self._greedy_points(row, state.is_black)
            return fmean([self._chance(with_point(row, point), after, side) for point in replies])
        best = 0.0
        for point in self.candidate_points(row, side):
            best = max(best, self._chance(with_point(row, point), after, side))
            if best == 1:
                break
        return best

    def _greedy_points(self, row: Row, mover: int) -> list[int]:
        """Return the points, packed as integers, that a greedy player might place next.

        That is the one that gains most at once, or three samples if a whole gap is equally good.
        """
        arena, step = self.arena, self.least_distance(row)
        inner, ends = arena.inner_and_end_gaps(row, mover)
        gain, places = largest_gains(arena, ends + inner, mover, step, may_touch=False)
        if not gain:
            return self.candidate_points(row, mover)[:1]
        (a, b), offsets, _ = places[0]
        if (a ^ b) & 1:
            return [arena.pack(offsets[0], mover)]
        count = (offsets[-1] - offsets[0]) // step + 1
        return [arena.pack(offsets[count * sixths // 6], mover) for sixths in (1, 3, 5)]
