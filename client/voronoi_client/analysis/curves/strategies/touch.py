"""White's tie when points may touch (section 6): Theorem 9's defence with ε = 0."""

from fractions import Fraction
from random import Random

from voronoi_protocol import WHITE

from ..board import Board


def touch_point(board: Board, rng: Random) -> Fraction:
    """Return White's next point in the strategy that ties when points may touch.

    He takes an empty one of the n evenly spaced keypoints, or else plays right against Black's
    point on one. Only he may touch her points, so she cannot stop him.
    """
    if free := board.free_keypoints():
        return board.position(rng.choice(free))
    held = {mark.at for mark in board.marks if mark.color == WHITE}
    hers = [at for at in board.keypoints() if at not in held]
    return board.position(rng.choice(hers), rng.choice((-1, 1)))
