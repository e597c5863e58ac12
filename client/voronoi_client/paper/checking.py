"""Putting a claim to the test."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

from voronoi_protocol import Game, Record

Trials = Callable[[Random], Iterator[tuple[Game, bool]]]
"""Plays games, and says of each whether the claim held in it."""


@dataclass(frozen=True, slots=True)
class Claim:
    source: str
    statement: str
    trials: Trials


@dataclass(frozen=True, slots=True)
class Finding:
    claim: Claim
    games: int
    counterexample: Game | None

    @property
    def holds(self) -> bool:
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
    """Play a claim's games, as far as the first in which it fails."""
    games = 0
    for games, (game, held) in enumerate(claim.trials(Random(seed)), 1):
        if not held:
            return Finding(claim, games, game)
    return Finding(claim, games, None)
