"""What to play in a position, and how it ends under best play."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from voronoi_protocol import WHITE, Color, Game
from voronoi_protocol.positions import Position

from .evaluation import Evaluation, PaperReading, Proof, Quote, Suggestion
from .json_form import JsonResult
from .judges import judge_for
from .judges.judge import Judge, StudyResult, noise_threshold


@dataclass(frozen=True, slots=True)
class PaperMove(Quote):
    """The `points` that one of the paper's strategies plays, with its stage and reason."""

    points: tuple[Fraction, ...]


@dataclass(frozen=True, slots=True)
class Advice(JsonResult):
    """What to play in a position. `score` is White's and Black's shares as the board stands.

    `best` is None once the game is over, and for a batch too large to search. If `best_is_proved`,
    no move has a better result. `strategy` is the paper's move, or None unless its conditions hold.
    """

    turn: Color | None
    score: tuple[Fraction, Fraction]
    evaluation: Evaluation
    best: Suggestion | None
    best_is_proved: bool
    strategy: PaperMove | None


def advise(game: Game[Any]) -> Advice:
    """Evaluate a game's position and suggest a move, on any arena.

    The work is bounded, and the answer always the same.
    """
    judge, mover = judge_for(game.rules, 2), game.turn
    study = judge.study(game)
    if mover is None:
        return Advice(None, game.score(), study.evaluation, None, False, None)
    reading = judge.readings(game)[-1]
    evaluation, options = evaluate_options(judge, game, study, reading)
    best = best_suggestion(options, mover, noise_threshold(game))
    is_proved, quote, strategy = False, reading.quote, None
    if best:
        evaluation = evaluation.estimating(best.evaluation.share)
        is_proved = evaluation.proved and best.evaluation.bounds(mover) == evaluation.bounds(mover)
    if quote and reading.batch:
        strategy = PaperMove(quote.source, quote.stage, quote.why, reading.batch)
    return Advice(mover, game.score(), evaluation, best, is_proved, strategy)


def evaluate_options(
    judge: Judge,
    game: Game[Any],
    study: StudyResult,
    reading: PaperReading,
    played: Sequence[Position] = (),
) -> tuple[Evaluation, list[Suggestion]]:
    """Evaluate the moves that the paper's strategy (`reading`) and a search (`study`) propose.

    Return the position's evaluation, tightened by whatever those moves prove, and each of the moves
    that differs from `played`, with its own evaluation.
    """
    assert game.turn
    mover, theorem, options = game.turn, reading.proved, []
    evaluation = study.evaluation.within(theorem.least, theorem.most, theorem.proof)
    for batch in dict.fromkeys((reading.batch, study.batch)):
        if not batch or set(batch) == set(played):
            continue
        found = judge.suggestion(game, batch, study).evaluation
        if batch == reading.batch:  # the strategy keeps what its theorem promises
            found = found.within(theorem.least, theorem.most, theorem.proof)
        options.append(Suggestion(batch, capped_by_best_play(evaluation, mover, found)))
        proof: Proof = "refutation" if mover == WHITE else "winning move"
        evaluation = evaluation.reaching(found, mover, proof)
    return evaluation, options


def capped_by_best_play(before: Evaluation, mover: Color, after: Evaluation) -> Evaluation:
    """Return the evaluation `after` a move, with the mover's result capped by the one `before`.

    No move can get its side a better result (win, tie or loss) than best play could.
    """
    if mover == WHITE:
        return after.within(before.least, 1, "inference")
    return after.within(-1, before.most, "inference")


def best_suggestion(
    options: Sequence[Suggestion], mover: Color, noise: Fraction
) -> Suggestion | None:
    """Return the suggested move that is best for the mover, or None if there are no `options`.

    Estimated shares that differ by less than `noise` are equal, and the first of equals is chosen.
    """
    best = None
    for option in options:
        if best is None or option.evaluation.beats(best.evaluation, mover, noise):
            best = option
    return best
