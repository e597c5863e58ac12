"""The `search` bot, for where the theorems do not reach."""

import re
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import inf
from time import monotonic
from typing import Any

from voronoi_protocol import BLACK, WHITE, Game
from voronoi_protocol.arenas import CURVE_ARENAS
from voronoi_protocol.errors import quoted

from ..analysis import TooLarge, best_last_batch, solve
from ..analysis.curves.board import Board
from ..analysis.curves.lookahead import Lookahead
from ..analysis.curves.search_state import Turn
from ..analysis.curves.strategies.black import strategy_wins
from ..analysis.curves.strategies.white import white_is_safe
from ..analysis.curves.traps import Traps
from .errors import InvalidBot
from .greedy import greedy_point
from .keypoint import Keypoint
from .player import Player
from .square_search import searched_batch

_SOLVABLE_GRID, _SOLVABLE_POINTS = 64, 6


class Search(Keypoint):
    """Plays a strategy while it is proved to win or tie, and searches everywhere else.

    It looks at about `nodes` positions a move, and stops sooner if the game's clock is short.
    With no clock, `timer` is never read, so a seed fixes its moves.
    """

    options = ("nodes",)
    arenas = Player.arenas

    def __init__(
        self,
        seed: int | None = None,
        nodes: object = 30_000,
        timer: Callable[[], float] = monotonic,
    ) -> None:
        super().__init__(seed)
        self.nodes = _read_nodes(nodes)
        self._timer = timer

    def __call__(self, game: Game[Any], limit: Callable[[], float] = lambda: inf) -> list[Any]:
        """On a clock it also keeps within `limit()` seconds, which may change as it thinks."""
        if game.turn is None:
            return super().__call__(game)
        is_late = self._start_clock(game, limit)
        if game.rules.arena not in CURVE_ARENAS:
            return searched_batch(game, self.nodes, is_late, self.rng)
        if not game.left(WHITE):
            return list(best_last_batch(game).points)
        if game.turn == BLACK and strategy_wins(Board(game)):
            return super().__call__(game)
        if game.turn == WHITE and white_is_safe(game):
            safe = super().__call__(game)
            if game.left(WHITE) > 1:
                return safe
            # His last point can be judged exactly, so he risks nothing by looking for more.
            return min(safe, self._think(game, is_late), key=partial(_share_left_to_black, game))
        return self._think(game, is_late)

    def _start_clock(self, game: Game, limit: Callable[[], float]) -> Callable[[float], bool]:
        """A test for whether the time for so many points of this batch is up."""
        if game.time_left is None:
            return lambda points: False
        started, most = self._timer(), game.time_left / 2
        due = game.batch_sizes[0]
        each = most / game.left(game.turn or WHITE) + game.increment / 2 / due
        return lambda points: (
            self._timer() - started >= min(points * each, most, limit() * min(1, points / due))
        )

    def _think(self, game: Game, is_late: Callable[[float], bool]) -> list[Fraction]:
        color, least, nodes = game.turn or WHITE, game.batch_sizes[0], self.nodes
        points_left = game.left(WHITE) + game.left(BLACK)
        if 0 < (game.rules.grid or 0) <= _SOLVABLE_GRID and points_left <= _SOLVABLE_POINTS:
            nodes //= 2
            with suppress(TooLarge):
                return list(solve(game, nodes, partial(is_late, least / 2)).batch)
        board, turn = Board(game), Turn.of(game)
        batch: list[Fraction] = []
        while turn.ply == game.ply:
            # Each point beyond those that are due gets half as much as the one before.
            budget = nodes // least >> max(0, len(batch) + 1 - least)
            found = self._next_point(game, batch, turn, budget, is_late)
            point, turn = found or (greedy_point(board, color, self.rng), turn.after[0])
            board.place(point, color)
            batch.append(point)
        return batch

    def _next_point(
        self,
        game: Game,
        placed: list[Fraction],
        turn: Turn,
        nodes: int,
        is_late: Callable[[float], bool],
    ) -> tuple[Fraction, Turn] | None:
        """Half of the budget finds the best result, and half the best trap if that is no win."""
        half_time, full_time = (partial(is_late, len(placed) + part) for part in (0.5, 1))
        if full_time():
            return None
        tree = Lookahead(game, nodes // 2, half_time, placed)
        steps = tree.best_steps(turn, self.rng)
        if len(steps) > 1:
            steps = [Traps(game, nodes // 2, full_time, placed).best_trap(turn, steps)]
        return (tree.arena.position(steps[0][0]), steps[0][1]) if steps else None


def _share_left_to_black(game: Game, batch: list[Fraction]) -> Fraction:
    game = game.copy()
    game.play(batch)
    return best_last_batch(game).share


def _read_nodes(value: object) -> int:
    is_digits = isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", value)
    nodes = int(str(value)) if is_digits else value
    if type(nodes) is not int or nodes < 1:
        raise InvalidBot(f"nodes is a whole number from 1, like 30000, not {quoted(value)}.")
    return nodes
