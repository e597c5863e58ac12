"""An offline contest's results so far, for the terminal, the spreadsheets and the report."""

from dataclasses import dataclass, field, replace

from voronoi_protocol.contests import PairResult, contest_standings, elo_difference, fit_ratings

from .advice import advice
from .handins import HandIn
from .outcome import ContestDescription, Row, table_rows
from .played import PlayedGame, PlayedPair
from .settings import ContestSettings


@dataclass
class Summary:
    """An offline contest's results so far. `run_contest` adds to it as pairs finish.

    Attributes:
        settings: The contest's entrants, rules and schedule.
        results: The result of each pairing, byes included.
        games: The games that were played.
        counts: The first entrant's `pair_counts`, kept up to date by `add`.
        finished: Whether the contest was played to its end.
        remarks: Sentences to show with the standings.
        is_kept: Whether the games are saved in a results folder, from which it can be resumed.
    """

    settings: ContestSettings
    results: list[PairResult] = field(default_factory=list)
    games: list[PlayedGame] = field(default_factory=list)
    counts: list[int] = field(default_factory=lambda: [0] * 5)
    finished: bool = False
    remarks: list[str] = field(default_factory=list)
    is_kept: bool = True

    @property
    def terms(self) -> ContestDescription:
        """How the contest was set up, as its report describes it."""
        terms = self.settings.terms
        return terms if self.is_kept else replace(terms, can_extend=False)

    def add(self, result: PairResult, pair: PlayedPair | None = None) -> None:
        """Add the result of a pairing, with its two games unless it was a bye or a walkover."""
        self.results.append(result)
        self.games += pair or ()
        first = self.settings.entrants[0].name
        if first in result.entrants and result.is_contested:
            self.counts[result.half_points(first)] += 1

    @property
    def verdict(self) -> str | None:
        """The hypothesis that the SPRT accepts, "H0" or "H1", or None if none is accepted yet."""
        return self.settings.sprt.verdict(self.counts) if self.settings.sprt else None

    def rows(self) -> list[Row]:
        """Return the standings, best first, with each entrant's Elo and move times.

        In a duel, Elo is measured against the other side, and otherwise against the entrants' mean.
        """
        schedule = self.settings.schedule
        if self.settings.is_duel and any(self.counts):
            both = elo_difference(self.counts), elo_difference(self.counts[::-1])
            ratings = dict(zip(schedule.entrants, both, strict=True))
        else:
            ratings = fit_ratings(self.results)
        return table_rows(contest_standings(schedule, self.results), ratings, self.games)


def with_outcome(hand_in: HandIn, summary: Summary, rows: list[Row]) -> HandIn:
    """Return a hand-in updated after its contest: if it forfeited every game, with the reason.

    It also gets the name that it played under, which differs only in a contest resumed from this
    package's first release.
    """
    bot, entrants, name = hand_in.entrant, summary.settings.entrants, hand_in.name
    if bot and bot not in entrants:
        name = next((each.name for each in entrants if each.identity == bot.identity), name)
    tally = next((row.tally for row in rows if row.name == name), None)
    if tally and tally.forfeits == tally.games and not hand_in.problem:
        for game, fault in ((g, f) for g in summary.games for f in g.faults if f.player == name):
            return replace(hand_in, name=name, problem=fault.message, mend=advice(fault, game))
    return replace(hand_in, name=name)
