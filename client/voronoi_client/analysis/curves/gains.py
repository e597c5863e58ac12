"""What one more point would add to a player's share."""

from collections.abc import Iterator
from typing import NamedTuple

from voronoi_protocol import Color

from .board import Board, Mark


class Gain(NamedTuple):
    """Offsets that each add `halves` / (2 * scale) to the share, when played with `side`."""

    halves: int
    offsets: range
    side: int = 0


def best_gains(board: Board, color: Color) -> list[Gain]:
    """The points that add most to the share of `color`, among the board's steps and touches."""
    if not board.marks:
        return [Gain(2 * board.scale, board.steps())]
    gains = [gain for gain in _gains(board, color) if gain.offsets]
    most = max(gain.halves for gain in gains)
    return [gain for gain in gains if gain.halves == most]


def _gains(board: Board, color: Color) -> Iterator[Gain]:
    """The best points of each gap, for which only the points at its ends matter."""
    for interval in board.intervals():
        if interval.border:
            yield from _beyond(board, color, interval.second, -1)
            yield from _beyond(board, color, interval.first, 1)
            continue
        inside = board.steps_inside(interval.start, interval.end)
        if interval.color is not None:
            yield Gain(0 if interval.color == color else interval.length, inside)
        elif inside and interval.first.color != color:
            yield Gain(interval.end - inside[0], inside[:1])
        elif inside:
            yield Gain(inside[-1] - interval.start, inside[-1:])
        if interval.length:
            yield from _touch(board, color, interval.first, 1, interval.length)
            yield from _touch(board, color, interval.second, -1, interval.length)


def _beyond(board: Board, color: Color, outermost: Mark, side: int) -> Iterator[Gain]:
    """Between an outermost point and its end of the line, which it owns whole."""
    if side < 0:
        room, outward = outermost.at, board.steps_inside(-1, outermost.at)[::-1]
    else:
        room = board.scale - outermost.at
        outward = board.steps_inside(outermost.at, board.scale + 1)
    if outermost.color == color:
        yield Gain(0, outward)
    elif room:
        yield Gain(2 * room - abs(outward[0] - outermost.at), outward[:1])
        yield from _touch(board, color, outermost, side, 2 * room)


def _touch(board: Board, color: Color, mark: Mark, side: int, halves: int) -> Iterator[Gain]:
    if board.rules.touching and mark.color != color and not mark.side:
        yield Gain(halves, range(mark.at, mark.at + 1), side)
