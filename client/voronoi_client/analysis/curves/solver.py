"""The exact value of a small game on a grid, by exhaustive search."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from voronoi_protocol import BLACK, WHITE, Color, Game

from ..errors import CannotAnalyse, TooLarge
from ..json_form import json_fields
from .alpha_beta import AlphaBeta
from .board import Board
from .gains import closest_points, gain_at
from .last_batch import best_last_batch
from .packing import PLAIN, PackedArena, Row, with_point
from .search_state import SearchState

_MOST_POINTS = 200  # left to place; each is a few frames of Python's stack
_LARGEST_GRID = 10_000


@dataclass(frozen=True, slots=True)
class Solution:
    """White's and Black's shares under best play, and a batch for the mover that keeps them."""

    score: tuple[Fraction, Fraction]
    batch: tuple[Fraction, ...]

    @property
    def winner(self) -> Color | None:
        """The side that wins under best play, or None for a tie."""
        white, black = self.score
        return None if white == black else WHITE if white > black else BLACK

    def to_dict(self) -> dict[str, Any]:
        return json_fields(self, "score", "winner", "batch")


def solve(
    game: Game, nodes: int = 5_000_000, is_late: Callable[[], bool] = lambda: False
) -> Solution:
    """Return the shares under best play, and a best batch, for a circle or a line with a grid.

    Raise `TooLarge` after `nodes` search nodes, or once `is_late()` is true.
    """
    if game.turn is None:
        return Solution(game.score(), ())
    if game.rules.grid and not game.left(WHITE):
        last = best_last_batch(game)
        return Solution((1 - last.share, last.share), last.points)
    solver = Solver(game, nodes, is_late)
    value = solver.result() and solver.lead()
    black = solver.black_share(value, solver.state)
    return Solution((1 - black, black), solver.batch_with_lead(value))


class Solver(AlphaBeta):
    """An exact search, which tries every legal point of the grid."""

    def __init__(self, game: Game, nodes: int, is_late: Callable[[], bool] = lambda: False) -> None:
        grid = game.rules.grid
        if not grid:
            raise CannotAnalyse("Only a game on a grid can be solved: others have endless moves.")
        if grid > _LARGEST_GRID or game.left(WHITE) + game.left(BLACK) > _MOST_POINTS:
            raise TooLarge(
                f"The solver takes grids up to {_LARGEST_GRID} and {_MOST_POINTS} points to play."
            )
        board, arena = Board(game), PackedArena(game.rules, grid)
        super().__init__(arena, arena.pack_game(game), nodes, is_late)
        self.state = SearchState.of(game)
        keys = [at // board.step for at in board.keypoints()]
        self._keypoint_ranks = dict.fromkeys(keys, 2 * grid)
        if board.is_line:
            self._keypoint_ranks[keys[0]] = self._keypoint_ranks[keys[-1]] = 3 * grid

    def result(self) -> int:
        """Return 1, 0 or −1 if the side to move wins, ties or loses: far cheaper than `lead`."""
        value = self.value(self.root, self.state, -1, 1)
        return (value > 0) - (value < 0)

    def lead(self) -> int:
        """Return the mover's final share less the opponent's under best play, in grid steps."""
        return self.value(self.root, self.state, -self.infinity, self.infinity)

    def winning_points(self) -> Iterator[Fraction]:
        """Yield each single point with which the side to move wins."""
        for step in self.steps(self.root, self.state):
            if self.step_value(self.root, self.state, step, 0, 1) > 0:
                yield self.arena.position(step[0])

    def batch_with_lead(self, lead: int) -> tuple[Fraction, ...]:
        """Return a batch that gets the side to move at least `lead`. There must be one."""
        row, state, batch = self.root, self.state, []
        while state.ply == self.state.ply:
            point, state = next(
                step
                for step in self.steps(row, state)
                if self.step_value(row, state, step, lead - 1, lead) >= lead
            )
            row = with_point(row, point)
            batch.append(self.arena.position(point))
        return tuple(batch)

    def candidate_points(self, row: Row, mover: int) -> list[int]:
        """Return the legal next points, packed as integers, in the order to search them.

        The paper's evenly spaced keypoints come first, then the points that gain most at once, and
        among equals those furthest from their neighbours. Symmetric first moves are left out.
        """
        arena, keys, wrap = self.arena, self._keypoint_ranks, self.arena.scale + self.arena.is_line
        if not row:  # every other opening is a rotation or a reflection of one of these
            half = range(arena.scale // 2 + 1 if arena.is_line else 1)
            return [arena.pack(at, mover) for at in sorted(half, key=keys.__contains__)[::-1]]
        ranked: list[tuple[int, int, int]] = []
        for index, gap in enumerate(arena.gaps(row, mover)):
            start, end = gap[0] >> 3, gap[1] >> 3
            is_inner = 0 < index < len(row) or not arena.is_line
            for at in arena.offsets_inside(gap):
                point = at % wrap << 3 | PLAIN | mover  # `arena.pack`, inlined for speed
                depth = is_inner and (at - start if at - start < end - at else end - at)
                ranked.append((keys.get(point >> 3) or gain_at(at, gap, mover), depth, point))
            if arena.allows_touching:
                closest = closest_points(arena, gap, mover)
                ranked += [(end - start, 0, point) for point in closest if point & 6 != PLAIN]
        ranked.sort(reverse=True)
        return [point for _, _, point in ranked]
