"""Which strategy Black plays, and when it is sure to win."""

from voronoi_protocol import BLACK, WHITE, Game, Rules

from ..board import Board
from .ambush import ambush_stage, is_ambush
from .circle import circle_stage
from .line import line_stage
from .stage import Stage


def black_stage(board: Board) -> Stage:
    """Return where Black's winning strategy allows her next point, and that stage's name.

    She must have placed fewer points than White.
    """
    if is_ambush(board.rules) and board.left(BLACK) == board.rules.n:
        return ambush_stage(board)
    return line_stage(board) if board.is_line else circle_stage(board)


def is_outside_theorems(game: Game) -> bool:
    """Return whether the paper's proofs that Black wins (Theorems 6 and 8) do not cover a game.

    A grid, touching points, or too large a first batch by White rules them out.
    """
    return not is_continuous(game.rules) or len(game.moves[0]) > largest_paper_opening(game.rules)


def largest_paper_opening(rules: Rules) -> int:
    """Return the most points that the paper allows in White's first batch."""
    return Rules(rules.arena, rules.n).largest_opening


def is_continuous(rules: Rules) -> bool:
    """Return whether a point can always go closer to another: no grid, and no touching allowed."""
    return not rules.grid and not rules.touching


def strategy_wins(board: Board) -> bool:
    """Return whether Black's strategy wins by force from a board, whoever is to move.

    These are the invariants in the proofs of Theorems 6 and 8, read off the position, so they
    also hold in some games that she reached another way. She must have a point left, and White
    a point down.
    """
    rules = board.rules
    if not is_continuous(rules):
        return False
    keys = board.keypoints()
    hers = {mark.at for mark in board.marks if mark.color == BLACK}
    free = board.free_keypoints()
    if is_ambush(rules) and hers <= set(keys):
        return True
    if free:
        if not hers:  # she is to move
            return not board.is_line or keys[0] in free or keys[-1] in free
        return hers <= set(keys) and (not board.is_line or keys[0] in hers or keys[-1] in hers)
    whites = [each for each in board.key_intervals() if each.color == WHITE]
    if len(whites) >= board.left(BLACK) or any(each.border for each in whites):  # Lemma 3
        return False
    # Lemma 4, except for what she gains at the ends of the line.
    shortfall = sum(board.scale // rules.n - each.length for each in board.intervals(BLACK))
    credit = _border_credit(board)
    return credit > shortfall or credit == shortfall == 0


def _border_credit(board: Board) -> int:
    """Return how much the two ends of the line add to Black's lead, or 0 on the circle.

    The ends lie outside the outermost points. If White has both, it is how far their total falls
    short of 1/n. If each side has one, it is hers less his. If she has both, it is 0.
    """
    border = board.intervals()[-1]
    if not border.border or border.color == BLACK:
        return 0
    if border.color == WHITE:
        return board.scale // board.rules.n - border.length
    left_less_right = border.second.at - (board.scale - border.start)
    return left_less_right if border.second.color == BLACK else -left_less_right
