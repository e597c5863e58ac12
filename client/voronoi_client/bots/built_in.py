"""The base class of the built-in bots, which choose a batch one point after another."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from math import inf
from random import Random
from time import monotonic
from typing import Any, ClassVar, TypeAlias

from voronoi_protocol import Batch, Color, Game, IllegalMove, Point, Rules
from voronoi_protocol.arenas import CURVE_ARENAS
from voronoi_protocol.positions import unwrap_scalar

from ..analysis.curves.board import Board
from .errors import InvalidBot

Bot: TypeAlias = Callable[[Game[Any]], Batch]
"""Any callable that takes a game in which it is to move, and returns the batch to play."""


class BuiltInBot(ABC):
    """A built-in bot. Its only state is its random generator, so it can play many games at once."""

    options: ClassVar[tuple[str, ...]] = ()
    """The keyword arguments that the bot takes after the seed."""

    arenas: ClassVar[tuple[str, ...]] = (*CURVE_ARENAS, "square")

    def __init__(self, seed: int | None = None) -> None:
        self.rng = Random(unwrap_scalar(seed))

    def __call__(self, game: Game[Any], limit: Callable[[], float] = lambda: inf) -> list[Any]:
        """Return the batch to play. On the square, finish it hastily after `limit()` seconds."""
        if game.turn is None:
            raise IllegalMove("game_over", "The game is over: there is no move to choose.")
        if game.rules.arena in CURVE_ARENAS:
            return self.curve_batch(game, game.turn)
        started = monotonic()
        return self.square_batch(game, game.turn, lambda: monotonic() - started >= limit())

    def square_batch(
        self, game: Game[Point], color: Color, is_late: Callable[[], bool]
    ) -> list[Point]:
        """Return the batch to play on the square, or raise `InvalidBot` if the bot cannot."""
        raise InvalidBot(f"This bot plays only the {' and the '.join(self.arenas)}.")

    def curve_batch(self, game: Game, color: Color) -> list[Fraction]:
        """Return the batch to play on the circle or the line."""
        board, size = Board(game, self.lattice(game.rules)), self.batch_size(game)
        return board.place_chosen(color, size, lambda board: self.next_point(board, color))

    @abstractmethod
    def next_point(self, board: Board, color: Color) -> Fraction:
        """Return the next point on the circle or the line. The batch so far is on the board."""

    def batch_size(self, game: Game[Any]) -> int:
        """Choose how many points to place in this move."""
        return self.rng.choice(game.batch_sizes)

    def lattice(self, rules: Rules) -> int | None:
        """Return D such that the bot plays multiples of 1/D on a circle or line with no grid.

        It is 100 up to n = 5, 1,000 up to 50, and so on. Such positions are short to read, always
        legal, and ten times as many as the points.
        """
        return int(10 ** len(str(20 * rules.n - 1)))


def random_offset(offsets: range, rng: Random) -> int:
    """Return a random member of a range, which may be too long for `len` and `rng.choice`."""
    return rng.randrange(offsets.start, offsets.stop, offsets.step)
