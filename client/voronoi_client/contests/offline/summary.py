"""A contest so far, gathered for the terminal, the spreadsheets and the report."""

from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

from voronoi_protocol.contests.elo import Elo, elo_difference, fit_ratings
from voronoi_protocol.contests.pairing import contest_standings
from voronoi_protocol.contests.results import PairResult, Tally

from .played import PlayedGame, PlayedPair
from .settings import ContestSettings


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


@dataclass
class Summary:
    """`counts` are the first entrant's `pair_counts`, kept up as the pairs come in."""

    settings: ContestSettings
    results: list[PairResult] = field(default_factory=list)
    games: list[PlayedGame] = field(default_factory=list)
    counts: list[int] = field(default_factory=lambda: [0] * 5)
    finished: bool = False

    def add(self, result: PairResult, pair: PlayedPair | None = None) -> None:
        self.results.append(result)
        self.games += pair or ()
        first = self.settings.entrants[0].name
        if first in result.entrants and result.is_contested:
            self.counts[result.half_points(first)] += 1

    @property
    def verdict(self) -> str | None:
        return self.settings.sprt.verdict(self.counts) if self.settings.sprt else None

    def rows(self) -> list[Row]:
        """In a duel each Elo is against the other side, and otherwise against the field's mean."""
        names = self.settings.schedule.entrants
        if self.settings.is_duel and any(self.counts):
            both = elo_difference(self.counts), elo_difference(self.counts[::-1])
            ratings = dict(zip(names, both, strict=True))
        else:
            ratings = fit_ratings(self.results)
        seconds: dict[str, list[float]] = {name: [] for name in names}
        for game in self.games:
            seconds[game.result.white] += game.seconds[0]
            seconds[game.result.black] += game.seconds[1]
        return [
            Row(row.rank, row.name, row.tally, ratings.get(row.name), seconds[row.name])
            for row in contest_standings(self.settings.schedule, self.results)
        ]
