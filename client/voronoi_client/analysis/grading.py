"""Grading each move of a game, from the last to the first so that hindsight counts."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from voronoi_protocol import BLACK, Color, Game
from voronoi_protocol.colors import color_of_ply

from .advice import best_suggestion, capped_by_best_play, evaluate_options
from .evaluation import Evaluation, PaperReading, Suggestion
from .judges.judge import Judge, noise_threshold
from .verdicts import Grade, Verdict

_INACCURACY = 4  # times the noise: a fifth of an average cell


def grade_moves(
    game: Game[Any], judge: Judge, readings: Sequence[PaperReading], given: int
) -> tuple[Verdict, ...]:
    """Grade each move of a game, from best to blunder, with a better move where one is found.

    The first `given` moves were a set opening, and are only marked as such.
    """
    game, moves, noise = game.copy(), game.moves, noise_threshold(game)
    theorem = readings[-1].proved
    after = judge.study(game).evaluation.within(theorem.least, theorem.most, theorem.proof)
    evaluations, rivals, shallow = [after], [], after  # `shallow` is `after` without hindsight
    # Backwards: evaluate each position in the light of the next, and look for a rival move.
    while game.ply:
        played = game.undo()
        mover, study = color_of_ply(game.ply), judge.study(game)
        reading = readings[game.ply]
        if game.ply < given or (after.bounds(mover)[0] == 1 and not after.exact):
            study, reading = study._replace(batch=()), PaperReading(reading.proved)
        before, options = evaluate_options(judge, game, study, reading, played)
        # Hindsight looks further ahead than a rival is looked at, so a rival must beat both.
        shallow = after if after.exact else after.estimating(shallow.share)
        options = [
            option
            for option in options
            if all(option.evaluation.beats(own, mover, noise) for own in (after, shallow))
        ]
        rival = best_suggestion(options, mover, noise)
        before = before.reaching(after, mover, "inference")
        if study.evaluation.share is not None:
            before = before.estimating((rival.evaluation if rival else after).share)
        after, shallow = before, study.evaluation
        evaluations.append(before)
        rivals.append(rival)
    evaluations.reverse()
    # Forwards: carry each proof on to the later positions, and grade the moves.
    found = []
    for ply, rival in enumerate(reversed(rivals)):
        mover, before, reading = color_of_ply(ply), evaluations[ply], readings[ply]
        after = evaluations[ply + 1] = capped_by_best_play(before, mover, evaluations[ply + 1])
        if rival:
            rival = Suggestion(rival.points, capped_by_best_play(before, mover, rival.evaluation))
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


def _grade(
    mover: Color, before: Evaluation, after: Evaluation, better: Suggestion | None, noise: Fraction
) -> tuple[Grade | None, bool]:
    """Return a move's grade, or None if too little is known, and whether the grade is proved."""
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
