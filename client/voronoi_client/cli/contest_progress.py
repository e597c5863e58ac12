"""A contest's progress on standard error: a bar on a terminal, or else an occasional line."""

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
    """Return the lines that explain a forfeit: its message, then the bot's last error output."""
    return [str(fault.message), *(f"  | {line}" for line in fault.stderr)]


@contextmanager
def show_progress(summary: Summary, done: int) -> Iterator[Callable[[PlayedPair], None]]:
    """Show a contest's progress, starting at `done` pairs, and yield a callback for each new pair.

    The callback also prints each bot's first fault of each kind.
    """
    is_terminal = sys.stderr.isatty()
    time_columns = [] if summary.settings.sprt else [TimeRemainingColumn()]
    bar = Progress(
        BarColumn(),
        TextColumn("{task.description}"),
        *time_columns,
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
        refresh_per_second=4,
    )
    total = summary.settings.schedule.pair_count
    task = bar.add_task(f"{done} of {total} pairs", total=total, completed=done)
    reported: set[tuple[str, str]] = set()
    shown_at = time.monotonic()

    def advance(pair: PlayedPair) -> None:
        """Print a finished pair's new kinds of fault, and update the progress if it is time to."""
        nonlocal shown_at
        for game in pair:
            for fault in game.faults:
                if (fault.player, fault.code) not in reported:
                    reported.add((fault.player, fault.code))
                    first, *rest = describe_fault(fault)
                    for line in f"{fault.player} forfeits game {game.id}. {first}", *rest:
                        note(line)
        if time.monotonic() - shown_at >= (_BAR_SECONDS if is_terminal else _LOG_SECONDS):
            shown_at, pairs = time.monotonic(), max(done, len(summary.games) // 2)
            status = f"{pairs} of {max(pairs, total)} pairs{_elo_status(summary)}"
            if is_terminal:
                bar.update(task, completed=pairs, description=status)
            else:
                note(status)

    with bar if is_terminal else nullcontext():
        yield advance


def _elo_status(summary: Summary) -> str:
    """Return a two-bot contest's Elo difference as a suffix for the progress line.

    A sequential test (SPRT) adds its log-likelihood ratio. Any contest but a duel gives "".
    """
    if not summary.settings.is_duel:
        return ""
    elo, test = elo_difference(summary.counts), summary.settings.sprt
    ratio = f", LLR {test.llr(summary.counts):.2f}" if test else ""
    return f", Elo {signed(elo.value)} ({interval_text(elo)}){ratio}"
