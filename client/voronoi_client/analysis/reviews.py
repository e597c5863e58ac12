"""A review of Black's play: the strategy's view of each point, and what is proved of each move."""

from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from voronoi_protocol import BLACK, WHITE, Game

from .board import Board
from .json_form import fields_of
from .last_batch import LastBatch, best_last_batch
from .proofs import Bounds, Outcome, Proof, prove_ending
from .strategies.black import black_reply, ends_by_calculation, strategy_wins


@dataclass(frozen=True, slots=True)
class PointReview:
    """`suggestion` is her own point if she followed the stage, and None if it has no move."""

    position: Fraction
    stage: str
    followed: bool
    suggestion: Fraction | None

    def to_dict(self) -> dict[str, Any]:
        return fields_of(self)


@dataclass(frozen=True, slots=True)
class MoveReview:
    """Black's batch `game.moves[ply]`.

    `before` and `after` are her result under best play, or None where that is not proved, and
    `proof` says how `after` was. A move is `losing` only if she was proved to have at least a tie
    before it and a loss after it.
    """

    ply: int
    points: tuple[PointReview, ...]
    before: Outcome | None
    after: Outcome | None
    proof: Proof | None
    losing: bool

    def to_dict(self) -> dict[str, Any]:
        return fields_of(self)


@dataclass(frozen=True, slots=True)
class Review:
    """Each of Black's moves, and her best `last_batch` if the game got that far."""

    moves: tuple[MoveReview, ...]
    last_batch: LastBatch | None

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON, with positions as text."""
        return fields_of(self)


def review(game: Game) -> Review:
    """Review the moves played so far. The work is bounded, and the result always the same."""
    moves, ending = game.moves, game.copy()
    if ending.turn is None:
        ending.undo()
    last = None if ending.left(WHITE) else best_last_batch(ending)
    bounds = [Bounds() for _ in range(len(moves) + 1)]
    board, rng = Board(Game(game.rules)), Random(0)
    points: dict[int, list[PointReview]] = {}
    for ply, batch in enumerate(moves):
        if ply % 2 == 0:
            for point in batch:
                board.place(point, WHITE)
        elif last and ply == ending.ply and ends_by_calculation(ending):
            points[ply] = _against_best(batch, game.score()[1], last)
            break
        else:
            points[ply] = [_follow(board, point, rng) for point in batch]
        if board.left(BLACK) and strategy_wins(board):
            bounds[ply + 1].settle(1, "theorem")
    prove_ending(game, bounds)
    return Review(
        tuple(_judge(ply, each, bounds[ply], bounds[ply + 1]) for ply, each in points.items()), last
    )


def _follow(board: Board, point: Fraction, rng: Random) -> PointReview:
    """Review a point, and place it."""
    reply = black_reply(board)
    followed = reply.allows(point)
    suggestion = point if followed else reply.choose(board, rng)
    board.place(point, BLACK)
    return PointReview(point, reply.stage, followed, suggestion)


def _against_best(batch: list[Fraction], share: Fraction, best: LastBatch) -> list[PointReview]:
    """A last batch is as good as the best if it has the same result."""
    half = Fraction(1, 2)
    followed = (share > half, share < half) == (best.share > half, best.share < half)
    return [
        PointReview(point, "last batch", followed, point if followed else better)
        for point, better in zip(batch, best.points, strict=True)
    ]


def _judge(ply: int, points: list[PointReview], before: Bounds, after: Bounds) -> MoveReview:
    losing = before.least >= 0 > after.most
    return MoveReview(ply, tuple(points), before.outcome, after.outcome, after.proof, losing)
