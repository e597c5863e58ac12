"""A search that tries only likely points, and guesses the rest of the game past its horizon."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from heapq import heapify, heappop, heappush
from math import lcm
from random import Random

from voronoi_protocol import BLACK, WHITE, Game

from ..errors import TooLarge
from .alpha_beta import Step, Tree, never
from .board import Board
from .packing import PackedArena, Row
from .search_state import Turn

_DEEPEST = 12  # points
_ROOT_WIDTH = 40
_WIDTH = 10


class Lookahead(Tree):
    """Iterative deepening from a game in which the mover has `placed` the start of a batch.

    Off a grid, each point may play closer than all points before it.
    """

    def __init__(
        self,
        game: Game,
        nodes: int,
        is_late: Callable[[], bool] = never,
        placed: Sequence[Fraction] = (),
    ) -> None:
        rules = game.rules
        self._depth = min(_DEEPEST, game.left(WHITE) + game.left(BLACK))
        # All the steps of one fineness together come to less than one step of the coarser.
        fineness = 1 if rules.grid else 10 ** len(str(4 * rules.n))
        self._hairs: list[int] = [
            fineness ** (self._depth - level) for level in range(self._depth + 1)
        ]
        denominator = lcm(game.denominator, *(point.denominator for point in placed))
        scale = rules.grid or denominator * fineness ** (self._depth + 1)
        super().__init__(PackedArena(game, scale, placed), nodes, is_late)
        board = Board(game)
        self._keys = [at * scale // board.scale for at in board.keypoints()]
        self._horizon, self._guessed = 0, False
        self._orders: dict[Turn, list[int]] = {}

    def best_steps(self, turn: Turn, rng: Random) -> list[Step]:
        """The best step if it wins, or else all that have its result, the best first.

        They come from the deepest search that the budget allows: none, if it allows none.
        """
        row, most = self.arena.start, self.arena.scale + 1
        steps = self.steps(row, turn)
        rng.shuffle(steps)  # the first of equals is kept
        found: list[Step] = []
        with suppress(TooLarge):
            for _ in self.deepening():
                self.forget_values()
                best, values = -most, {}
                for step in steps:
                    # Below a tie by one, so that another tie is told from a loss.
                    values[step] = self.value_of(row, turn, step, best or -1, most)
                    if values[step] > max(best, 0):
                        found = [step]
                    best = max(best, values[step])
                steps.sort(key=lambda step: -values[step])
                if best <= 0:
                    found = [step for step in steps if best < 0 or values[step] == 0]
        return found

    def best_step(self, turn: Turn) -> tuple[int, Step] | None:
        """The mover's lead and a step that gets it, by the deepest search in the budget."""
        row, most, found = self.arena.start, self.arena.scale + 1, None
        with suppress(TooLarge):
            for _ in self.deepening():
                self.forget_values()
                found = self.value(row, turn, -most, most), self._best[row, turn]
        return found

    def deepening(self) -> Iterator[int]:
        """Move the horizon out a point at a time, until a search no longer reaches it."""
        for depth in range(1, self._depth + 1):
            self._horizon, self._guessed = len(self.arena.start) + depth, False
            yield depth
            if not self._guessed:
                return

    def hair(self, row: Row) -> int:
        """How close to another point the next one may be."""
        return self._hairs[len(row) - len(self.arena.start)]

    def points(self, row: Row, turn: Turn) -> list[int]:
        arena = self.arena
        taken = {point >> 3 for point in row}
        worth = arena.scale // len(self._keys)
        ranks = {arena.plain(at, turn.is_black): worth for at in self._keys if at not in taken}
        if row:
            for rank, point in self._candidates(row, turn.is_black, self.hair(row)):
                ranks[point] = max(rank, ranks.get(point, 0))
        width = _ROOT_WIDTH if row == arena.start else _WIDTH
        return sorted(ranks, key=ranks.__getitem__, reverse=True)[:width]

    def _candidates(self, row: Row, mover: int, hair: int) -> Iterator[tuple[int, int]]:
        """Points beside the opponent's, and those that split a gap so as to leave the least."""
        arena = self.arena
        # The most that the opponent could gain, were the mover to pass.
        threat = max((2 * room for end, _, room in arena.ends(row) if end & 1 == mover), default=0)
        for a, b in arena.gaps(row):
            start, length = a >> 3, (b >> 3) - (a >> 3)
            first, second = a & 1 != mover, b & 1 != mover
            if not (first and second):
                threat = max(threat, length)
            if length > hair:
                rank = length if first and second else length // (2 if first or second else 3)
                yield rank, arena.plain(start + length // hair // 2 * hair, mover)
            for point, side, theirs in ((a, 1, first), (b, -1, second)):
                if theirs:
                    rank = length * 3 // 4 if first and second else length
                    yield from self._beside(point, side, length > hair, length, rank, hair)
        for outer, side, room in arena.ends(row):
            theirs = outer & 1 != mover
            if theirs:
                yield from self._beside(outer, side, room >= hair, room, 2 * room, hair)
            # A third of the way in, a point leaves as much outside it as inside. Further in,
            # it offers nothing new until the end is worth more than the threat.
            for outside in (room // 3, threat // 2):
                if (step := (room - outside) // hair * hair) >= hair:
                    rank = 2 * room - step if theirs else room // 2
                    yield rank, arena.plain((outer >> 3) + side * step, mover)

    def _beside(
        self, point: int, side: int, fits: bool, room: int, rank: int, hair: int
    ) -> Iterator[tuple[int, int]]:
        if room and self.arena.can_touch(point):
            yield rank, self.arena.touch(point, side)
        elif fits:
            yield rank, self.arena.plain((point >> 3) + side * hair, 1 - (point & 1))

    def estimate(self, row: Row, turn: Turn) -> int | None:
        """Black's lead if each side takes the largest gain in turn, breaking in the middle."""
        if len(row) < self._horizon:
            return None
        self._guessed = True
        # White's gaps, Black's and the bichromatic ones, negated to put the largest on top.
        lead, gaps = 0, ([0], [0], [0])
        for outer, _, room in self.arena.ends(row):
            lead += room if outer & 1 else -room
            gaps[outer & 1].append(-2 * room)
        for a, b in self.arena.gaps(row):
            length = (b >> 3) - (a >> 3)
            if (a ^ b) & 1:
                gaps[2].append(-length)
            else:
                lead += length if a & 1 else -length
                gaps[a & 1].append(-length)
        for heap in gaps:
            heapify(heap)
        mixed = gaps[2]
        for mover in self._order(turn):
            theirs = gaps[1 - mover]
            if theirs[0] < mixed[0] or 0 > theirs[0] == mixed[0]:
                gain = heappop(theirs)
                heappush(mixed, gain // 2)
                heappush(mixed, gain // 2)
            elif mixed[0]:
                gain = heappop(mixed)
                heappush(gaps[mover], gain)
            else:
                continue
            lead += -gain if mover else gain
        # The ends of the line count twice, which overshoots on a nearly empty board.
        return max(-self.arena.scale, min(self.arena.scale, lead))

    def _order(self, turn: Turn) -> list[int]:
        """Who places each point from here on, if every batch is as small as it may be."""
        if turn not in self._orders:
            order, now = [], turn
            while not now.last_batch:
                order.append(now.is_black)
                now = now.after[0]
            self._orders[turn] = order + [1] * now.last_batch
        return self._orders[turn]
