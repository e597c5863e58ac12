"""White's defence on the circle and the line (section 5, Theorem 9)."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, gcd
from random import Random

from voronoi_protocol import GROWTH_LIMIT, WHITE

from ..board import Board


def defence_point(board: Board, epsilon: Fraction, rng: Random) -> Fraction:
    """Return White's next point in the strategy that limits his loss to `epsilon` (Theorem 9).

    With a point within ε/2n of each of n evenly spaced keypoints, he keeps 1/2 − ε. The limit on
    denominators always lets him that close if ε is at least 10^-18. For a smaller ε, and on a grid,
    he comes as close as the rules allow.
    """
    if not board.marks and not board.is_line:  # his first point says where the keypoints are
        places = board.rules.grid or 2 * board.rules.n
        return Fraction(rng.randrange(places), places)
    keys, taken = board.keypoints(), board.occupied()
    guarded = {index for _, index in _nearest_keypoints(board, keys)}
    # At least one keypoint is unguarded for each point that he has left.
    wanted = [at for index, at in enumerate(keys) if index not in guarded]
    if free := [at for at in wanted if at not in taken]:  # before Black takes these too
        return board.position(rng.choice(free))
    keypoint = rng.choice(wanted)
    if board.rules.grid:
        return board.position(rng.choice(_nearest_empty_offsets(board, keypoint)))
    return rng.choice(_empty_positions_beside(board, keypoint, epsilon))


def is_following_defence(board: Board, epsilon: Fraction) -> bool:
    """Return whether White's points so far fit the strategy that limits his loss to `epsilon`.

    Each must be within ε/2n of a different one of the n evenly spaced keypoints.
    """
    keys, scale, guarded = board.keypoints(), board.scale, set()
    reach = scale * epsilon.numerator // (2 * board.rules.n * epsilon.denominator)
    for at, index in _nearest_keypoints(board, keys):
        if index in guarded or reach < abs(at - keys[index]) < scale - reach:
            return False
        guarded.add(index)
    return True


def _nearest_keypoints(board: Board, keys: list[int]) -> Iterator[tuple[int, int]]:
    """Yield the offset of each white point, with the index of the keypoint nearest to it."""
    n = board.rules.n
    spacing = board.scale // n
    for at in (mark.at for mark in board.marks if mark.color == WHITE):
        if board.is_line:
            yield at, min(at // spacing, n - 1)
        else:
            yield at, (at - keys[0] + spacing // 2) // spacing % n


def _empty_positions_beside(board: Board, keypoint: int, epsilon: Fraction) -> list[Fraction]:
    """Return one or two empty positions within ε/2n of a keypoint, for a game with no grid."""
    # At most a quarter of the spacing, so that this keypoint stays the nearest.
    parts = 2 * board.rules.n * max(2, ceil(1 / epsilon))
    if parts // gcd(parts, board.denominator) > GROWTH_LIMIT:
        parts = board.denominator * GROWTH_LIMIT
    sides = [-1, 1]
    if board.denominator % parts == 0:  # else the board is too coarse to have a point there
        taken, gap = board.occupied(), board.scale // parts
        sides = [side for side in sides if (keypoint + side * gap) % board.scale not in taken]
    if not sides:  # Black has crowded both, but half of the board's unit is closer, and empty
        sides, parts = [-1, 1], 2 * board.denominator
    return [(board.position(keypoint) + Fraction(side, parts)) % 1 for side in sides]


def _nearest_empty_offsets(board: Board, keypoint: int) -> list[int]:
    """Return the one or two empty positions of the grid that are nearest to a keypoint."""
    taken, steps = board.occupied(), board.playable_offsets()
    found: list[int] = []
    distance = 0
    while not found:  # the rules leave room for every point, so this ends
        distance += board.step
        around = [keypoint - distance, keypoint + distance]
        if not board.is_line:
            around = [at % board.scale for at in around]
        found = [at for at in around if at in steps and at not in taken]
    return found
