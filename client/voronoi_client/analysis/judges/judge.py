"""What every arena's judge answers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from voronoi_protocol import Game
from voronoi_protocol.positions import Position

from ..curves.last_batch import LastBatch
from ..curves.theory import Reading
from ..evaluation import Evaluation, Suggestion


class Study(NamedTuple):
    """A position's evaluation, and the best batch found. If `solved`, that batch keeps it."""

    evaluation: Evaluation
    batch: tuple[Position, ...] = ()
    solved: bool = False


class Judge(ABC):
    """Evaluates positions of one game. It counts its work, so its answers are always the same.

    The budget is for all of them together, and those that come first get the most. Once it is
    spent, only what costs next to nothing is answered.
    """

    def __init__(self, positions: int) -> None:
        self._positions = positions

    def study(self, game: Game[Any]) -> Study:
        found = self._study(game, wants_batch=True) if game.turn else _scored(game)
        self._positions -= 1
        return found

    def suggestion(self, game: Game[Any], batch: Sequence[Position], study: Study) -> Suggestion:
        """A batch for the position of `study`, evaluated just as a batch that was played is."""
        if study.solved and batch == study.batch:
            return Suggestion(tuple(batch), study.evaluation)
        after = game.copy()
        after.play(list(batch))
        found = self._study(after, wants_batch=False) if after.turn else _scored(after)
        return Suggestion(tuple(batch), found.evaluation)

    def readings(self, game: Game[Any]) -> list[Reading]:
        """What the paper says at each ply from 0."""
        return [Reading() for _ in range(game.ply + 1)]

    def last_batch(self, game: Game[Any]) -> LastBatch | None:
        """Black's best, once White has finished, on an arena where that can be worked out."""
        return None

    @abstractmethod
    def _study(self, game: Game[Any], *, wants_batch: bool) -> Study:
        """Of a game that is not over."""


def noise_in(game: Game[Any]) -> Fraction:
    """Estimates that differ by less are taken as equal. It is a twentieth of an average cell."""
    return Fraction(1, 40 * game.rules.n)


def _scored(game: Game[Any]) -> Study:
    return Study(Evaluation.solved(game.score()[1], "score"))
