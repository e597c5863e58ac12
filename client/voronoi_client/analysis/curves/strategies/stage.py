"""A stage of a strategy with the points that it allows, and stages that strategies share."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from voronoi_protocol import WHITE, side_of

from ..board import Board, BoardInterval


@dataclass(frozen=True, slots=True)
class Stage:
    """A stage of a strategy, named as in the paper if it is there, and the points that it allows.

    `spots` are single offsets and `spans` are open ranges of them, in units of 1/`scale`. Both
    are empty if the stage has no move, which never happens in a game that the theorems cover.
    """

    name: str
    scale: int
    spots: tuple[int, ...] = ()
    spans: tuple[tuple[int, int], ...] = ()

    def allows(self, position: Fraction) -> bool:
        """Return whether this stage of a strategy allows a point at `position`.

        A position that touches a point counts as a tiny step away from it.
        """
        at, side = position * self.scale, side_of(position)
        if not side and at in self.spots:
            return True
        return any(
            (start, 0) < (offset, side) < (end, 0)
            for start, end in self.spans
            for offset in ((at, at + self.scale) if end > self.scale or side < 0 else (at,))
        )

    def choose(self, board: Board, rng: Random) -> Fraction | None:
        """Pick at random a point that this stage of a strategy allows: in a range, its middle.

        Return None if the grid has no such point. A midpoint at most doubles the common
        denominator, however finely White has played.
        """
        choices = list(self.spots)
        for start, end in self.spans:
            if inside := board.playable_between(start, end):
                choices.append(inside[(inside[-1] - inside[0]) // board.step // 2])
        return board.position(rng.choice(choices)) if choices else None


def take_keypoint(board: Board) -> Stage:
    """Return a strategy's stage that allows any empty one of the n evenly spaced keypoints.

    On the line it allows only the first and the last, while either is empty.
    """
    free = board.free_keypoints()
    keys = board.keypoints()
    outer = [at for at in free if board.is_line and at in (keys[0], keys[-1])]
    return Stage("keypoints", board.scale, tuple(outer or free))


def break_largest(name: str, board: Board, intervals: Sequence[BoardInterval]) -> Stage:
    """Return a strategy's stage that allows any point inside one of the longest `intervals`."""
    most = max((each.length for each in intervals), default=0)
    spans = tuple((each.start, each.end) for each in intervals if each.length == most)
    return Stage(name, board.scale, spans=spans if most else ())


def outgrow(name: str, board: Board, white: BoardInterval) -> Stage:
    """Return where Black can play to make an interval of hers longer than White's, `white`.

    The point goes between a white and a black point on keypoints, which are 1/n apart. It is less
    than 1/n − ℓ from the white one, where ℓ is the length of `white`.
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
    return Stage(name, board.scale, tuple(spots), tuple(spans))
