"""The settings of a load test, and their division between processes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from voronoi_protocol import Rules
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages.parts import validate_online_rules

from ..online.addresses import parse_addresses
from ..online.errors import BadSetting

DEFAULT_GAMES = 100

_WEEK = 7 * 86_400
_COUNTS = {
    "games": (1, 10**9),
    "concurrency": (1, 100_000),
    "spectators": (0, 100_000),
    "workers": (1, 256),
}
_AMOUNTS = {
    "duration": (0.001, _WEEK),
    "think": (0, 3000),
    "ramp_up": (0, _WEEK),
    "disconnects": (0, 1),
    "timeout": (0.001, 3000),
    "time_limit": (0.001, _WEEK),
    "heartbeat": (0.01, 3000),
}


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The settings of a load test, in seconds. Without `games` or `duration`, it has 100 games."""

    server: str | Sequence[str] | None = None
    """One address or several. With None, a temporary server is started."""
    rules: Rules = field(default_factory=lambda: Rules("circle", 10))
    games: int | None = None
    duration: float | None = None
    """No game starts after this long. Those under way are played out."""
    concurrency: int = 10
    """How many games run at once. Each has two connections, and one more for each spectator."""
    think: float = 0
    """The time between a game's moves. With 0, each is sent as soon as it can be."""
    ramp_up: float = 0
    spectators: int = 0
    disconnects: float = 0
    """The probability that the connection is dropped on purpose during a move or a seek."""
    rated: bool = False
    """Whether to play rated pairs, under new names. An odd number of games is rounded up."""
    workers: int = 1
    seed: int | None = None
    timeout: float = 30
    """The timeout of each step: signing in, being paired, a move, or reading a record."""
    time_limit: float = 3600
    """Play is cut off this long after `duration`, or after the start. The audit gets as long."""
    heartbeat: float = 10
    """The time between pings, which detect a frozen server."""

    def __post_init__(self) -> None:
        validate_online_rules(self.rules)
        if self.server is not None:
            parse_addresses(self.server)
        for name, (low, high) in (_COUNTS | _AMOUNTS).items():
            value = getattr(self, name)
            if value is None and name in ("games", "duration"):
                continue
            kinds, kind = ((int,), "whole number") if name in _COUNTS else ((int, float), "number")
            if type(value) not in kinds or not low <= value <= high:
                raise BadSetting(f"{name} is a {kind} from {low} to {high:,}, not {quoted(value)}.")

    @property
    def game_count(self) -> int | None:
        """How many games there will be, unless `duration` ends it first."""
        games = self.games or (None if self.duration else DEFAULT_GAMES)
        return games and games + games % self.games_per_seek

    @property
    def games_per_seek(self) -> int:
        """How many games one seek starts: two for a rated pair, or else one."""
        return 2 if self.rated else 1

    def shares(self, servers: Sequence[str]) -> list["Workload"]:
        """Divide the plan's games and concurrency into one workload for each process."""
        rounds = self.game_count and self.game_count // self.games_per_seek
        slots = min(self.concurrency, rounds or self.concurrency)
        workers = min(self.workers, slots)
        workloads = []
        for worker in range(workers):
            own_rounds = rounds and len(range(worker, rounds, workers))
            workloads.append(Workload(self, servers, range(worker, slots, workers), own_rounds))
        return workloads


@dataclass(frozen=True)
class Workload:
    """One process's share of a plan.

    A slot is two players who seek and play again and again. A round is a game, or a rated pair.
    `rounds` is None if only the plan's duration limits them.
    """

    plan: Plan
    servers: Sequence[str]
    slots: range
    rounds: int | None
