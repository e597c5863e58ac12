"""What a stage of a strategy allows, and the moves that several strategies make."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from voronoi_protocol import WHITE, side_of

from ..board import Board, Interval


@dataclass(frozen=True, slots=True)
class Reply:
    """A stage, named as in the paper if it is there, and every point that follows it.

    `spots` are single offsets and `spans` are open ranges of them, in units of 1/`scale`. Both
    are empty if the stage has no move, which never happens in a game that the theorems cover.
    """

    stage: str
    scale: int
    spots: tuple[int, ...] = ()
    spans: tuple[tuple[int, int], ...] = ()

    def allows(self, position: Fraction) -> bool:
        """Whether a point at `position` follows the stage. A side counts as a tiny step."""
        at, side = position * self.scale, side_of(position)
        if not side and at in self.spots:
            return True
        return any(
            (start, 0) < (turn, side) < (end, 0)
            for start, end in self.spans
            for turn in ((at, at + self.scale) if end > self.scale or side < 0 else (at,))
        )

    def choose(self, board: Board, rng: Random) -> Fraction | None:
        """One of the spots, or the middle of one of the spans. None if a grid misses them all.

        A midpoint at most doubles the common denominator, however fine White has played.
        """
        choices = list(self.spots)
        for start, end in self.spans:
            if inside := board.steps_inside(start, end):
                choices.append(inside[(inside[-1] - inside[0]) // board.step // 2])
        return board.position(rng.choice(choices)) if choices else None


def take_keypoint(board: Board) -> Reply:
    """Play on an empty keypoint: on the line, an outer one while there is one."""
    free = board.free_keypoints()
    keys = board.keypoints()
    outer = [at for at in free if board.is_line and at in (keys[0], keys[-1])]
    return Reply("keypoints", board.scale, tuple(outer or free))


def break_largest(stage: str, board: Board, intervals: Sequence[Interval]) -> Reply:
    """Play anywhere inside a largest of some intervals."""
    most = max((each.length for each in intervals), default=0)
    spans = tuple((each.start, each.end) for each in intervals if each.length == most)
    return Reply(stage, board.scale, spans=spans if most else ())


def outgrow(stage: str, board: Board, white: Interval) -> Reply:
    """Make a black interval longer than `white`, whose length is ℓ.

    The point goes into a bichromatic key interval, less than 1/n − ℓ from its white end.
    """
    spots: list[int] = []
    spans = []
    for key in board.key_intervals():
        reach = key.length - white.length
        if key.color is not None or reach <= 0:
            continue
        if key.first.color == WHITE:
            start, end = key.start, key.start + reach
        else:
            start, end = key.second.at - reach, key.second.at
        if board.is_line:
            # Past the end of the line, a point would not be next to the white one any more.
            spots += [at for at in (0, board.scale) if start < at < end]
            start, end = max(start, 0), min(end, board.scale)
        elif start < 0:
            start, end = start + board.scale, end + board.scale
        spans.append((start, end))
    return Reply(stage, board.scale, tuple(spots), tuple(spans))
