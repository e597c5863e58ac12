"""A position in the paper's terms: intervals, keypoints and shares, as exact numbers."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from voronoi_protocol import Color, Game

from ..json_form import by_color, fields_of
from .board import Board


@dataclass(frozen=True, slots=True)
class Interval:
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
class Keypoint:
    position: Fraction
    owner: Color | None


@dataclass(frozen=True, slots=True)
class Position:
    """`score` is White's share and Black's, were the game to stop here."""

    intervals: tuple[Interval, ...]
    keypoints: tuple[Keypoint, ...]
    score: tuple[Fraction, Fraction]

    def to_dict(self) -> dict[str, Any]:
        return fields_of(self) | {"score": by_color(self.score)}


def describe(game: Game) -> Position:
    """Any position. A grid that misses a keypoint has its nearest position stand in for it."""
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
