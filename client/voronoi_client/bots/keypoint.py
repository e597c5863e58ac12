"""The `keypoint` bot, which plays the paper."""

from fractions import Fraction

from voronoi_protocol import BLACK, WHITE, Color, IllegalMove, Rules, parse_position, side_of
from voronoi_protocol.errors import quoted

from ..analysis.board import Board
from .errors import InvalidBot
from .greedy import greedy_point
from .player import Player
from .strategies.circle import circle_reply
from .strategies.defence import defence_point
from .strategies.line import line_reply
from .strategies.reply import Reply


class Keypoint(Player):
    """Wins as Black (Theorems 6 and 8), and keeps 1/2 − `epsilon` as White (Theorem 9)."""

    options = ("epsilon",)

    def __init__(self, seed: int | None = None, epsilon: object = "1/1000") -> None:
        super().__init__(seed)
        self.epsilon = _read_epsilon(epsilon)

    def point(self, board: Board, color: Color) -> Fraction:
        if color == WHITE:
            return defence_point(board, self.epsilon, self.rng)
        if board.left(BLACK) == 1 and (board.rules.grid or board.rules.touching):
            # No theorem holds here, but a best last point exists and greed finds it.
            return greedy_point(board, color, self.rng)
        point = black_reply(board).choose(board, self.rng)
        return greedy_point(board, color, self.rng) if point is None else point

    def lattice(self, rules: Rules) -> None:
        """None: Black wins by playing finer than White did, which no fixed lattice allows."""


def black_reply(board: Board) -> Reply:
    """The stage that Black is in and the points it allows. She must be behind on points."""
    return line_reply(board) if board.is_line else circle_reply(board)


def _read_epsilon(value: object) -> Fraction:
    refusal = InvalidBot(f"epsilon is a number above 0, like 1/1000, not {quoted(value)}.")
    try:
        # As text, a tiny float escapes the rounding that positions get.
        epsilon = parse_position(str(value) if isinstance(value, float) else value)
    except IllegalMove:
        raise refusal from None
    if epsilon <= 0 or side_of(epsilon):
        raise refusal
    return epsilon
