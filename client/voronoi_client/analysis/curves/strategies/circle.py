"""Black's winning strategy on the circle (section 3, Theorem 6)."""

from voronoi_protocol import BLACK, WHITE

from ..board import Board
from .stage import Stage, break_largest, outgrow


def circle_stage(board: Board) -> Stage:
    """Return where Black's winning strategy on the circle (Theorem 6) allows her next point.

    She ends with as many intervals between two of her own points as White has, and hers are longer.
    """
    if free := board.free_keypoints():
        return Stage("I", board.scale, tuple(free))
    # White has more points down, so there is a white interval (Lemma 1). His key intervals are
    # the largest, and Black has enough points to break them all before her last (Lemma 3).
    whites = board.intervals(WHITE)
    if board.left(BLACK) > 1:
        return break_largest("II", board, whites)
    if len(whites) > 1:  # those that remain face as many black key intervals (Lemma 4)
        return break_largest("III(i)", board, whites)
    # Breaking the only one would tie, but a bichromatic key interval is left (Lemma 2).
    return outgrow("III(ii)", board, whites[0])
