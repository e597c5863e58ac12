"""A search that tries only likely points, and estimates the rest of the game past its horizon."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import lcm
from random import Random

from voronoi_protocol import BLACK, WHITE, Game

from ..errors import TooLarge
from .alpha_beta import AlphaBeta, Step
from .board import Board
from .gains import closest_points, gain_at, greedy_lead
from .packing import PackedArena, Row
from .search_state import SearchState

_MOST_DEPTH = 12  # points
_ROOT_WIDTH, _WIDTH = 40, 10  # candidate points at the root, and at every other search node


class Lookahead(AlphaBeta):
    """An iterative-deepening search from a game whose mover has `placed` the start of a batch.

    Off a grid, each point may play closer than all points before it.
    """

    def __init__(
        self,
        game: Game,
        placed: Sequence[Fraction],
        nodes: int = 0,
        is_late: Callable[[], bool] = lambda: False,
    ) -> None:
        rules = game.rules
        self._depth = depth = min(_MOST_DEPTH, game.left(WHITE) + game.left(BLACK))
        # All the steps of one fineness together come to less than one step of the coarser.
        fineness = 1 if rules.grid else 10 ** len(str(4 * rules.n))
        self._distances: list[int] = [fineness ** (depth - level) for level in range(depth + 1)]
        denominator = lcm(game.denominator, *(point.denominator for point in placed))
        arena = PackedArena(rules, rules.grid or denominator * fineness ** (depth + 1))
        super().__init__(arena, arena.pack_game(game, placed), nodes, is_late)
        board = Board(game)
        self._keys = [arena.pack(at * arena.scale // board.scale, 0) for at in board.keypoints()]
        self._horizon, self._has_reached_horizon = 0, False

    def best_steps(self, state: SearchState, rng: Random) -> list[Step]:
        """Search for the mover's next point, and return the best choices, each with its next state.

        That is the best one alone if it wins, else all that tie, else all of them, best first. They
        come from the deepest search that the node and time limits allow: none if no search
        finishes.
        """
        steps = self.steps(self.root, state)
        rng.shuffle(steps)  # the first of equals is kept
        found: list[Step] = []
        with suppress(TooLarge):
            for _ in self.deepen():
                best, values = -self.infinity, {}
                for step in steps:
                    # Below a tie by one, so that another tie differs from a loss.
                    low = best or -1
                    values[step] = self.step_value(self.root, state, step, low, self.infinity)
                    if values[step] > max(best, 0):
                        found = [step]
                    best = max(best, values[step])
                steps.sort(key=lambda step: -values[step])
                if best <= 0:
                    found = [step for step in steps if best < 0 or values[step] == 0]
        return found

    def best_step(self, state: SearchState) -> tuple[int, Step] | None:
        """Search for the mover's next point. Return the estimated lead, and the point and state.

        The deepest search that the node and time limits allow counts. Return None if none finishes.
        """
        found = None
        with suppress(TooLarge):
            for _ in self.deepen():
                lead = self.value(self.root, state, -self.infinity, self.infinity)
                found = lead, self._best_steps[self.root, state]
        return found

    def deepen(self) -> Iterator[None]:
        """Drive iterative deepening: raise the search's depth limit by one point at each yield.

        Stop at the greatest depth, or once the caller's search no longer reaches the limit.
        """
        for depth in range(1, self._depth + 1):
            self._horizon, self._has_reached_horizon = len(self.root) + depth, False
            self._bounds.clear()  # they depend on the horizon; the best steps stay, to try first
            yield
            if not self._has_reached_horizon:
                return

    def least_distance(self, row: Row) -> int:
        """Return how close the search lets the next point be to others, in its integer units."""
        return self._distances[len(row) - len(self.root)]

    def estimate(self, row: Row, state: SearchState) -> int | None:
        """Estimate Black's final lead by greedy play at the depth limit. Return None before it."""
        if len(row) < self._horizon:
            return None
        self._has_reached_horizon = True
        return greedy_lead(self.arena, row, state.movers)

    def candidate_points(self, row: Row, mover: int) -> list[int]:
        """Return the points for the search to try next, packed as integers, most promising first.

        They are chosen from the paper's evenly spaced keypoints, and a few places between each two
        neighbouring points.
        """
        taken, worth = {point >> 3 for point in row}, self.arena.scale // len(self._keys)
        ranks = {key | mover: worth for key in self._keys if key >> 3 not in taken}
        for rank, point in self._ranked_gap_points(row, mover) if row else ():
            if rank > ranks.get(point, -1):
                ranks[point] = rank
        width = _ROOT_WIDTH if row == self.root else _WIDTH
        return sorted(ranks, key=ranks.__getitem__, reverse=True)[:width]

    def _ranked_gap_points(self, row: Row, mover: int) -> Iterator[tuple[int, int]]:
        """Yield (priority, packed point) for moves worth trying between the points on the board.

        They lie right beside an opponent's point, midway between two points, or near an end of the
        line. A higher priority is more promising.
        """
        arena, step = self.arena, self.least_distance(row)
        inner, ends = arena.inner_and_end_gaps(row, mover)
        # The most that the opponent could gain, were the mover to pass.
        threat = max([0] + [(b >> 3) - (a >> 3) for a, b in ends if not (a ^ b) & 1])
        for a, b in inner:
            length, theirs = (b >> 3) - (a >> 3), (a & 1 != mover) + (b & 1 != mover)
            if theirs < 2 and length > threat:
                threat = length
            if length > step:
                middle = (a >> 3) + length // step // 2 * step
                yield length // (3 - theirs), arena.pack(middle, mover)
            for point in closest_points(arena, (a, b), mover, step) if theirs else ():
                yield length * 3 // 4 if theirs == 2 else length, point
        for gap, outermost, side in zip(ends, (row[0], row[-1]), (-1, 1), strict=False):
            room = ((gap[1] >> 3) - (gap[0] >> 3)) // 2
            for point in closest_points(arena, gap, mover, step):
                yield 2 * room, point
            # A third of the way in, a point leaves as much outside it as inside. Further in,
            # it offers nothing new until the end is worth more than the threat.
            for outside in (room // 3, threat // 2):
                if (distance := (room - outside) // step * step) >= step:
                    at = (outermost >> 3) + side * distance
                    yield gain_at(at, gap, mover) or room // 2, arena.pack(at, mover)
