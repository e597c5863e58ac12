"""Everything that decides the games of an offline contest."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from voronoi_protocol import Rules
from voronoi_protocol.contests import DEFAULT_RANDOM_PLIES, InvalidContest, Schedule, Sprt
from voronoi_protocol.contests.schedule import FIXED_FORMATS

from ...bots import check_arena
from ...bots.external.sandbox import Sandbox
from ...text import counted
from ..entrants import Entrant
from .outcome import ContestDescription, opening_text, scoring_texts

_DAY = 86_400
_MAX_PAIRS = 500_000  # the tables are counted in memory


@dataclass(frozen=True)
class Limits:
    """A bot's limits: seconds for a move and for starting, and megabytes of memory, or 0 for any.

    With a `sandbox`, every bot that is not built in runs inside it.
    """

    move_time: float = 5.0
    start_time: float = 10.0
    memory: int = 1024
    sandbox: Sandbox | None = None

    def __post_init__(self) -> None:
        for what, seconds in ("move", self.move_time), ("start", self.start_time):
            if not 0 < seconds <= _DAY:
                raise InvalidContest(
                    f"The {what} time is above 0 and at most {_DAY} seconds, not {seconds:g}."
                )
        if self.memory and not 64 <= self.memory < 1 << 30:
            raise InvalidContest(
                f"The memory cap is in megabytes, from 64, or 0 for none, not {self.memory}."
            )


@dataclass(frozen=True)
class ContestSettings:
    """An offline contest's schedule, entrants, rules and limits.

    `sprt` is for two entrants, and tests the first against the second. With `skip_stalled`, a bot
    that never starts or always runs out of time forfeits without being waited for.
    """

    schedule: Schedule
    entrants: list[Entrant]
    rules: Rules
    random_plies: int = DEFAULT_RANDOM_PLIES
    limits: Limits = Limits()
    sprt: Sprt | None = None
    skip_stalled: bool = False

    def __post_init__(self) -> None:
        for entrant in self.entrants:
            check_arena(entrant.bot, self.rules.arena)
        if self.random_plies < 0:
            raise InvalidContest(f"An opening has 0 or more plies, not {self.random_plies}.")
        if (pairs := self.schedule.pair_count) > _MAX_PAIRS:
            raise InvalidContest(f"A contest has at most {_MAX_PAIRS:,} pairs, not {pairs:,}.")

    @property
    def is_duel(self) -> bool:
        """Whether the contest is one bot against one other: a gauntlet of two entrants."""
        return len(self.entrants) == 2 and self.schedule.format == "gauntlet"

    @cached_property
    def terms(self) -> ContestDescription:
        """The description of this contest that headings and reports show."""
        schedule = self.schedule
        size = [] if self.is_duel else [counted(len(schedule.entrants), "bot")]
        if schedule.format == "swiss":
            size.append(counted(schedule.round_count, "round"))
        pairs = counted(schedule.pairs, "pair") + ("" if self.is_duel else " a meeting")
        conditions = [
            *size,
            f"at most {pairs}" if self.sprt else pairs,
            str(self.rules),
            *scoring_texts(schedule.scoring, self.rules),
            opening_text(self.random_plies),
            f"{self.limits.move_time:g} s a move",
            f"seed {schedule.seed}",
        ]
        return ContestDescription(
            schedule.format,
            schedule.entrants,
            self.rules,
            schedule.pairs,
            conditions,
            self.limits.move_time,
            self.sprt,
            can_extend=schedule.format in FIXED_FORMATS,
            scoring=schedule.scoring,
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the settings as `contest.json` stores them, which a resumed run must match."""
        return {
            "entrants": [
                {
                    "name": e.name,
                    "bot": e.bot,
                    "options": e.options,
                    "digest": e.fingerprint(),
                    "identity": e.identity,
                }
                for e in self.entrants
            ],
            "format": self.schedule.format,
            "seed": self.schedule.seed,
            "pairs": self.schedule.pairs,
            "rounds": self.schedule.rounds,
            "ranked": self.schedule.ranked,
            "same_openings": self.schedule.same_openings,
            "skip_stalled": self.skip_stalled,
            "rules": self.rules.to_dict(),
            "random_plies": self.random_plies,
            "move_time": self.limits.move_time,
            "start_time": self.limits.start_time,
            "memory": self.limits.memory,
            "sandbox": self.limits.sandbox and True,
            "sprt": self.sprt and asdict(self.sprt),
        } | ({"scoring": self.schedule.scoring} if self.terms.by_territory else {})
