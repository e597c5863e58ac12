"""The data that a report is made from, whether the contest was played offline or on a server."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple, Protocol

from voronoi_protocol import Rules
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.contests import Elo, PairResult, Scoring, Sprt, Standing, Tally

from .played import PlayedGame


@dataclass(frozen=True)
class ContestDescription:
    """How a contest was set up, as far as its report needs to know.

    Attributes:
        format: The contest's format, such as "swiss".
        names: The entrants' names.
        rules: The rules of every game.
        pairs: The number of pairs in each meeting.
        conditions: Phrases on the settings, for a heading.
        move_time: The seconds allowed for each move, or None where a clock covers the whole game.
        sprt: The test that stops a duel early, if any.
        can_extend: Whether `--resume` can add more pairs.
        most_pairs: The limit on `pairs`, if there is one.
        scoring: How each pair is scored.
    """

    format: str
    names: Sequence[str]
    rules: Rules
    pairs: int
    conditions: Sequence[str]
    move_time: float | None = None
    sprt: Sprt | None = None
    can_extend: bool = False
    most_pairs: int | None = None
    scoring: Scoring = "games"

    @property
    def by_territory(self) -> bool:
        """Whether each pair goes to the larger total area, rather than game by game."""
        return self.scoring == "territory"

    @property
    def is_duel(self) -> bool:
        """Whether the contest is one bot against one other: a gauntlet of two entrants."""
        return len(self.names) == 2 and self.format == "gauntlet"

    @property
    def kind(self) -> str:
        """The kind of contest for a heading, such as "Duel" or "Round robin"."""
        return "Duel" if self.is_duel else self.format.replace("-", " ").capitalize()


def scoring_texts(scoring: Scoring, rules: Rules) -> list[str]:
    """Return a phrase such as "scored by territory", or none for the usual scoring by games."""
    return [] if scoring == ARENAS[rules.arena].scoring == "games" else [f"scored by {scoring}"]


def opening_text(plies: int) -> str:
    """Return a phrase for the length of the random openings, such as "2 random plies"."""
    return f"{plies} random {'ply' if plies == 1 else 'plies'}"


class Outcome(Protocol):
    """A contest's results so far.

    Attributes:
        results: The result of each pairing. One whose round is unknown has round 0 in its key.
        games: The games that were played.
        remarks: Sentences to show with the standings.
        finished: Whether the contest was played to its end.
        terms: How the contest was set up.
    """

    results: list[PairResult]
    games: list[PlayedGame]
    remarks: list[str]
    finished: bool

    @property
    def terms(self) -> ContestDescription: ...


class Row(NamedTuple):
    """An entrant's row in a report's standings. `seconds` has the time of each of its moves."""

    rank: int
    name: str
    tally: Tally
    elo: Elo | None
    seconds: list[float]

    @property
    def mean_seconds(self) -> float:
        """The entrant's mean time for a move, or 0 if it made none."""
        return fmean(self.seconds or [0])

    @property
    def longest_seconds(self) -> float:
        """The time of the entrant's slowest move, or 0 if it made none."""
        return max(self.seconds, default=0)


def table_rows(
    standings: Iterable[Standing], ratings: Mapping[str, Elo], games: Iterable[PlayedGame]
) -> list[Row]:
    """Join the standings with each entrant's Elo and move times, to make a report's rows."""
    seconds: dict[str, list[float]] = defaultdict(list)
    for game in games:
        seconds[game.result.white] += game.seconds[0]
        seconds[game.result.black] += game.seconds[1]
    return [Row(s.rank, s.name, s.tally, ratings.get(s.name), seconds[s.name]) for s in standings]
