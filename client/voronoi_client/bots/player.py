"""What the built-in bots share: a batch is chosen one point after another."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from math import inf
from random import Random
from time import monotonic
from typing import Any, ClassVar, TypeAlias

from voronoi_protocol import Batch, Color, Game, IllegalMove, Point, Rules
from voronoi_protocol.arenas import CURVE_ARENAS
from voronoi_protocol.positions import unwrapped

from ..analysis.curves.board import Board
from .errors import InvalidBot

Bot: TypeAlias = Callable[[Game[Any]], Batch]
"""Anything that gives the batch to play in a game where it is to move."""


class Player(ABC):
    """A built-in bot. Its only state is its randomness, so it can play many games at once."""

    options: ClassVar[tuple[str, ...]] = ()
    """The keyword arguments that it takes after the seed."""

    arenas: ClassVar[tuple[str, ...]] = (*CURVE_ARENAS, "square")

    def __init__(self, seed: int | None = None) -> None:
        self.rng = Random(unwrapped(seed))

    def __call__(self, game: Game[Any], limit: Callable[[], float] = lambda: inf) -> list[Any]:
        """A batch on the square takes long, so it is finished in haste after `limit()` seconds."""
        if game.turn is None:
            raise IllegalMove("game_over", "The game is over: there is no move to choose.")
        if game.rules.arena in CURVE_ARENAS:
            return self.on_curve(game, game.turn)
        started = monotonic()
        return self.on_square(game, game.turn, lambda: monotonic() - started >= limit())

    def on_square(
        self, game: Game[Point], color: Color, is_late: Callable[[], bool]
    ) -> list[Point]:
        """The batch on the square, for a bot that has it among its `arenas`."""
        raise InvalidBot(f"This bot plays only the {' and the '.join(self.arenas)}.")

    def on_curve(self, game: Game, color: Color) -> list[Fraction]:
        """The batch on the circle or the line."""
        board = Board(game, self.lattice(game.rules))
        batch = []
        for _ in range(self.batch_size(game)):
            point = self.point(board, color)
            board.place(point, color)
            batch.append(point)
        return batch

    @abstractmethod
    def point(self, board: Board, color: Color) -> Fraction:
        """The next point, with the earlier points of this batch already on the board."""

    def batch_size(self, game: Game[Any]) -> int:
        return self.rng.choice(game.batch_sizes)

    def lattice(self, rules: Rules) -> int | None:
        """The `Board`'s lattice: hundredths up to n = 5, thousandths up to 50, and so on.

        Such positions are short to read, always legal, and ten times as many as the points.
        """
        return int(10 ** len(str(20 * rules.n - 1)))


def any_of(offsets: range, rng: Random) -> int:
    """`rng.choice` for a rising or falling range, which may be too long for `len`."""
    low, high = sorted((offsets[0], offsets[-1]))
    return rng.randrange(low, high + 1, abs(offsets.step))
