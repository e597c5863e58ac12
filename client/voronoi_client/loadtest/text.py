"""A report for a person."""

from collections.abc import Iterator

from .report import Latency, Report


def describe(report: Report) -> Iterator[str]:
    yield (
        f"{report.games:,} games and {report.moves:,} moves in {report.seconds:.1f} s: "
        f"{report.games_per_second:,.1f} games and {report.moves_per_second:,.0f} moves a second."
    )
    yield ""
    yield f"{'ms':8}" + "".join(f"{name:>10}" for name in ("p50", "p95", "p99", "max"))
    yield _row("Move", report.move_ms)
    yield _row("Pairing", report.pairing_ms)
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
        yield f"The generator was a bottleneck ({load}): add workers, or run it elsewhere."
    else:
        yield f"The generator kept up ({load})."


def _row(name: str, latency: Latency) -> str:
    values = latency.p50, latency.p95, latency.p99, latency.max
    return f"{name:8}" + "".join(f"{v:10,.1f}" if latency.count else f"{'-':>10}" for v in values)
