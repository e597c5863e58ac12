"""The `keypoint` bot, which plays the paper's strategies."""

from fractions import Fraction
from typing import ClassVar

from voronoi_protocol import WHITE, Color, Game, IllegalMove, Rules, parse_position, side_of
from voronoi_protocol.arenas import CURVE_ARENAS
from voronoi_protocol.errors import quoted

from ..analysis.curves.board import Board
from ..analysis.curves.last_batch import best_last_batch
from ..analysis.curves.strategies.black import black_stage, is_outside_theorems
from ..analysis.curves.strategies.white import white_point
from .built_in import BuiltInBot
from .errors import InvalidBot
from .greedy import greedy_point


class KeypointBot(BuiltInBot):
    """A bot that wins as Black (Theorems 6 and 8), and keeps 1/2 − `epsilon` as White (Theorem 9).

    Under the variants in which the paper promises a side more than that, it gets it.
    """

    options = ("epsilon",)
    arenas: ClassVar[tuple[str, ...]] = CURVE_ARENAS

    def __init__(self, seed: int | None = None, epsilon: object = "1/1000") -> None:
        super().__init__(seed)
        self.epsilon = _parse_epsilon(epsilon)

    def curve_batch(self, game: Game, color: Color) -> list[Fraction]:
        """Return the batch that the paper's strategy plays on the circle or the line.

        Where the paper's theorems do not cover the game, Black's last batch is the best one
        instead.
        """
        if not game.left(WHITE) and is_outside_theorems(game):
            return list(best_last_batch(game).points)
        return super().curve_batch(game, color)

    def next_point(self, board: Board, color: Color) -> Fraction:
        """Return the next point of the paper's strategy for `color`, on the circle or the line.

        Where Black's strategy has none, return the point that gains her most.
        """
        if color == WHITE:
            return white_point(board, self.epsilon, self.rng)
        point = black_stage(board).choose(board, self.rng)
        return greedy_point(board, color, self.rng) if point is None else point

    def batch_size(self, game: Game) -> int:
        """Return n if White may open with all his n points, and otherwise a random legal size."""
        if game.ply == 0 and game.rules.n in game.batch_sizes:
            return game.rules.n
        return super().batch_size(game)

    def lattice(self, rules: Rules) -> None:
        """Return None, to fix no denominator for positions: Black must play finer than White."""


def _parse_epsilon(value: object) -> Fraction:
    """Parse the option `epsilon` into a positive fraction, or raise `InvalidBot`."""
    refusal = InvalidBot(f"epsilon is a number above 0, like 1/1000, not {quoted(value)}.")
    try:
        # As text, a tiny float escapes the rounding that positions get.
        epsilon = parse_position(str(value) if isinstance(value, float) else value)
    except IllegalMove:
        raise refusal from None
    if epsilon <= 0 or side_of(epsilon):
        raise refusal
    return epsilon
