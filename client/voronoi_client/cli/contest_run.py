"""Running a duel or a tournament from a terminal: progress, results and files."""

import os
import secrets
import signal
import sys
from collections.abc import Sequence
from contextlib import closing, nullcontext
from pathlib import Path

import typer

from ..contests.offline import ContestFolder, ContestSettings, Summary, run_contest
from ..contests.offline.handins import HandIn
from ..contests.offline.pool import Pool
from ..contests.offline.runner import check_entrants
from ..contests.offline.summary import with_outcome
from ..contests.report import report_files
from ..errors import Mistake
from ..text import counted
from .app import note
from .contest_progress import show_progress
from .contest_tables import print_results

_ENOUGH_OPENINGS = 10


def results_folder(out: Path | None, resume: bool, admit: bool = False) -> ContestFolder | None:
    """Validate `--out`, `--resume` and `--admit`, and return the results folder, if any."""
    if admit and not resume:
        raise Mistake("--admit needs --resume, and --out with the folder of the contest.")
    if resume and not out:
        raise Mistake("--resume needs --out, with the folder of the contest to go on with.")
    try:
        return ContestFolder(out.expanduser(), resume=resume, admit=admit) if out else None
    except OSError as error:
        raise Mistake(f"Cannot read {error.filename}: {error.strerror}.") from None


def choose_seed(seed: int | None, folder: ContestFolder | None) -> int:
    """Return the seed that was given, or else the resumed contest's, or else a random one."""
    if seed is None and folder:
        seed = folder.seed
    return secrets.randbelow(10**6) if seed is None else seed


def run_and_report(
    settings: ContestSettings,
    folder: ContestFolder | None,
    concurrency: int | None,
    as_json: bool,
    hand_ins: Sequence[HandIn] = (),
    arguments: Sequence[str] = (),
) -> None:
    """Play a contest, print its results, and write its report to the results folder.

    If it is interrupted, report the games so far and exit with status 130.
    """
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if folder:
        settings = folder.under_its_scheme(settings, arguments, hand_ins)
    summary = Summary(settings, is_kept=folder is not None)
    try:
        with closing(folder) if folder else nullcontext():
            with closing(Pool(concurrency)) as pool:
                _play(summary, pool, folder, as_json)
            rows = summary.rows()
            if folder:
                outcomes = [with_outcome(each, summary, rows) for each in hand_ins]
                for name, text in report_files(summary, rows, outcomes).items():
                    folder.write(name, text)
    except BrokenPipeError:  # whoever was reading the records has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise typer.Exit(1) from None
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        raise Mistake(f"The contest cannot go on. {where}{error.strerror}.") from None
    print_results(summary, rows, sys.stderr if as_json else sys.stdout)
    if left_out := [each.name for each in hand_ins if each.status == "left out"]:
        note(f"Left out, for the reasons above: {'; '.join(left_out)}")
    if folder:
        note(f"Report: {folder.path / 'report.html'}")
    if not summary.finished:
        again = "Run the same command with --resume." if folder else "With --out it could resume."
        note(f"Interrupted after {counted(len(summary.games), 'game')}. {again}")
        raise typer.Exit(130)


def _remarks_on_few_openings(settings: ContestSettings) -> list[str]:
    """Return a warning if a whole tournament is played from only a few openings.

    A large class plays hundreds of games, which hides how little they vary.
    """
    schedule = settings.schedule
    is_shared = schedule.same_openings and settings.random_plies and len(settings.entrants) > 2
    if not is_shared or schedule.pairs >= _ENOUGH_OPENINGS:
        return []
    return [
        f"All games are played from the same {counted(schedule.pairs, 'opening')}, which may suit "
        f"some bots. For grades, use --pairs {_ENOUGH_OPENINGS} or more."
    ]


def _play(summary: Summary, pool: Pool, folder: ContestFolder | None, as_json: bool) -> None:
    """Play or resume the contest into `summary`, showing progress. Ctrl-C keeps its games."""
    settings = summary.settings
    check_entrants(settings, pool)
    stored = folder.open(settings) if folder else {}
    summary.remarks += _remarks_on_few_openings(settings) + (folder.remarks if folder else [])
    note(f"{settings.terms.kind}: {'; '.join(settings.terms.conditions)}")
    if stored:
        note(f"Resuming after {counted(len(stored), 'pair')}.")
    elif not folder:
        note("Add --out FOLDER to keep the games and get a report.")
    try:
        with show_progress(summary, len(stored)) as advance:
            for pair in run_contest(summary, pool, stored, folder.append if folder else None):
                if as_json:
                    print(pair[0].line, pair[1].line, sep="\n", flush=True)
                advance(pair)
    except KeyboardInterrupt:
        if not summary.games:
            raise
