"""What one process counts and times while it plays."""

from array import array
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from voronoi_protocol import VoronoiError


class Progress(NamedTuple):
    """A load test's counts so far. `checked` rises once play is over."""

    games: int = 0
    moves: int = 0
    errors: int = 0
    checked: int = 0


@dataclass
class Stats:
    """One process's counts and timings, in seconds. `began` and `ended` are monotonic times."""

    games: int = 0
    moves: int = 0
    checked: int = 0
    disconnects: int = 0
    reconnects: int = 0
    errors: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    retries: Counter[str] = field(default_factory=Counter)
    move_times: "array[float]" = field(default_factory=lambda: array("f"))
    pairing_times: "array[float]" = field(default_factory=lambda: array("f"))
    loop_lags: "array[float]" = field(default_factory=lambda: array("f"))
    longest_pause: float = 0
    began: float = 0
    ended: float = 0
    cpu: float = 0
    players: list[str] = field(default_factory=list)

    def add_error(self, code: str, example: str, count: int = 1) -> None:
        """Count errors under a code, and keep the first example of that code."""
        if count:
            self.errors[code] += count
            self.examples.setdefault(code, example)

    def add_exception(self, error: VoronoiError) -> None:
        """Count an exception as an error, under its code or else as a lost connection."""
        self.add_error(getattr(error, "code", "connection_lost"), str(error))

    def progress(self) -> Progress:
        """Return the counts so far of games, moves, errors and audited games."""
        return Progress(self.games, self.moves, self.errors.total(), self.checked)
