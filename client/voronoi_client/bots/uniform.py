"""The `random` bot."""

from collections.abc import Callable
from fractions import Fraction

from voronoi_protocol import Color, Game, Point
from voronoi_protocol.arenas import ARENAS

from ..analysis.curves.board import Board
from .built_in import BuiltInBot, random_offset


class RandomBot(BuiltInBot):
    """A bot that picks any batch size, and any empty short decimal or grid position, at random."""

    def next_point(self, board: Board, color: Color) -> Fraction:
        """Return a random empty position on the circle or the line."""
        taken, steps = board.occupied(), board.playable_offsets()
        offset = random_offset(steps, self.rng)
        while offset in taken:  # the rules leave room for every point, so this ends
            offset = random_offset(steps, self.rng)
        return board.position(offset)

    def square_batch(
        self, game: Game[Point], color: Color, is_late: Callable[[], bool]
    ) -> list[Point]:
        """Return a batch of random legal points on the square."""
        arena, points = ARENAS[game.rules.arena], game.white + game.black
        size = self.batch_size(game)
        for _ in range(size):
            points.append(arena.random_position(game.rules, points, self.rng.randrange))
        return points[-size:]
