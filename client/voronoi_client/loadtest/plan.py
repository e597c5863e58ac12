"""What a load test is to do."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from voronoi_protocol import Rules
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages.parts import playable_online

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
    """Times are in seconds. With neither `games` nor `duration`, it plays 100 games."""

    server: str | Sequence[str] | None = None
    """One address or several. With None, a temporary server is started."""
    rules: Rules = field(default_factory=lambda: Rules("circle", 10))
    games: int | None = None
    duration: float | None = None
    """No game starts after this long. Those under way are played out."""
    concurrency: int = 10
    """Games at once. Each has two connections, and one more for each spectator."""
    think: float = 0
    """The moves of a game are due this far apart. With 0, each is sent as soon as it can be."""
    ramp_up: float = 0
    spectators: int = 0
    disconnects: float = 0
    """The chance that a move or a seek has its connection cut under it."""
    rated: bool = False
    """Play rated pairs under new names, so an odd count of games is exceeded by one."""
    workers: int = 1
    seed: int | None = None
    timeout: float = 30
    """The longest wait for any one thing: to sign in, to be paired, a move, a record."""
    time_limit: float = 3600
    """Play is cut off this long after `duration`, or after the start. The check gets as long."""
    heartbeat: float = 10
    """Between pings, which is how a frozen server is noticed."""

    def __post_init__(self) -> None:
        playable_online(self.rules)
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
        return 2 if self.rated else 1

    def shares(self, servers: Sequence[str]) -> list["Workload"]:
        """The work of each process."""
        rounds = self.game_count and self.game_count // self.games_per_seek
        slots = min(self.concurrency, rounds or self.concurrency)
        workers = min(self.workers, slots)
        return [
            Workload(
                self,
                servers,
                range(worker, slots, workers),
                rounds and len(range(worker, rounds, workers)),
            )
            for worker in range(workers)
        ]


@dataclass(frozen=True)
class Workload:
    """A slot is two players who seek again and again. A round is a game, or a rated pair."""

    plan: Plan
    servers: Sequence[str]
    slots: range
    rounds: int | None
