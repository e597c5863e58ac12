"""White's tie on a grid that holds the keypoints (section 6).

With keypoints s steps apart, he keeps every black interval to at most s − 1 steps, and makes his
own at least that long. The exception is a one-step interval of his, set against one of hers.
"""

from voronoi_protocol import BLACK, WHITE, Rules

from ..board import Board
from .stage import Stage, break_largest, take_keypoint


def has_legal_keypoints(rules: Rules) -> bool:
    """Return whether the grid, if any, includes the paper's n evenly spaced keypoints."""
    return (rules.grid or 0) % (2 * rules.n if rules.arena == "line" else rules.n) == 0


def grid_stage(board: Board) -> Stage:
    """Return where White's next point may go in the strategy that gets him a tie on a grid."""
    if board.free_keypoints():  # an outer one first, so that the border is never her key interval
        return take_keypoint(board)
    step = board.step
    blacks = [each for each in board.intervals(BLACK) if not each.border and each.length > step]
    if blacks:
        return break_largest("break", board, blacks)
    # One step from her end, he makes an interval of s − 1 steps.
    keys = [key for key in board.key_intervals() if not key.border]
    if mixed := [key for key in keys if key.color is None]:
        spots = [key.start + step if key.first.color == BLACK else key.end - step for key in mixed]
        return Stage("fill", board.scale, tuple(spots))
    # Only white key intervals are free, so Black has a one-step interval that he has not matched.
    spots = [at for key in keys if key.color == WHITE for at in (key.start + step, key.end - step)]
    return Stage("wait", board.scale, tuple(spots))
