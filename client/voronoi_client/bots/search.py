"""The `search` bot, for the positions and rules that the theorems do not cover."""

import re
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import inf, isqrt
from time import monotonic
from typing import Any

from voronoi_protocol import BLACK, WHITE, Game, Point
from voronoi_protocol.arenas import CURVE_ARENAS
from voronoi_protocol.errors import quoted

from ..analysis import TooLarge, best_last_batch, solve
from ..analysis.curves.board import Board
from ..analysis.curves.lookahead import Lookahead
from ..analysis.curves.search_state import SearchState
from ..analysis.curves.strategies.black import strategy_wins
from ..analysis.curves.strategies.white import is_white_safe
from ..analysis.curves.traps import TrapSearch
from ..analysis.square.batches import best_batch
from ..analysis.square.point_search import PointSearch
from ..analysis.square.tiling import Tiling
from ..analysis.variations import game_after
from .built_in import BuiltInBot
from .errors import InvalidBot
from .greedy import greedy_point
from .keypoint import KeypointBot

_SOLVABLE_GRID, _SOLVABLE_POINTS = 64, 6
_NODES_PER_BOARD = 120  # evaluating the square costs as much as this many search nodes on the line
_MOST_EFFORT = 40  # for Black's last batch on the square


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
            return self._search_square(game, is_late)
        if not game.left(WHITE):
            return list(best_last_batch(game).points)
        if game.turn == BLACK and strategy_wins(Board(game)):
            return super().__call__(game)
        if game.turn == WHITE and is_white_safe(game):
            safe = super().__call__(game)
            if game.left(WHITE) > 1:
                return safe
            # His last point can be judged exactly, so he risks nothing by looking for more.
            searched = self._search_curve(game, is_late)
            return min(safe, searched, key=lambda b: best_last_batch(game_after(game, b)).share)
        return self._search_curve(game, is_late)

    def _start_clock(self, game: Game, limit: Callable[[], float]) -> Callable[[float], bool]:
        """Start timing a move, and return `is_late(k)`: whether the time for k points is used up.

        A move gets at most half the bot's clock, and at most `limit()` seconds. With no clock in
        the game it is never late.
        """
        if game.time_left is None:
            return lambda points: False
        started, most = self._timer(), game.time_left / 2
        least = game.batch_sizes[0]
        each = most / game.left(game.turn or WHITE) + game.increment / 2 / least
        return lambda points: (
            self._timer() - started >= min(points * each, most, limit() * min(1, points / least))
        )

    def _search_square(self, game: Game[Point], is_late: Callable[[float], bool]) -> list[Point]:
        """Return a batch on the square. `is_late(k)` says whether the time for k points is up.

        The batch is the smallest allowed, since a point held back is placed knowing more.
        """
        tiling, color = Tiling.of_game(game), game.turn or WHITE
        n, size, budget = game.rules.n, game.batch_sizes[0], self.nodes // _NODES_PER_BOARD
        if not game.left(WHITE):
            effort = min(_MOST_EFFORT, 2 + isqrt(budget) // 2)
            places = best_batch(tiling, color, size, effort, partial(is_late, size))
        elif game.ply == 0 and (size > 1 or n == 1):
            places = []
            for even in _even_rows(size):
                places.append(tiling.legal.nearest_or_random(even, places, self.rng))
        else:
            for placed in range(1, size + 1):
                is_due = partial(is_late, placed)
                search = PointSearch(tiling, color, n, budget // size, is_due, self.rng)
                tiling = tiling.after(search.best_place(), color)
            places = tiling.sites[-size:]
        return [tiling.legal.exact_point(place) for place in places]

    def _search_curve(self, game: Game, is_late: Callable[[float], bool]) -> list[Fraction]:
        """Search for a batch on the circle or the line: exactly in a small endgame, else by points.

        `is_late(k)` says whether the thinking time for k points is used up.
        """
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
        """Search for the point to add to the batch `placed`, and return it with the next state.

        Half of the `nodes` search nodes find the best result. If that is no win, the other half
        picks, among equal points, the best against a greedy opponent. Return None if time or nodes
        run short.
        """
        half_time, full_time = (partial(is_late, len(placed) + part) for part in (0.5, 1))
        if full_time():
            return None
        search = Lookahead(game, placed, nodes // 2, half_time)
        steps = search.best_steps(state, self.rng)
        if len(steps) > 1:
            steps = [TrapSearch(game, placed, nodes // 2, full_time).best_trap(state, steps)]
        return (search.arena.position(steps[0][0]), steps[0][1]) if steps else None


def _even_rows(count: int) -> list[complex]:
    """Return the centres of `count` rectangles of equal area that tile the square in even rows."""
    rows, centres = round(count**0.5), list[complex]()
    for row in range(rows):
        below, across = len(centres), (count + row) // rows
        centres += (
            complex((i + 0.5) / across, (below + across / 2) / count) for i in range(across)
        )
    return centres


def _parse_nodes(value: object) -> int:
    """Parse the option `nodes` into a whole number from 1, or raise `InvalidBot`."""
    is_digits = isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", value)
    nodes = int(str(value)) if is_digits else value
    if type(nodes) is not int or nodes < 1:
        raise InvalidBot(f"nodes is a whole number from 1, like 30000, not {quoted(value)}.")
    return nodes
