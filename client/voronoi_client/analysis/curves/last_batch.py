"""Black's best last batch, exactly, in O(n log n).

A point changes only the interval that it falls in. The first in a white interval takes half of
it, and with a second the two take nearly all. One point takes nearly all of White's half of a
bichromatic interval, or of an end of the line. Further points take nothing. No interval gives more
for a later point than for an earlier one, so the largest of these gains make the best batch.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from voronoi_protocol import BLACK, GROWTH_LIMIT, WHITE, Game

from ..errors import CannotAnalyse
from ..json_form import fields_of
from .board import Board, Interval, Mark

_Spot = tuple[int, int]  # offset and side


@dataclass(frozen=True, slots=True)
class LastBatch:
    """`points` give Black `share`. No batch gives more than `supremum`, and some come close."""

    points: tuple[Fraction, ...]
    share: Fraction
    supremum: Fraction

    @property
    def attained(self) -> bool:
        """Whether the supremum is a maximum. If it is not, no batch reaches it."""
        return self.share == self.supremum

    def to_dict(self) -> dict[str, Any]:
        return fields_of(self) | {"attained": self.attained}


class _Claim(NamedTuple):
    """One more point in interval number `gap`, which then holds `spots`."""

    gain: int  # to Black's lead
    limit: int  # the gain if she could play infinitely close
    gap: int
    spots: tuple[_Spot, ...]


def best_last_batch(game: Game, closeness: int = 10**6) -> LastBatch:
    """The best that Black can do once White has placed all his points.

    Where she could always do better by playing closer, she stays about 1/(`closeness` × D) away
    from White, D being the game's denominator. That never costs her a win or a tie.
    """
    if game.turn != BLACK or game.left(WHITE):
        raise CannotAnalyse("The last batch is Black's, once White has placed all his points.")
    size, grid = game.left(BLACK), game.rules.grid
    # Gains differ by at least 1/D, so all her steps together must come to less than that.
    fineness = min(max(closeness, 4 * size), GROWTH_LIMIT)
    board = Board(game, game.denominator * fineness)
    claims = sorted(_claims(board), key=lambda claim: -claim.gain)[:size]
    # The sort is stable, so an interval's second claim comes after its first and replaces it.
    chosen = {claim.gap: claim.spots for claim in claims}
    spots = [spot for each in chosen.values() for spot in each]
    taken = board.taken() | {at % board.scale if not board.is_line else at for at, _ in spots}
    spare = ((at, 0) for at in board.steps() if at not in taken)
    spots += islice(spare, size - len(spots))

    def share(gain: int) -> Fraction:
        return Fraction(board.scale + board.lead(BLACK) + gain, 2 * board.scale)

    gain = sum(claim.gain for claim in claims)
    limit = gain if grid else sum(claim.limit for claim in claims)
    return LastBatch(tuple(board.position(*spot) for spot in spots), share(gain), share(limit))


def _claims(board: Board) -> Iterator[_Claim]:
    for index, interval in enumerate(board.intervals()):
        if interval.border:
            for mark, side in ((interval.second, -1), (interval.first, 1)):
                room = mark.at if side < 0 else board.scale - mark.at
                if mark.color == WHITE and room:
                    spot, step = _beside(board, mark, mark.at, side)
                    yield _Claim(2 * room - step, 2 * room, index + (side > 0), (spot,))
        else:
            yield from _inner_claims(board, index, interval)


def _inner_claims(board: Board, index: int, interval: Interval) -> Iterator[_Claim]:
    length = interval.length
    ends = (interval.first, interval.start, 1), (interval.second, interval.end, -1)
    nearest = [_beside(board, mark, at, side) for mark, at, side in ends if mark.color == WHITE]
    nearest = [(spot, step) for spot, step in nearest if step < length]
    if not nearest:
        return
    spot, step = nearest[0]
    if interval.color is None:
        yield _Claim(length - step, length, index, (spot,))
        return
    if length > board.step:
        spot = interval.start + length // board.step // 2 * board.step, 0
    yield _Claim(length, length, index, (spot,))
    steps = sum(step for _, step in nearest)
    if len(nearest) == 2 and steps < length:
        yield _Claim(length - steps, length, index, (nearest[0][0], nearest[1][0]))


def _beside(board: Board, mark: Mark, at: int, side: int) -> tuple[_Spot, int]:
    """Black's nearest spot on one side of a white point, and how far from it that is."""
    if board.rules.touching and not mark.side:
        return (at, side), 0
    return (at + side * board.step, 0), board.step
