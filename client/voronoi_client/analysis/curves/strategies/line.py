"""Black's winning strategy on the line (section 4, Theorem 8)."""

from voronoi_protocol import BLACK, WHITE

from ..board import Board, BoardInterval
from .stage import Stage, break_largest, outgrow


def line_stage(board: Board) -> Stage:
    """Return where Black's winning strategy on the line (Theorem 8) allows her next point.

    She plays as on the circle, but never takes the smaller of the line's two ends.
    """
    keys, free = board.keypoints(), board.free_keypoints()
    if board.left(BLACK) == board.rules.n:  # with an outer keypoint, the border is never his key
        outer = tuple(at for at in free if at in (keys[0], keys[-1]))
        if outer:  # only a free opening, or n = 1, lets White have both
            return Stage("I", board.scale, outer)
    if free:
        return Stage("II", board.scale, tuple(free))

    whites = board.intervals(WHITE)  # not empty, by Lemma 1
    inner = [each for each in whites if not each.border]
    if board.left(BLACK) > 1:
        if inner:
            return break_largest("III(i)", board, inner)
        # The border is his only interval, and breaking it could leave her the smaller end.
        border = whites[0]
        if border.second.at == keys[0] or border.first.at == keys[-1]:
            return _take_the_larger_end(board, border)
        return outgrow("III(ii)(b)", board, border)
    # Her last point wins as on the circle.
    if len(whites) > 1:
        return break_largest("IV(i)", board, inner)
    return outgrow("IV(ii)", board, whites[0])


def _take_the_larger_end(board: Board, border: BoardInterval) -> Stage:
    """Return where Black can play to get a longer end of the line than White keeps.

    He has both outermost points, one of them on the first or last keypoint. She plays outside that.
    """
    if border.second.at == board.keypoints()[0]:
        start, end = board.scale - border.first.at, border.second.at
    else:
        start, end = border.first.at, board.scale - border.second.at
    return Stage("III(ii)(a)", board.scale, spans=((start, end),) if start < end else ())
