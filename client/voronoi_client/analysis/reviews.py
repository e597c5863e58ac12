"""A review of a game: a verdict on every move, and the paper's view of each of Black's points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from voronoi_protocol import BLACK, WHITE, Game, Record
from voronoi_protocol.positions import Position

from .curves.last_batch import LastBatch
from .evaluation import Outcome, PaperReading, Proof, describe_outlook
from .grading import grade_moves
from .json_form import JsonResult
from .judges import judge_for
from .verdicts import Verdict


@dataclass(frozen=True, slots=True)
class PointReview(JsonResult):
    """One of Black's points: the `stage` of her strategy, and whether she `followed` it.

    `suggestion` is her own point if she followed. Otherwise it is a point of a batch that is no
    worse, which is the strategy's where possible, or None if there is no such batch.
    """

    position: Position
    stage: str
    followed: bool
    suggestion: Position | None


@dataclass(frozen=True, slots=True)
class MoveReview(JsonResult):
    """The review of Black's move `game.moves[ply]`, point by point.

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


@dataclass(frozen=True, slots=True)
class Review(JsonResult):
    """A game's review: a verdict on each of the `plies`, and the ply of the `turning_point`.

    `moves` has Black's moves again, point by point. `last_batch` is her best last batch, if a game
    on the circle or the line got that far.
    """

    _json_properties = ("summary",)

    moves: tuple[MoveReview, ...]
    last_batch: LastBatch | None
    plies: tuple[Verdict, ...] = ()
    turning_point: int | None = None

    @property
    def summary(self) -> str:
        """A few sentences on where the game turned and which wins were missed."""
        if not self.plies:
            return "There is no move to review."
        sentences = [_turning_sentence(self.plies, self.turning_point)]
        for color in dict.fromkeys(move.color for move in self.plies if move.missed_win):
            missed = [move for move in self.plies if move.missed_win and move.color == color]
            certain = [move for move in missed if move.proved]
            numbers = [str(move.ply + 1) for move in certain or missed]
            where = " and ".join(", ".join(numbers).rsplit(", ", 1))
            verb, plural = "missed" if certain else "may have missed", "s" * (len(numbers) > 1)
            sentences.append(f"{color.title()} {verb} a win at move{plural} {where}.")
        return " ".join(sentences)


def review(game: Game[Any], given: int = 0) -> Review:
    """Grade each move played so far, and find where the game turned and which wins were missed.

    The first `given` moves are a set opening, and are not graded. The work is bounded, and the
    result always the same.
    """
    judge, ending = judge_for(game.rules, game.ply + 1), game.copy()
    if ending.turn is None:
        ending.undo()
    last = None if ending.left(WHITE) else judge.last_batch(ending)
    readings = judge.readings(game)
    plies = grade_moves(game, judge, readings, given)
    if game.turn is None and (paper := readings[-2].batch):
        ending.play(paper)
        if ending.score()[1] < game.score()[1]:
            readings[-2].batch = ()  # her own last batch did better, so do not suggest the paper's
    moves = tuple(_move_review(verdict, readings[verdict.ply]) for verdict in plies[1::2])
    return Review(moves, last, plies, _turning_point(plies))


def given_plies(record: Record[Any]) -> int:
    """Return how many of a record's moves were an opening that a pair or a contest set."""
    given = record.extra.get("random_plies", record.extra.get("opening_plies"))
    return given if type(given) is int and given > 0 else 0


def _turning_sentence(moves: Sequence[Verdict], turning_point: int | None) -> str:
    """Return the sentence that says at which move a game turned, or that it never did."""
    if turning_point is not None:
        move = moves[turning_point]
        how = "turned" if move.grade == "blunder" else "seems to have turned"
        return f"The game {how} at move {move.ply + 1}, by {move.color.title()}."
    last = moves[-1].after
    if last.proved and all(move.before.bounds(BLACK) == last.bounds(BLACK) for move in moves):
        return f"The game never turned: all along, {describe_outlook(last)}."
    return "No move was found at which the game turned."


def _turning_point(plies: Sequence[Verdict]) -> int | None:
    """Return the ply of the last move that gave away a better result than its side ended with."""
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


def _move_review(verdict: Verdict, reading: PaperReading) -> MoveReview:
    """Convert the verdict on one of Black's moves into a point-by-point `MoveReview`."""
    before, after = verdict.before, verdict.after
    losing = verdict.grade == "blunder" and after.most < 0
    points = _point_reviews(verdict, reading)
    outcomes = before.outcome if before.proved else None, after.outcome if after.proved else None
    return MoveReview(verdict.ply, points, *outcomes, after.proof, losing)


def _point_reviews(verdict: Verdict, reading: PaperReading) -> tuple[PointReview, ...]:
    """Return, for each point of a move of Black's, whether it was right and what to play instead.

    Each also names the stage of the paper's strategy. The suggested points are either her own batch
    or the whole of another, never a mixture.
    """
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
