"""The verdict on each move of a game, worked out backwards so that hindsight counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from voronoi_protocol import BLACK, WHITE, Color, Game
from voronoi_protocol.positions import Position

from .advice import best_of, limited_by, weigh
from .commentary import comment_on
from .curves.theory import Quote, Reading
from .evaluation import Evaluation, Suggestion
from .json_form import fields_of
from .judges.judge import Judge, noise_in

Grade = Literal["given", "best", "good", "inaccuracy", "mistake", "blunder"]

_SIGNS = {"best": "★", "good": "✓", "inaccuracy": "?!", "mistake": "?", "blunder": "??"}
_INACCURACY = 4  # times the noise: a fifth of an average cell
_CLEAR_WIN = Fraction(11, 20)


@dataclass(frozen=True, slots=True)
class Verdict:
    """On the batch `game.moves[ply]`, between the evaluations `before` and `after`.

    `grade` is `proved` or else estimated, and None if the budget did not reach the move. `better`
    beats it, by the same means of evaluation. `strategy` is quoted only if its conditions held.
    """

    ply: int
    color: Color
    points: tuple[Position, ...]
    grade: Grade | None
    proved: bool
    before: Evaluation
    after: Evaluation
    better: Suggestion | None
    strategy: Quote | None
    followed: bool

    @property
    def sign(self) -> str:
        return _SIGNS.get(self.grade or "", "")

    @property
    def missed_win(self) -> bool:
        """Whether `better` wins and the move does not: for certain, if this is a blunder."""
        if not self.better or self.grade not in ("mistake", "blunder"):
            return False
        option = self.better.evaluation
        if option.proved:
            return option.bounds(self.color)[0] == 1
        return (option.share_of(self.color) or 0) >= _CLEAR_WIN

    @property
    def comment(self) -> str:
        """A few sentences, which leave it to the caller to show the positions."""
        return comment_on(self)

    def to_dict(self) -> dict[str, Any]:
        return fields_of(self) | {n: getattr(self, n) for n in ("sign", "missed_win", "comment")}


def verdicts(
    game: Game[Any], judge: Judge, readings: Sequence[Reading], given: int
) -> tuple[Verdict, ...]:
    game, moves, noise = game.copy(), game.moves, noise_in(game)
    theorem = readings[-1].proved
    after = unaided = judge.study(game).evaluation.within(
        theorem.least, theorem.most, theorem.proof
    )
    evaluations, rivals = [after], []
    while game.ply:
        played = game.undo()
        mover, study = _mover(game.ply), judge.study(game)
        reading = readings[game.ply]
        if game.ply < given or (after.bounds(mover)[0] == 1 and not after.exact):
            study, reading = study._replace(batch=()), Reading(reading.proved)
        before, options = weigh(judge, game, study, reading, played)
        # Hindsight looks further ahead than a rival is looked at, so a rival must beat both.
        unaided = after if after.exact else after.estimating(unaided.share)
        options = [
            option
            for option in options
            if all(option.evaluation.beats(own, mover, noise) for own in (after, unaided))
        ]
        rival = best_of(options, mover, noise)
        before = before.reaching(after, mover, "inference")
        if study.evaluation.share is not None:
            before = before.estimating((rival.evaluation if rival else after).share)
        after, unaided = before, study.evaluation
        evaluations.append(before)
        rivals.append(rival)
    evaluations.reverse()
    found = []
    for ply, rival in enumerate(reversed(rivals)):
        mover, before, reading = _mover(ply), evaluations[ply], readings[ply]
        after = evaluations[ply + 1] = limited_by(before, mover, evaluations[ply + 1])
        if rival:
            rival = Suggestion(rival.points, limited_by(before, mover, rival.evaluation))
        better = rival if rival and rival.evaluation.beats(after, mover, noise) else None
        grade, proved = _grade(mover, before, after, better, noise)
        quote, followed = reading.quote, reading.followed
        if ply < given:
            grade, proved, quote, followed = "given", False, None, False
        points = tuple(moves[ply])
        found.append(
            Verdict(ply, mover, points, grade, proved, before, after, better, quote, followed)
        )
    return tuple(found)


def _mover(ply: int) -> Color:
    return BLACK if ply % 2 else WHITE


def _grade(
    mover: Color, before: Evaluation, after: Evaluation, better: Suggestion | None, noise: Fraction
) -> tuple[Grade | None, bool]:
    (could, _), (least, most) = before.bounds(mover), after.bounds(mover)
    if could > most:
        return "blunder", True
    if before.exact and after.exact and before.share == after.share:
        return "best", True
    if after.result is None or (before.result is None and better is None):
        return ("inaccuracy" if better else None), False
    if better and least < 1:
        option, sign = better.evaluation, 1 if mover == BLACK else -1
        gain = 0 if option.share is None or after.share is None else abs(option.share - after.share)
        is_safer = option.bounds(mover)[0] > least
        if is_safer or gain >= _INACCURACY * noise:
            if option.result is not None and sign * option.result > sign * after.result:
                return "mistake", False
            return "inaccuracy", option.exact and after.exact
    return "good", before.proved and after.proved
