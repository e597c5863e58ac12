"""The command `voronoi loadtest`."""

import json
import logging
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from time import monotonic
from typing import Annotated, Any

from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from voronoi_protocol import Rules

from ..errors import Mistake
from ..loadtest import Plan, Progress, Thresholds, run_blocking
from ..loadtest.report import format_report
from ..online.process_tuning import reduce_gc_pauses
from ..text import plain
from .online import Rated
from .options import Json, Seed, option, with_rules

_LOG_SECONDS = 5


def _seconds(flag: str, help: str) -> Any:
    """Return a command-line option whose value is a number of seconds."""
    return option(flag, metavar="SECONDS", help=help)


def _max_ms(flag: str, figure: str) -> Any:
    """Return a command-line option for the load test's limit on a latency, in milliseconds.

    `figure` names the latency in the help.
    """
    return option(flag, metavar="MS", help=f"Fail if {figure} is above this.")


@with_rules(n=10)
def command(
    rules: Rules,
    server: Annotated[
        str | None,
        option("--server", metavar="ADDRESS", help="Several, comma-separated, share the clients."),
    ] = None,
    games: Annotated[int | None, option("--games", help="100 unless --duration.")] = None,
    duration: Annotated[float | None, _seconds("--duration", "Start games this long.")] = None,
    concurrency: Annotated[int, option("--concurrency", help="Games at once.")] = Plan.concurrency,
    think: Annotated[float, _seconds("--think", "Between the moves of a game.")] = 0,
    ramp_up: Annotated[float, _seconds("--ramp-up", "Spread the arrivals over this long.")] = 0,
    spectators: Annotated[int, option("--spectators", help="For each game.")] = 0,
    disconnects: Annotated[
        float, option("--disconnects", metavar="CHANCE", help="Of a cut under each move: 0.01.")
    ] = 0,
    rated: Rated = False,
    workers: Annotated[int, option("--workers", help="Processes that make the load.")] = 1,
    timeout: Annotated[float, _seconds("--timeout", "For any one answer: 30.")] = Plan.timeout,
    time_limit: Annotated[
        float, _seconds("--time-limit", "Cut play off after this, plus --duration: 3600.")
    ] = Plan.time_limit,
    heartbeat: Annotated[float, _seconds("--heartbeat", "Between pings: 10.")] = Plan.heartbeat,
    max_errors: Annotated[int, option("--max-errors", help="Fail on more than this: 0.")] = 0,
    max_move_p99: Annotated[float | None, _max_ms("--max-move-p99", "a move's p99")] = None,
    max_pairing_p99: Annotated[float | None, _max_ms("--max-pairing-p99", "pairing's p99")] = None,
    max_pause: Annotated[float | None, _max_ms("--max-pause", "a game's longest pause")] = None,
    min_rate: Annotated[
        float | None, option("--min-rate", metavar="MOVES", help="Fail on fewer moves a second.")
    ] = None,
    seed: Seed = None,
    as_json: Json = False,
) -> None:
    """Play many games on a server, time them, and check its records.

    Without --server it starts a temporary one. Ctrl-C lets the games under way finish; a second
    Ctrl-C ends it at once.
    """
    plan = Plan(
        server=server,
        rules=rules,
        games=games,
        duration=duration,
        concurrency=concurrency,
        think=think,
        ramp_up=ramp_up,
        spectators=spectators,
        disconnects=disconnects,
        rated=rated,
        workers=workers,
        seed=seed,
        timeout=timeout,
        time_limit=time_limit,
        heartbeat=heartbeat,
    )
    thresholds = Thresholds(
        max_errors=max_errors,
        max_move_p99_ms=max_move_p99,
        max_pairing_p99_ms=max_pairing_p99,
        max_pause_ms=max_pause,
        min_moves_per_second=min_rate,
    )
    # In an outage every client would warn. The report counts them instead.
    logging.getLogger("voronoi_client").addHandler(logging.NullHandler())
    reduce_gc_pauses()
    stop = _catch_first_ctrl_c()
    with _progress_display(plan, stop) as show:
        report = run_blocking(plan, on_progress=show, stop=stop)
    missed = thresholds.missed_by(report)
    if as_json:
        print(json.dumps(report.to_dict() | {"missed": missed}), flush=True)
    else:
        print(*map(plain, format_report(report)), sep="\n", flush=True)
    if missed:
        raise Mistake(f"The load test failed: {'; '.join(missed)}.")


def _catch_first_ctrl_c() -> threading.Event:
    """Return an event that the first Ctrl-C sets. A second raises `KeyboardInterrupt`."""
    stop = threading.Event()

    def request_stop(*_: object) -> None:
        """Handle the first Ctrl-C: ask the load test to stop, and let the next interrupt it."""
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, request_stop)
    return stop


@contextmanager
def _progress_display(plan: Plan, stop: threading.Event) -> Iterator[Callable[[Progress], None]]:
    """Yield a callback that shows progress on standard error, as a bar or an occasional line."""
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    bar = Bar(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4)
    task, live = bar.add_task("starting", total=1), sys.stderr.isatty()
    began = logged = monotonic()

    def show(progress: Progress) -> None:
        """Update the load test's progress bar, or with no terminal, print an occasional line."""
        nonlocal logged
        status = f"{progress.games:,} games, {progress.moves:,} moves, {progress.errors:,} errors"
        status += f", {progress.checked:,} checked" if progress.checked else ""
        status += "; finishing, or Ctrl-C again" if stop.is_set() else ""
        by_count = progress.games / plan.game_count if plan.game_count else 0
        by_time = (monotonic() - began) / plan.duration if plan.duration else 0
        bar.update(task, completed=max(by_count, by_time), description=status)
        if not live and monotonic() - logged >= _LOG_SECONDS:
            logged = monotonic()
            print(status, file=sys.stderr, flush=True)

    with bar if live else nullcontext():
        yield show
