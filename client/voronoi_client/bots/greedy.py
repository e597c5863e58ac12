"""The `greedy` bot, which the others fall back on where their plan has no move."""

from fractions import Fraction
from random import Random

from voronoi_protocol import Color, Game

from ..analysis.board import Board
from ..analysis.gains import best_gains
from .player import Player, any_of


class Greedy(Player):
    """Takes as much as one point can, with no thought for the reply."""

    def point(self, board: Board, color: Color) -> Fraction:
        return greedy_point(board, color, self.rng)

    def batch_size(self, game: Game) -> int:
        return game.batch_sizes[0]  # a point held back is placed knowing more


def greedy_point(board: Board, color: Color, rng: Random) -> Fraction:
    gain = rng.choice(best_gains(board, color))
    return board.position(any_of(gain.offsets, rng), gain.side)
