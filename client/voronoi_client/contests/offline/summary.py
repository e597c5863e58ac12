"""A contest so far, gathered for the terminal, the spreadsheets and the report."""

from dataclasses import dataclass, field, replace

from voronoi_protocol.contests.elo import elo_difference, fit_ratings
from voronoi_protocol.contests.pairing import contest_standings
from voronoi_protocol.contests.results import PairResult

from .outcome import ContestDescription, Row, table_rows
from .played import PlayedGame, PlayedPair
from .settings import ContestSettings


@dataclass
class Summary:
    """`counts` are the first entrant's `pair_counts`, kept up as the pairs come in."""

    settings: ContestSettings
    results: list[PairResult] = field(default_factory=list)
    games: list[PlayedGame] = field(default_factory=list)
    counts: list[int] = field(default_factory=lambda: [0] * 5)
    finished: bool = False
    remarks: list[str] = field(default_factory=list)
    is_kept: bool = True
    """Whether its games are in a folder, from which it could be resumed."""

    @property
    def terms(self) -> ContestDescription:
        terms = self.settings.terms
        return terms if self.is_kept else replace(terms, can_extend=False)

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
        return table_rows(
            contest_standings(self.settings.schedule, self.results), ratings, self.games
        )
