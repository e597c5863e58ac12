"""Black's win on the line when the batches are n − 1, 1, 1, n − 1 (end of section 4).

One keypoint denies White the only position that is safe from a last batch. Whatever he does with
his last point, the best last batch then takes more than half.
"""

from voronoi_protocol import Rules

from ..board import Board
from .stage import Stage


def is_ambush(rules: Rules) -> bool:
    """Return whether the game is on the line with batches of n − 1, 1, 1 and n − 1 points."""
    most = rules.n - 1
    # With n = 2 these are single points, and Theorem 8 has the answer.
    return rules.arena == "line" and most > 1 and rules.batches == (most, 1, 1, most)


def ambush_stage(board: Board) -> Stage:
    """Return where Black may open on the line when the batches are n − 1, 1, 1 and n − 1 points.

    That is on any empty keypoint, one of the paper's n evenly spaced positions.
    """
    return Stage("any keypoint", board.scale, tuple(board.free_keypoints()))
