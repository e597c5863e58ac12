"""The `random` bot."""

from fractions import Fraction

from voronoi_protocol import Color

from ..analysis.board import Board
from .player import Player, any_of


class Uniform(Player):
    """Plays any batch size, and any empty short decimal or grid position, with equal chance."""

    def point(self, board: Board, color: Color) -> Fraction:
        taken, steps = board.taken(), board.steps()
        offset = any_of(steps, self.rng)
        while offset in taken:  # the rules leave room for every point, so this ends
            offset = any_of(steps, self.rng)
        return board.position(offset)
