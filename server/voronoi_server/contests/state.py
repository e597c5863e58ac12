"""A tournament's state, built from the events of its log and the results of its pairs."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from typing import Self

from voronoi_protocol import BLACK
from voronoi_protocol.contests import PairResult, Schedule, Scoring
from voronoi_protocol.messages import GameSummary, Player, Tournament, TournamentSummary
from voronoi_protocol.refereed_pairs import pair_result

from .draw import Draw
from .events import (
    Archived,
    Began,
    Closed,
    Created,
    Joined,
    Paired,
    Renamed,
    TournamentEvent,
    Withdrew,
)
from .scoreboard import Scoreboard


class TournamentState:
    def __init__(self, id: str, created: Created) -> None:
        self.id, self.created, self.plan = id, created, created.plan
        self.scoring: Scoring = created.plan.scoring or "games"
        self.number = 0
        """The number of the next event."""
        self.status = "open"
        self.ends_at: int | None = None
        self.entrants: dict[str, Player] = {}
        self.joins: Counter[str] = Counter()
        self.removed: set[str] = set()
        self.withdrawn: dict[str, int] = {}
        """The entrants who have withdrawn, each with the round that was under way."""
        self.aliases: dict[str, str] = {}
        self.round = 0
        self.last_paired: dict[str, Paired] = {}
        """Each entrant's latest pairing."""
        self.playing: dict[str, Paired] = {}
        self.no_shows: set[str] = set()
        """Entrants of a pair whose two games were both forfeited. Unused in an arena tournament."""
        self.scoreboard = Scoreboard()
        self.draw: Draw | None = None
        self.archive: Tournament | None = None

    @classmethod
    def from_archive(cls, table: Tournament) -> Self:
        """Rebuild the state of an ended tournament from its final standings alone."""
        summary = table.summary
        created = Created(
            organiser=summary.organiser, plan=summary.plan, seed=0, at=summary.created_at
        )
        state = cls(summary.id, created)
        state.status, state.ends_at, state.archive = summary.status, summary.ends_at, table
        state.entrants = {row.player.name: row.player for row in table.standings}
        state.withdrawn = {row.player.name: 0 for row in table.standings if row.withdrawn}
        return state

    def apply(self, event: TournamentEvent) -> None:
        """Update the state with the next event of the log."""
        self._apply_to_summary(event)
        match event:
            case Joined(player=player):
                self.joins[player.name] += 1
            case Withdrew(name=name, removed=removed):
                if removed:
                    self.removed.add(name)
                if self.draw:
                    self.draw.record_withdrawal()
            case Began() if (format := self.plan.format) != "arena":
                plan, names = self.plan, list(self.entrants)
                schedule = Schedule(
                    format, names, self.created.seed, plan.pairs, plan.rounds, scoring=self.scoring
                )
                self.draw = Draw(schedule)
            case Paired(pairing=pairing):
                self.round = max(self.round, pairing.round)
                self.last_paired |= dict.fromkeys(pairing.entrants, event)
                self.scoreboard.add_pair(event)
                if self.draw:
                    self.draw.record_pairing(pairing)
                if result := pairing.walkover():
                    self._record_result(result)
                else:
                    self.playing[pairing.key] = event

    def record_pair(self, key: str, games: Sequence[GameSummary]) -> None:
        """Record the result of a finished pair, which has one game if the first was aborted."""
        pairing = self.playing.pop(key).pairing
        sides = pairing.entrants, pairing.entrants[::-1]  # a deleted player is renamed in games
        played = list(zip(games, sides, strict=False))
        if len(games) == 2:
            self.scoreboard.add_second_game(key)
        self._record_result(pair_result(pairing, games))
        absent = [names[game.winner != BLACK] for game, names in played if game.reason == "forfeit"]
        if len(absent) == 2 and self.plan.format != "arena":
            self.no_shows.update(absent)

    def with_events(self, events: list[TournamentEvent]) -> "TournamentState":
        """Return a copy whose summary reflects events that have not been committed yet."""
        preview = copy(self)
        preview.entrants, preview.withdrawn = self.entrants.copy(), self.withdrawn.copy()
        preview.aliases = self.aliases.copy()
        for event in events:
            preview._apply_to_summary(event)
        return preview

    @property
    def is_live(self) -> bool:
        """Whether the tournament is open or running."""
        return self.status in ("open", "running")

    def is_active(self, name: str) -> bool:
        """Return whether a player has joined and has not withdrawn."""
        return name in self.entrants and name not in self.withdrawn

    def visitors(self) -> list[str]:
        """Return the names of the active entrants who are not house bots."""
        return [
            name for name, who in self.entrants.items() if self.is_active(name) and not who.house
        ]

    def summary(self) -> TournamentSummary:
        if self.archive:
            return self.archive.summary
        organiser = self.created.organiser
        return TournamentSummary(
            id=self.id,
            organiser=self.aliases.get(organiser, organiser),
            plan=self.plan,
            status=self.status,
            entrants=len(self.entrants),
            created_at=self.created.at,
            ends_at=self.ends_at,
        )

    def _apply_to_summary(self, event: TournamentEvent) -> None:
        """Apply the part of an event that affects the status, the entrants or their names."""
        match event:
            case Joined(player=player):
                self.entrants[player.name] = player
                self.withdrawn.pop(player.name, None)
            case Withdrew(name=name) if self.status == "open":
                self.entrants.pop(name, None)
            case Withdrew(name=name):
                self.withdrawn.setdefault(name, self.round)
            case Began(at=at):
                self.status = "running"
                self.ends_at = self.plan.duration_ms and at + self.plan.duration_ms
            case Closed(status=status):
                self.status = status
            case Renamed(name=name, alias=alias):
                self.aliases[name] = alias
            case Archived(table=table):
                self.archive = table

    def _record_result(self, result: PairResult) -> None:
        """Add a pair's result or a walkover to the standings, and keep it for later pairings."""
        self.scoreboard.add_result(result)
        if self.draw:
            self.draw.record_result(result)
