"""Black's winning strategy on the line (section 4, Theorem 8)."""

from voronoi_protocol import BLACK, WHITE

from ..board import Board, Interval
from .reply import Reply, break_largest, outgrow


def line_reply(board: Board) -> Reply:
    """Black's next point: as on the circle, but never with the smaller part of the border."""
    keys, free = board.keypoints(), board.free_keypoints()
    if board.left(BLACK) == board.rules.n:  # with an outer keypoint, the border is never his key
        outer = tuple(at for at in free if at in (keys[0], keys[-1]))
        if outer:  # only a free opening, or n = 1, lets White have both
            return Reply("I", board.scale, outer)
    if free:
        return Reply("II", board.scale, tuple(free))

    whites = board.intervals(WHITE)  # not empty, by Lemma 1
    inner = [each for each in whites if not each.border]
    if board.left(BLACK) > 1:
        if inner:
            return break_largest("III(i)", board, inner)
        border = whites[0]
        if border.second.at == keys[0] or border.first.at == keys[-1]:
            return _take_the_larger_end(board, border, keys)
        return outgrow("III(ii)(b)", board, border)
    if len(whites) > 1:
        return break_largest("IV(i)", board, inner)
    return outgrow("IV(ii)", board, whites[0])


def _take_the_larger_end(board: Board, border: Interval, keys: list[int]) -> Reply:
    """Play outside White's outer keypoint, further from that end than he is from the other."""
    if border.second.at == keys[0]:
        start, end = board.scale - border.first.at, keys[0]
    else:
        start, end = keys[-1], board.scale - border.second.at
    return Reply("III(ii)(a)", board.scale, spans=((start, end),) if start < end else ())
