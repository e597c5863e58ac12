"""What a report is made from, whether the contest was played here or on a server."""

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
    """`conditions` are phrases for a heading. `move_time` is None where a clock is for the game."""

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
        return self.scoring == "territory"

    @property
    def is_duel(self) -> bool:
        return len(self.names) == 2 and self.format == "gauntlet"

    @property
    def kind(self) -> str:
        return "Duel" if self.is_duel else self.format.replace("-", " ").capitalize()


def scoring_texts(scoring: Scoring, rules: Rules) -> list[str]:
    """Nothing where games are the custom, and count."""
    return [] if scoring == ARENAS[rules.arena].scoring == "games" else [f"scored by {scoring}"]


def opening_text(plies: int) -> str:
    return f"{plies} random {'ply' if plies == 1 else 'plies'}"


class Outcome(Protocol):
    """A contest so far. A result whose round is not known has 0 for it in its key.

    `remarks` are sentences that a reader of the table should know.
    """

    results: list[PairResult]
    games: list[PlayedGame]
    remarks: list[str]
    finished: bool

    @property
    def terms(self) -> ContestDescription: ...


class Row(NamedTuple):
    """An entrant's line in the standings. `seconds` has the time of each of its moves."""

    rank: int
    name: str
    tally: Tally
    elo: Elo | None
    seconds: list[float]

    @property
    def mean_seconds(self) -> float:
        return fmean(self.seconds or [0])

    @property
    def longest_seconds(self) -> float:
        return max(self.seconds, default=0)


def table_rows(
    standings: Iterable[Standing], ratings: Mapping[str, Elo], games: Iterable[PlayedGame]
) -> list[Row]:
    rows = {
        row.name: Row(row.rank, row.name, row.tally, ratings.get(row.name), []) for row in standings
    }
    for game in games:
        rows[game.result.white].seconds.extend(game.seconds[0])
        rows[game.result.black].seconds.extend(game.seconds[1])
    return list(rows.values())
