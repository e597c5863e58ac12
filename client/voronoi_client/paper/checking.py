"""Checking one of the paper's claims by playing games."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

from voronoi_protocol import Game, Record

Trials = Callable[[Random], Iterator[tuple[Game, bool]]]
"""A function that plays games, and yields each with whether the claim held in it."""


@dataclass(frozen=True, slots=True)
class Claim:
    """A `statement` from the paper, its `source` there, and the `trials` that test it by play."""

    source: str
    statement: str
    trials: Trials


@dataclass(frozen=True, slots=True)
class Finding:
    """The result of checking a claim: how many `games` were played, and any counterexample."""

    claim: Claim
    games: int
    counterexample: Game | None

    @property
    def holds(self) -> bool:
        """Whether at least one game was played, and the claim held in all of them."""
        return self.games > 0 and self.counterexample is None

    def to_dict(self) -> dict[str, Any]:
        return {
            "source": self.claim.source,
            "claim": self.claim.statement,
            "games": self.games,
            "holds": self.holds,
            "counterexample": self.counterexample and Record.of(self.counterexample).to_dict(),
        }


def check(claim: Claim, seed: int = 0) -> Finding:
    """Test a claim by playing its games, stopping at the first counterexample."""
    games = 0
    for games, (game, held) in enumerate(claim.trials(Random(seed)), 1):
        if not held:
            return Finding(claim, games, game)
    return Finding(claim, games, None)
