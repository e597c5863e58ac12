"""What the built-in bots share: a batch is chosen one point after another."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import ClassVar, TypeAlias

from voronoi_protocol import Batch, Color, Game, IllegalMove, Rules
from voronoi_protocol.positions import unwrapped

from ..analysis.board import Board

Bot: TypeAlias = Callable[[Game], Batch]
"""Anything that gives the batch to play in a game where it is to move."""


class Player(ABC):
    """A built-in bot. Its only state is its randomness, so it can play many games at once."""

    options: ClassVar[tuple[str, ...]] = ()
    """The keyword arguments that it takes after the seed."""

    def __init__(self, seed: int | None = None) -> None:
        self.rng = Random(unwrapped(seed))

    def __call__(self, game: Game) -> list[Fraction]:
        color = game.turn
        if color is None:
            raise IllegalMove("game_over", "The game is over: there is no move to choose.")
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

    def batch_size(self, game: Game) -> int:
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
