"""The exact value of a small game on a grid, by exhaustive search."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from voronoi_protocol import BLACK, WHITE, Color, Game

from ..errors import CannotAnalyse, TooLarge
from ..json_form import by_color, to_json
from .alpha_beta import Tree, never, with_point
from .board import Board
from .last_batch import best_last_batch
from .packing import PackedArena, Row
from .search_state import Turn

_MOST_POINTS = 200  # left to place; each is a few frames of Python's stack
_MOST_POSITIONS = 10_000


@dataclass(frozen=True, slots=True)
class Solution:
    """White's and Black's shares under best play, and a batch for the mover that keeps them."""

    score: tuple[Fraction, Fraction]
    batch: tuple[Fraction, ...]

    @property
    def winner(self) -> Color | None:
        white, black = self.score
        return None if white == black else WHITE if white > black else BLACK

    def to_dict(self) -> dict[str, Any]:
        return {"score": by_color(self.score), "winner": self.winner, "batch": to_json(self.batch)}


def solve(game: Game, nodes: int = 5_000_000, is_late: Callable[[], bool] = never) -> Solution:
    """Best play from any position on a grid, under any batches.

    It gives up with `TooLarge` after `nodes` positions, or once `is_late()` is true.
    """
    if game.turn is None:
        return Solution(game.score(), ())
    if game.rules.grid and not game.left(WHITE):
        last = best_last_batch(game)
        return Solution((1 - last.share, last.share), last.points)
    tree = GridTree(game, nodes, is_late)
    value = tree.result() and tree.lead()
    black = tree.black_share(value, tree.turn)
    return Solution((1 - black, black), tree.batch_worth(value))


class GridTree(Tree):
    """Tries every legal point."""

    def __init__(self, game: Game, nodes: int, is_late: Callable[[], bool] = never) -> None:
        grid = game.rules.grid
        if not grid:
            raise CannotAnalyse("Only a game on a grid can be solved: others have endless moves.")
        if grid > _MOST_POSITIONS or game.left(WHITE) + game.left(BLACK) > _MOST_POINTS:
            raise TooLarge(
                f"The solver takes grids up to {_MOST_POSITIONS} and {_MOST_POINTS} points to play."
            )
        board = Board(game)
        super().__init__(PackedArena(game, grid), nodes, is_late)
        self.turn = Turn.of(game)
        keys = [at // board.step for at in board.keypoints()]
        self._keys = dict.fromkeys(keys, 2 * grid)
        if board.is_line:
            self._keys[keys[0]] = self._keys[keys[-1]] = 3 * grid

    def result(self) -> int:
        """1, 0 or −1 for the side to move. A narrow window proves this far sooner than the lead."""
        value = self.value(self.arena.start, self.turn, -1, 1)
        return (value > 0) - (value < 0)

    def lead(self) -> int:
        most = self.arena.scale + 1
        return self.value(self.arena.start, self.turn, -most, most)

    def winning_points(self) -> Iterator[Fraction]:
        """Each single point with which the side to move wins."""
        row = self.arena.start
        for step in self.steps(row, self.turn):
            if self.value_of(row, self.turn, step, 0, 1) > 0:
                yield self.arena.position(step[0])

    def batch_worth(self, value: int) -> tuple[Fraction, ...]:
        """A batch that leads by at least `value`, which the side to move is known to get."""
        row, turn, batch = self.arena.start, self.turn, []
        while turn.ply == self.turn.ply:
            point, turn = next(
                step
                for step in self.steps(row, turn)
                if self.value_of(row, turn, step, value - 1, value) >= value
            )
            row = with_point(row, point)
            batch.append(self.arena.position(point))
        return tuple(batch)

    def points(self, row: Row, turn: Turn) -> list[int]:
        """Keypoints first, then by what a point gains at once, then the most central."""
        arena, mover = self.arena, turn.is_black
        if not row:  # every other opening is a rotation or a reflection of one of these
            half = range(arena.scale // 2 + 1 if arena.is_line else 1)
            return [arena.plain(at, mover) for at in sorted(half, key=self._keys.__contains__)][
                ::-1
            ]
        keys = self._keys
        ranked: list[tuple[int, int, int]] = []
        for outer, side, room in arena.ends(row):
            theirs = outer & 1 != mover
            for step in range(1, room + 1):
                at = (outer >> 3) + side * step
                gain = keys.get(at) or theirs * (2 * room - step)
                ranked.append((gain, 0, arena.plain(at, mover)))
            if theirs and room and arena.can_touch(outer):
                ranked.append((2 * room, 0, arena.touch(outer, side)))
        for a, b in arena.gaps(row):
            start, end, first, second = a >> 3, b >> 3, a & 1 != mover, b & 1 != mover
            for at in range(start + 1, end):
                point = arena.plain(at, mover)
                gain = keys.get(point >> 3) or first * (end - at) + second * (at - start)
                ranked.append((gain, min(at - start, end - at), point))
            for point, side, theirs in ((a, 1, first), (b, -1, second)):
                if theirs and end > start and arena.can_touch(point):
                    ranked.append((end - start, 0, arena.touch(point, side)))
        ranked.sort(reverse=True)
        return [point for _, _, point in ranked]
