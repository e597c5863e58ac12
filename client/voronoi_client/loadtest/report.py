"""The figures of a finished load test, as data and as text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import chain
from math import ceil
from typing import Any, Self

from .stats import Stats

_BUSY_CPU_SHARE = 0.85
_NOTICEABLE_LAG_MS = 10


@dataclass(frozen=True)
class Latency:
    """Percentiles in milliseconds, by nearest rank. They are 0 when `count` is."""

    count: int
    p50: float
    p95: float
    p99: float
    max: float

    @classmethod
    def of(cls, seconds: Iterable[float]) -> Self:
        """Return the percentiles of some durations, which are given in seconds."""
        ranked = sorted(seconds)
        ranks = (ceil(len(ranked) * percent / 100) - 1 for percent in (50, 95, 99, 100))
        return cls(len(ranked), *(round(ranked[r] * 1000, 2) if ranked else 0 for r in ranks))


@dataclass(frozen=True, kw_only=True)
class Report:
    """The results of a load test. `games` were played to the end, and `moves` were acknowledged."""

    games: int
    moves: int
    errors: int
    errors_by_code: dict[str, int]
    examples: dict[str, str]
    """For each code in `errors_by_code`, a sentence about its first case."""
    checked: int
    """Games that were compared with the server's record."""
    seconds: float
    games_per_second: float
    moves_per_second: float
    move_ms: Latency
    pairing_ms: Latency
    longest_pause_ms: float
    """The most time that any game went without an acknowledged move, think time included."""
    disconnects: int
    """The disconnects that the test forced."""
    reconnects: int
    retries: dict[str, int]
    """How many refusals were retried after a wait, by code. They are not errors."""
    generator_cpu: float
    """The share of a core that the busiest generator process used."""
    generator_lag_ms: Latency
    generator_is_bottleneck: bool
    players: list[str]

    @classmethod
    def of(cls, tallies: Sequence[Stats]) -> Self:
        """Combine the statistics of every generator process into one report."""
        seconds = max(t.ended for t in tallies) - min(t.began for t in tallies) or 1e-9
        games, moves = sum(t.games for t in tallies), sum(t.moves for t in tallies)
        errors = sum((t.errors for t in tallies), Counter[str]())
        move_ms = Latency.of(chain.from_iterable(t.move_times for t in tallies))
        lag_ms = Latency.of(chain.from_iterable(t.loop_lags for t in tallies))
        cpu = max(t.cpu / (t.ended - t.began or 1e-9) for t in tallies)
        lags = lag_ms.p99 >= max(_NOTICEABLE_LAG_MS, move_ms.p99 / 2)
        return cls(
            games=games,
            moves=moves,
            errors=errors.total(),
            errors_by_code=dict(errors.most_common()),
            examples={code: text for t in tallies for code, text in t.examples.items()},
            checked=sum(t.checked for t in tallies),
            seconds=round(seconds, 3),
            games_per_second=round(games / seconds, 2),
            moves_per_second=round(moves / seconds, 2),
            move_ms=move_ms,
            pairing_ms=Latency.of(chain.from_iterable(t.pairing_times for t in tallies)),
            longest_pause_ms=round(max(t.longest_pause for t in tallies) * 1000, 2),
            disconnects=sum(t.disconnects for t in tallies),
            reconnects=sum(t.reconnects for t in tallies),
            retries=dict(sum((t.retries for t in tallies), Counter[str]()).most_common()),
            generator_cpu=round(cpu, 2),
            generator_lag_ms=lag_ms,
            generator_is_bottleneck=cpu >= _BUSY_CPU_SHARE or lags,
            players=[name for t in tallies for name in t.players],
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the report as JSON data, with `players` as a count."""
        return asdict(self) | {"players": len(self.players)}


def format_report(report: Report) -> Iterator[str]:
    """Yield the lines of a report as `voronoi loadtest` prints it."""
    yield (
        f"{report.games:,} games and {report.moves:,} moves in {report.seconds:.1f} s: "
        f"{report.games_per_second:,.1f} games and {report.moves_per_second:,.0f} moves a second."
    )
    yield ""
    yield f"{'ms':8}" + "".join(f"{name:>10}" for name in ("p50", "p95", "p99", "max"))
    yield _latency_row("Move", report.move_ms)
    yield _latency_row("Pairing", report.pairing_ms)
    yield ""
    yield f"Longest pause in a game: {report.longest_pause_ms:,.0f} ms"
    yield f"Reconnects: {report.reconnects:,} ({report.disconnects:,} disconnects forced)"
    waited = ", ".join(f"{count:,} {code}" for code, count in report.retries.items())
    yield f"Refusals waited out: {waited or 'none'}"
    yield f"Games checked against the server's records: {report.checked:,}"
    yield f"Errors: {report.errors or 'none'}"
    for code, count in report.errors_by_code.items():
        yield f"  {count:,} {code}: {report.examples[code]}"
    load = f"{report.generator_cpu:.0%} of a core, p99 lag {report.generator_lag_ms.p99:.0f} ms"
    if report.generator_is_bottleneck:
        # A generator that lags though far from busy is waiting for a core, as more workers would.
        is_waiting = report.generator_cpu < _BUSY_CPU_SHARE * 2 / 3
        advice = "run it on a quieter machine" if is_waiting else "add workers, or run it elsewhere"
        yield f"The generator was a bottleneck ({load}): {advice}."
    else:
        yield f"The generator kept up ({load})."


def _latency_row(name: str, latency: Latency) -> str:
    """Return one labelled row of the table of percentiles."""
    values = latency.p50, latency.p95, latency.p99, latency.max
    return f"{name:8}" + "".join(f"{v:10,.1f}" if latency.count else f"{'-':>10}" for v in values)
