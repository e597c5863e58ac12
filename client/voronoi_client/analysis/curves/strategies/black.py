"""Which strategy Black plays, and when it is sure to win."""

from voronoi_protocol import BLACK, WHITE, Game, Rules

from ..board import Board
from .ambush import ambush_reply, is_ambush
from .circle import circle_reply
from .line import line_reply
from .reply import Reply


def black_reply(board: Board) -> Reply:
    """The stage that Black is in and the points it allows. She must be behind on points."""
    if is_ambush(board.rules) and board.left(BLACK) == board.rules.n:
        return ambush_reply(board)
    return line_reply(board) if board.is_line else circle_reply(board)


def ends_by_calculation(game: Game) -> bool:
    """Whether Black is at her last batch in a game that Theorems 6 and 8 do not cover."""
    rules = game.rules
    if game.left(WHITE):
        return False
    restricted = Rules(rules.arena, rules.n).largest_opening
    return not is_continuous(rules) or len(game.moves[0]) > restricted


def is_continuous(rules: Rules) -> bool:
    """Whether there is always a position closer to a point than any that was played."""
    return not rules.grid and not rules.touching


def strategy_wins(board: Board) -> bool:
    """Whether Black's strategy wins from here by force, whoever is to move.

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
    # Lemma 4, but for what she is owed at the ends of the line.
    shortfall = sum(board.scale // rules.n - each.length for each in board.intervals(BLACK))
    credit = _border_credit(board)
    return credit > shortfall or credit == shortfall == 0


def _border_credit(board: Board) -> int:
    """What Black gains on a white border short of 1/n, or on her part of a bichromatic one."""
    border = board.intervals()[-1]
    if not border.border or border.color == BLACK:
        return 0
    if border.color == WHITE:
        return board.scale // board.rules.n - border.length
    left_less_right = border.second.at - (board.scale - border.start)
    return left_less_right if border.second.color == BLACK else -left_less_right
