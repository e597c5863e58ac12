"""A review of a game: a verdict on every move, and the paper's view of each of Black's points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from voronoi_protocol import BLACK, WHITE, Game, Record
from voronoi_protocol.positions import Position

from .commentary import summary_of
from .curves.last_batch import LastBatch
from .curves.theory import Reading
from .evaluation import Evaluation, Outcome, Proof
from .json_form import fields_of
from .judges import judge_for
from .verdicts import Verdict, verdicts


@dataclass(frozen=True, slots=True)
class PointReview:
    """`suggestion` is her own point if she followed, or else one of a batch that is no worse.

    That batch is the strategy's where it can be. If there is none, `suggestion` is None.
    """

    position: Position
    stage: str
    followed: bool
    suggestion: Position | None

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
    """A verdict on each of the `plies`, and the one of them that is the `turning_point`, if any.

    `moves` are Black's alone, point by point. `last_batch` is her best, if a game on the circle or
    the line got that far.
    """

    moves: tuple[MoveReview, ...]
    last_batch: LastBatch | None
    plies: tuple[Verdict, ...] = ()
    turning_point: int | None = None

    @property
    def summary(self) -> str:
        """Where the game turned and which wins were missed, in a few sentences."""
        return summary_of(self.plies, self.turning_point)

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON, with positions as text."""
        return fields_of(self) | {"summary": self.summary}


def review(game: Game[Any], given: int = 0) -> Review:
    """Review the moves played so far, of which the first `given` were nobody's choice.

    The work is bounded, and the result always the same.
    """
    judge, ending = judge_for(game.rules, game.ply + 1), game.copy()
    if ending.turn is None:
        ending.undo()
    last = None if ending.left(WHITE) else judge.last_batch(ending)
    readings = judge.readings(game)
    plies = verdicts(game, judge, readings, given)
    if game.turn is None and (paper := readings[-2].batch):
        ending.play(paper)
        if ending.score()[1] < game.score()[1]:
            readings[-2].batch = ()
    moves = tuple(_move_review(verdict, readings[verdict.ply]) for verdict in plies[1::2])
    return Review(moves, last, plies, _turning_point(plies))


def given_plies(record: Record[Any]) -> int:
    """How many of a record's moves were the opening that a pair or a contest gave."""
    given = record.extra.get("random_plies", record.extra.get("opening_plies"))
    return given if type(given) is int and given > 0 else 0


def _turning_point(plies: Sequence[Verdict]) -> int | None:
    """The last move that gave away something better than its side ended with."""
    end = plies[-1].after.result if plies else None
    if end is None:
        return None
    for move in reversed(plies):
        sign, could = 1 if move.color == BLACK else -1, move.before.result
        if move.grade == "given":
            break
        if could is None or sign * could <= sign * end:
            continue
        if move.after.result != could or move.before.proved > move.after.proved:
            return move.ply
    return None


def _move_review(verdict: Verdict, reading: Reading) -> MoveReview:
    before, after = verdict.before, verdict.after
    losing = verdict.grade == "blunder" and after.most < 0
    points = _point_reviews(verdict, reading)
    return MoveReview(verdict.ply, points, _proved(before), _proved(after), after.proof, losing)


def _proved(evaluation: Evaluation) -> Outcome | None:
    return evaluation.outcome if evaluation.proved else None


def _point_reviews(verdict: Verdict, reading: Reading) -> tuple[PointReview, ...]:
    """The suggestions are either her own batch or the whole of another, never a mixture."""
    played, stages = verdict.points, reading.stages
    if verdict.grade == "given":
        stages = [("given", True)] * len(played)
    elif not stages and verdict.after.proof == "score":
        stages = [("last batch", verdict.grade != "blunder")] * len(played)
    stages = stages + [("free play", False)] * (len(played) - len(stages))
    better = reading.batch or (verdict.better.points if verdict.better else ())
    suggestions: Sequence[Position | None]
    if all(followed for _, followed in stages):
        suggestions = played
    elif len(better) == len(played):
        kept = set(played) & set(better)
        others = (point for point in better if point not in kept)
        suggestions = [point if point in kept else next(others) for point in played]
    else:
        suggestions = [None] * len(played)
    return tuple(
        PointReview(point, stage, followed, suggestion)
        for point, (stage, followed), suggestion in zip(played, stages, suggestions, strict=True)
    )
