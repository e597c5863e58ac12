"""What to play in a position, and how it ends under best play."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from voronoi_protocol import WHITE, Color, Game
from voronoi_protocol.positions import Position

from .curves.theory import Quote, Reading
from .evaluation import Evaluation, Proof, Suggestion
from .json_form import by_color, fields_of
from .judges import judge_for
from .judges.judge import Judge, Study, noise_in


@dataclass(frozen=True, slots=True)
class PaperMove(Quote):
    """The `points` that one of the paper's strategies plays."""

    points: tuple[Fraction, ...]


@dataclass(frozen=True, slots=True)
class Advice:
    """`score` is White's share and Black's as the board stands.

    `best` is None once the game is over, and for a batch too large to search. It is proved that no
    move has a better result if `best_is_proved`. `strategy` is None unless its conditions hold.
    """

    turn: Color | None
    score: tuple[Fraction, Fraction]
    evaluation: Evaluation
    best: Suggestion | None
    best_is_proved: bool
    strategy: PaperMove | None

    def to_dict(self) -> dict[str, Any]:
        return fields_of(self) | {"score": by_color(self.score)}


def advise(game: Game[Any]) -> Advice:
    """For any position of any arena. The work is bounded, and the answer always the same."""
    judge, mover = judge_for(game.rules, 2), game.turn
    study = judge.study(game)
    if mover is None:
        return Advice(None, game.score(), study.evaluation, None, False, None)
    reading = judge.readings(game)[-1]
    evaluation, options = weigh(judge, game, study, reading)
    best = best_of(options, mover, noise_in(game))
    if best:
        evaluation = evaluation.estimating(best.evaluation.share)
    is_proved = bool(best and evaluation.proved and best.evaluation.proved)
    is_proved &= bool(best and best.evaluation.least == evaluation.least)
    quote, strategy = reading.quote, None
    if quote and reading.batch:
        strategy = PaperMove(quote.source, quote.stage, quote.why, reading.batch)
    return Advice(mover, game.score(), evaluation, best, is_proved, strategy)


def weigh(
    judge: Judge, game: Game[Any], study: Study, reading: Reading, played: Sequence[Position] = ()
) -> tuple[Evaluation, list[Suggestion]]:
    """The paper's move and the judge's, unless `played`, and what they prove of the position."""
    assert game.turn
    mover, theorem, options = game.turn, reading.proved, []
    evaluation = study.evaluation.within(theorem.least, theorem.most, theorem.proof)
    for batch in dict.fromkeys((reading.batch, study.batch)):
        if not batch or set(batch) == set(played):
            continue
        found = judge.suggestion(game, batch, study).evaluation
        if batch == reading.batch:  # the strategy keeps what its theorem promises
            found = found.within(theorem.least, theorem.most, theorem.proof)
        options.append(Suggestion(batch, limited_by(evaluation, mover, found)))
        proof: Proof = "refutation" if mover == WHITE else "winning move"
        evaluation = evaluation.reaching(found, mover, proof)
    return evaluation, options


def limited_by(before: Evaluation, mover: Color, after: Evaluation) -> Evaluation:
    """No move gets its mover more than best play does."""
    if mover == WHITE:
        return after.within(before.least, 1, "inference")
    return after.within(-1, before.most, "inference")


def best_of(options: Sequence[Suggestion], mover: Color, noise: Fraction) -> Suggestion | None:
    """The first, unless a later one beats it."""
    best = None
    for option in options:
        if best is None or option.evaluation.beats(best.evaluation, mover, noise):
            best = option
    return best
