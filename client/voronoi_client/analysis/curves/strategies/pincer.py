"""White's win on the line when the batches are k, k, 1, 1, … with k ≥ 2 (end of section 4).

With both outer keypoints he owns the border interval, which Black cannot enter without giving him
a lead for good. He plays Black's own keypoint strategy, and never enters the border himself.
"""

from voronoi_protocol import BLACK, Rules

from ..board import Board
from ..gains import final_lead
from .stage import Stage, break_largest, take_keypoint


def is_pincer(rules: Rules) -> bool:
    """Return whether the rules are those under which White wins by holding both ends of the line.

    They are batches of k, k, 1, 1, … points (k ≥ 2), with the limit on his first batch lifted.
    """
    sizes = rules.batches
    if rules.arena != "line" or not rules.free_opening or isinstance(sizes, str):
        return False
    if isinstance(sizes, int):
        return 2 <= sizes == rules.n - 1
    return sizes[0] == sizes[1] >= 2 and all(size == 1 for size in sizes[2:])


def pincer_stage(board: Board) -> Stage:
    """Return where White's next point may go in his strategy of holding both ends of the line."""
    if board.free_keypoints():
        return take_keypoint(board)
    # A black border, broken at both ends, is shorter than 1/n: it is his lead, so it stays.
    if blacks := [each for each in board.intervals(BLACK) if not each.border]:
        return break_largest("break", board, blacks)
    # Black has entered the border, or Lemma 1 would give her an inner interval. He spends less
    # than his lead on an interval that is nearly as long as anything she can gain.
    lead = -final_lead(*board.packed(), size=0)
    spans = []
    for key in board.key_intervals():
        if key.color is None and not key.border and lead > 0:
            reach = min(lead, key.length)
            black_first = key.first.color == BLACK
            spans.append(
                (key.start, key.start + reach) if black_first else (key.end - reach, key.end)
            )
    return Stage("fill", board.scale, spans=tuple(spans))
