"""The interface of a judge, which evaluates the positions of one kind of arena."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from voronoi_protocol import Game
from voronoi_protocol.positions import Position

from ..curves.last_batch import LastBatch
from ..evaluation import Evaluation, PaperReading, Suggestion
from ..variations import game_after


class StudyResult(NamedTuple):
    """A position's evaluation and the best batch found, which is proved best if `solved`."""

    evaluation: Evaluation
    batch: tuple[Position, ...] = ()
    solved: bool = False


class Judge(ABC):
    """An evaluator of one game's positions. Its budget is work, not time, so answers never vary.

    One budget covers all the positions, and those that are studied first get the most. Once it is
    spent, the judge answers only what costs next to nothing.
    """

    def __init__(self, positions: int) -> None:
        self._positions = positions

    def study(self, game: Game[Any]) -> StudyResult:
        """Evaluate a game's position and find its best batch, within a limit on search work."""
        found = self._study(game, wants_batch=True) if game.turn else _final_score(game)
        self._positions -= 1
        return found

    def suggestion(
        self, game: Game[Any], batch: Sequence[Position], study: StudyResult
    ) -> Suggestion:
        """Return a proposed batch with the evaluation of the position that it leads to.

        `study` is the analysis of the position before it, which is reused if it proved the batch
        best.
        """
        if study.solved and batch == study.batch:
            return Suggestion(tuple(batch), study.evaluation)
        after = game_after(game, list(batch))
        found = self._study(after, wants_batch=False) if after.turn else _final_score(after)
        return Suggestion(tuple(batch), found.evaluation)

    def readings(self, game: Game[Any]) -> list[PaperReading]:
        """Return what the paper proves and would play before each move, and after the last.

        By default each entry is blank, for an arena that the paper does not cover.
        """
        return [PaperReading() for _ in range(game.ply + 1)]

    def last_batch(self, game: Game[Any]) -> LastBatch | None:
        """Return Black's best last batch, or None on an arena where that cannot be worked out."""
        return None

    @abstractmethod
    def _study(self, game: Game[Any], *, wants_batch: bool) -> StudyResult:
        """Evaluate an unfinished game. The best batch may be left out unless `wants_batch`."""


def noise_threshold(game: Game[Any]) -> Fraction:
    """Return the least difference between two estimated shares that makes one move better.

    It is 1/20 of the average share of one point at the end of the game.
    """
    return Fraction(1, 40 * game.rules.n)


def _final_score(game: Game[Any]) -> StudyResult:
    """Return the exact evaluation of a finished game."""
    return StudyResult(Evaluation.solved(game.score()[1], "score"))
