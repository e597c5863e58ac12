"""A position in the paper's terms: intervals, keypoints and shares, as exact numbers."""

from dataclasses import dataclass
from fractions import Fraction

from voronoi_protocol import Color, Game

from ..json_form import JsonResult
from .board import Board


@dataclass(frozen=True, slots=True)
class Interval(JsonResult):
    """The arc from a point to the next. The last one runs on through 1 to the first point.

    `color` is that of both ends, or None if they differ. A `key` interval has a keypoint at each
    end. The `border` interval is the line's last: its length is that of the two ends together.
    """

    start: Fraction
    end: Fraction
    length: Fraction
    color: Color | None
    key: bool
    border: bool


@dataclass(frozen=True, slots=True)
class Keypoint(JsonResult):
    """One of the paper's n evenly spaced positions, and the colour of the point on it, if any."""

    position: Fraction
    owner: Color | None


@dataclass(frozen=True, slots=True)
class Position(JsonResult):
    """A board's intervals and keypoints, and White's and Black's shares as it stands."""

    intervals: tuple[Interval, ...]
    keypoints: tuple[Keypoint, ...]
    score: tuple[Fraction, Fraction]


def describe(game: Game) -> Position:
    """Return the intervals, keypoints and shares of a game on the circle or the line.

    If a grid misses a keypoint, its nearest position is used.
    """
    board = Board(game)
    keys = set(board.key_intervals())
    owners = {at: color for at, side, color in board.marks if not side}
    intervals = (
        Interval(
            board.position(each.first.at, each.first.side),
            board.position(each.second.at, each.second.side),
            Fraction(each.length, board.scale),
            each.color,
            each in keys,
            each.border,
        )
        for each in board.intervals()
    )
    keypoints = (Keypoint(board.position(at), owners.get(at)) for at in board.keypoints())
    return Position(tuple(intervals), tuple(keypoints), game.score())
