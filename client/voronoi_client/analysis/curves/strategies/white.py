"""Which strategy White plays, and when it is sure of at least a tie."""

from fractions import Fraction
from random import Random

from voronoi_protocol import BLACK, Game

from ..board import Board
from .defence import defence_point
from .grid import grid_stage, has_legal_keypoints
from .pincer import is_pincer, pincer_stage
from .stage import take_keypoint
from .sweep import allows_sweep
from .touch import touch_point


def white_point(board: Board, epsilon: Fraction, rng: Random) -> Fraction:
    """Return White's next point, by the strongest strategy that the rules allow."""
    rules, point = board.rules, None
    # On the circle his first point is anywhere, and says where the keypoints are.
    if has_legal_keypoints(rules) and (board.marks or board.is_line):
        if board.left(BLACK) == rules.n and allows_sweep(rules):
            point = take_keypoint(board).choose(board, rng)
        elif rules.touching:
            point = touch_point(board, rng)
        elif rules.grid:
            point = grid_stage(board).choose(board, rng)
        elif is_pincer(rules):
            point = pincer_stage(board).choose(board, rng)
    return defence_point(board, epsilon, rng) if point is None else point


def is_white_safe(game: Game) -> bool:
    """Return whether White, to move, has started a strategy that gets him at least a tie.

    The rules must allow one. Beyond that, the only check is that he played on the n evenly spaced
    keypoints for as long as one was empty.
    """
    rules = game.rules
    sweeps = game.ply == 0 and allows_sweep(rules)
    if not has_legal_keypoints(rules) or not (
        sweeps or rules.grid or rules.touching or is_pincer(rules)
    ):
        return False
    board = Board(game)
    free = {board.position(at) for at in board.keypoints()}
    for ply, batch in enumerate(game.moves):
        for point in batch:
            if free and point not in free and ply % 2 == 0:
                return False
            free.discard(point)
    return True
