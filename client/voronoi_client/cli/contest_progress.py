"""How a contest is going, on standard error: a bar on a terminal, or an occasional line."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

from voronoi_protocol.contests import elo_difference

from ..contests.offline import Summary
from ..contests.offline.played import Fault, PlayedPair
from ..contests.report.phrases import interval_text, signed
from .app import note

_BAR_SECONDS, _LOG_SECONDS = 0.1, 10.0


def describe_fault(fault: Fault) -> list[str]:
    return [str(fault.message), *(f"  | {line}" for line in fault.stderr)]


@contextmanager
def progress(summary: Summary, done: int) -> Iterator[Callable[[PlayedPair], None]]:
    """Yields what to call after each pair. A bot's first fault of each kind is told at once."""
    live = sys.stderr.isatty()
    timed = [] if summary.settings.sprt else [TimeRemainingColumn()]
    bar = Progress(
        BarColumn(),
        TextColumn("{task.description}"),
        *timed,
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
        refresh_per_second=4,
    )
    total = summary.settings.schedule.pair_count
    task = bar.add_task(f"{done} of {total} pairs", total=total, completed=done)
    told: set[tuple[str, str]] = set()
    shown = time.monotonic()

    def advance(pair: PlayedPair) -> None:
        nonlocal shown
        for game in pair:
            for fault in game.faults:
                if (fault.player, fault.code) not in told:
                    told.add((fault.player, fault.code))
                    first, *rest = describe_fault(fault)
                    for line in f"{fault.player} forfeits game {game.id}. {first}", *rest:
                        note(line)
        if time.monotonic() - shown >= (_BAR_SECONDS if live else _LOG_SECONDS):
            shown, pairs = time.monotonic(), max(done, len(summary.games) // 2)
            status = f"{pairs} of {max(pairs, total)} pairs{_strength(summary)}"
            if live:
                bar.update(task, completed=pairs, description=status)
            else:
                note(status)

    with bar if live else nullcontext():
        yield advance


def _strength(summary: Summary) -> str:
    if not summary.settings.is_duel:
        return ""
    elo, test = elo_difference(summary.counts), summary.settings.sprt
    ratio = f", LLR {test.llr(summary.counts):.2f}" if test else ""
    return f", Elo {signed(elo.value)} ({interval_text(elo)}){ratio}"
