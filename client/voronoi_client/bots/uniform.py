"""The `random` bot."""

from collections.abc import Callable
from fractions import Fraction

from voronoi_protocol import Color, Game, Point
from voronoi_protocol.arenas import ARENAS

from ..analysis.curves.board import Board
from .player import Player, any_of


class Uniform(Player):
    """Plays any batch size, and any empty short decimal or grid position, with equal chance."""

    def point(self, board: Board, color: Color) -> Fraction:
        taken, steps = board.taken(), board.steps()
        offset = any_of(steps, self.rng)
        while offset in taken:  # the rules leave room for every point, so this ends
            offset = any_of(steps, self.rng)
        return board.position(offset)

    def on_square(
        self, game: Game[Point], color: Color, is_late: Callable[[], bool]
    ) -> list[Point]:
        arena, points = ARENAS[game.rules.arena], game.white + game.black
        size = self.batch_size(game)
        for _ in range(size):
            points.append(arena.random_position(game.rules, points, self.rng.randrange))
        return points[-size:]
