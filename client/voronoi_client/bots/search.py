"""The `search` bot, for the positions and rules that the theorems do not cover."""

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
from ..analysis.curves.search_state import SearchState
from ..analysis.curves.strategies.black import strategy_wins
from ..analysis.curves.strategies.white import is_white_safe
from ..analysis.curves.traps import TrapSearch
from ..analysis.variations import game_after
from .built_in import BuiltInBot
from .errors import InvalidBot
from .greedy import greedy_point
from .keypoint import KeypointBot
from .square_search import search_square

_SOLVABLE_GRID, _SOLVABLE_POINTS = 64, 6


class SearchBot(KeypointBot):
    """A bot that plays a strategy while that is proved to win or tie, and otherwise searches.

    It visits about `nodes` search nodes a move, and stops sooner if the game's clock is short. With
    no clock, `timer` is never read, so a seed fixes its moves.
    """

    options = ("nodes",)
    arenas = BuiltInBot.arenas

    def __init__(
        self,
        seed: int | None = None,
        nodes: object = 30_000,
        timer: Callable[[], float] = monotonic,
    ) -> None:
        super().__init__(seed)
        self.nodes = _parse_nodes(nodes)
        self._timer = timer

    def __call__(self, game: Game[Any], limit: Callable[[], float] = lambda: inf) -> list[Any]:
        """Return the batch to play. On a clock, keep within `limit()` seconds, which may change."""
        if game.turn is None:
            return super().__call__(game)
        is_late = self._start_clock(game, limit)
        if game.rules.arena not in CURVE_ARENAS:
            return search_square(game, self.nodes, is_late, self.rng)
        if not game.left(WHITE):
            return list(best_last_batch(game).points)
        if game.turn == BLACK and strategy_wins(Board(game)):
            return super().__call__(game)
        if game.turn == WHITE and is_white_safe(game):
            safe = super().__call__(game)
            if game.left(WHITE) > 1:
                return safe
            # His last point can be judged exactly, so he risks nothing by looking for more.
            searched = self._search_batch(game, is_late)
            return min(safe, searched, key=lambda b: best_last_batch(game_after(game, b)).share)
        return self._search_batch(game, is_late)

    def _start_clock(self, game: Game, limit: Callable[[], float]) -> Callable[[float], bool]:
        """Start timing a move, and return a test of whether the time for k of its points is up."""
        if game.time_left is None:
            return lambda points: False
        started, most = self._timer(), game.time_left / 2
        least = game.batch_sizes[0]
        each = most / game.left(game.turn or WHITE) + game.increment / 2 / least
        return lambda points: (
            self._timer() - started >= min(points * each, most, limit() * min(1, points / least))
        )

    def _search_batch(self, game: Game, is_late: Callable[[float], bool]) -> list[Fraction]:
        """Return a batch on a curve: by the solver in a small ending, else point by point."""
        color, least, nodes = game.turn or WHITE, game.batch_sizes[0], self.nodes
        points_left = game.left(WHITE) + game.left(BLACK)
        if 0 < (game.rules.grid or 0) <= _SOLVABLE_GRID and points_left <= _SOLVABLE_POINTS:
            nodes //= 2
            with suppress(TooLarge):
                return list(solve(game, nodes, partial(is_late, least / 2)).batch)
        board, state = Board(game), SearchState.of(game)
        batch: list[Fraction] = []
        while state.ply == game.ply:
            # Each point beyond the least allowed gets half as much as the one before.
            budget = nodes // least >> max(0, len(batch) + 1 - least)
            found = self._search_point(game, batch, state, budget, is_late)
            point, state = found or (greedy_point(board, color, self.rng), state.successors[0])
            board.place(point, color)
            batch.append(point)
        return batch

    def _search_point(
        self,
        game: Game,
        placed: list[Fraction],
        state: SearchState,
        nodes: int,
        is_late: Callable[[float], bool],
    ) -> tuple[Fraction, SearchState] | None:
        """Search for a batch's next point, and return it with the search state that follows.

        Half of the budget finds the best result. If that is no win, the other half finds the move
        with that result that does best against a greedy opponent. Returns None if the time or the
        budget is too short.
        """
        half_time, full_time = (partial(is_late, len(placed) + part) for part in (0.5, 1))
        if full_time():
            return None
        tree = Lookahead(game, placed, nodes // 2, half_time)
        steps = tree.best_steps(state, self.rng)
        if len(steps) > 1:
            steps = [TrapSearch(game, placed, nodes // 2, full_time).best_trap(state, steps)]
        return (tree.arena.position(steps[0][0]), steps[0][1]) if steps else None


def _parse_nodes(value: object) -> int:
    """Parse the option `nodes` into a whole number from 1, or raise `InvalidBot`."""
    is_digits = isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", value)
    nodes = int(str(value)) if is_digits else value
    if type(nodes) is not int or nodes < 1:
        raise InvalidBot(f"nodes is a whole number from 1, like 30000, not {quoted(value)}.")
    return nodes
