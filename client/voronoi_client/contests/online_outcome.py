"""An online tournament's results, converted to the `Outcome` that a report is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from voronoi_protocol import Record
from voronoi_protocol.contests import GameResult, Standing, fit_ratings, standings
from voronoi_protocol.messages import GameSummary, Tournament
from voronoi_protocol.messages.contests import MOST_PAIRS_A_MEETING

from ..text import counted
from .offline.outcome import ContestDescription, Row, opening_text, scoring_texts, table_rows
from .offline.played import Fault, PlayedGame
from .online_pairs import CountedPair

_FAULT_MESSAGES = {
    "timeout": "Its clock ran out.",
    "forfeit": "It made no first move in time.",
    "resign": "It resigned.",
    "abort": "The game was aborted, which both sides lose.",
}


class OnlineOutcome:
    """The `Outcome` of an online tournament.

    `records` has the record of each game by id, except for games whose moves the server has pruned.
    """

    def __init__(
        self, table: Tournament, pairs: Sequence[CountedPair], records: Mapping[str, Record]
    ) -> None:
        self._table = table
        self.terms = _describe_contest(table)
        self.finished = table.summary.status == "finished"
        self.results = [pair.result for pair in pairs]
        self.games = [
            _played_game(game, result, records.get(game.id))
            for pair in pairs
            for game, result in zip(pair.games, pair.result.games, strict=False)
        ]
        self.remarks = self._remarks()

    def rows(self) -> list[Row]:
        """Return the standings, with the server's ranks and totals and with Elo fitted here.

        What the server does not count is recounted: forfeits, and games where it counts pairs.
        """
        recount = {row.name: row.tally for row in standings(self.terms.names, self.results)}
        table = []
        for row in self._table.standings:
            name, wins, ties, losses = row.player.name, row.wins, row.ties, row.losses
            tally = replace(recount[name], byes=row.byes, territory=Fraction(row.territory))
            if self.terms.by_territory:
                tally = replace(tally, pair_wins=wins, pair_ties=ties, pair_losses=losses)
            else:
                tally = replace(tally, wins=wins, ties=ties, losses=losses)
            table.append(Standing(row.rank, name, tally))
        return table_rows(table, fit_ratings(self.results), self.games)

    def _remarks(self) -> list[str]:
        """Return sentences on any cancellation, withdrawals, walkovers and missing data."""
        lines = ["It was cancelled."] if self._table.summary.status == "cancelled" else []
        if withdrawn := [row.player.name for row in self._table.standings if row.withdrawn]:
            lines.append(f"Withdrawn: {', '.join(withdrawn)}.")
        if walkovers := sum(bool(result.second and result.absent) for result in self.results):
            lines.append(f"The table counts {counted(walkovers, 'pair')} won or lost by walkover.")
        if pruned := sum(not game.line for game in self.games):
            lines.append(
                f"The server has pruned the moves of {counted(pruned, 'game')}. "
                "The results count, but have no replay or times."
            )
        early = sum(result.key.startswith("0.") for result in self.results)
        if early and self.terms.format in ("swiss", "knockout"):
            lines.append(f"The rounds omit the earliest {counted(early, 'pair')}, which do count.")
        return lines


def _describe_contest(table: Tournament) -> ContestDescription:
    """Return the format, rules and conditions of an online tournament, for its report."""
    plan, names = table.summary.plan, [row.player.name for row in table.standings]
    scoring = plan.scoring or "games"
    length = f"{counted(plan.pairs, 'pair')} a meeting"
    conditions = [
        plan.name,
        counted(len(names), "entrant"),
        f"{round(plan.duration_ms / 60_000, 2):g} min" if plan.duration_ms else length,
        str(plan.rules),
        *scoring_texts(scoring, plan.rules),
        opening_text(plan.random_plies),
        f"clock {plan.clock}",
    ]
    return ContestDescription(
        plan.format,
        names,
        plan.rules,
        plan.pairs,
        conditions,
        most_pairs=MOST_PAIRS_A_MEETING,
        scoring=scoring,
    )


def _played_game(game: GameSummary, result: GameResult, record: Record | None) -> PlayedGame:
    """Convert an online game to a `PlayedGame`. With no record, it has no moves or times."""
    losers = [name for name in (result.white, result.black) if result.tally(name).forfeits]
    reason = game.reason or ""
    faults = [Fault(name, reason, _FAULT_MESSAGES.get(reason, ""), []) for name in losers]
    if record is None:
        return PlayedGame(game.id, "", result, ([], []), faults)
    opening = record.extra.get("opening_plies", 0)
    plies = list(enumerate(record.extra["charged_ms"]))[opening:]
    white, black = ([ms / 1000 for ply, ms in plies if ply % 2 == side] for side in (0, 1))
    return PlayedGame(game.id, record.to_json(), result, (white, black), faults)
