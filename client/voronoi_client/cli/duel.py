"""`voronoi duel`."""

import re
from typing import Annotated, cast

import typer

from voronoi_protocol import Rules
from voronoi_protocol.contests import DEFAULT_RANDOM_PLIES, Schedule, Sprt
from voronoi_protocol.contests.sprt import EloModel
from voronoi_protocol.errors import quoted

from ..contests.offline import ContestSettings, Limits, read_entrants
from ..errors import Mistake
from . import contest_options as shared
from .app import note
from .contest_run import choose_seed, results_folder, run_and_report
from .options import Json, Seed, option, with_rules
from .sandboxing import isolate_entrants, make_sandbox

_PAIRS, _SPRT_PAIRS = 50, 20_000


@with_rules()
def command(
    bots: Annotated[list[str], typer.Argument(metavar="BOT", help=shared.BOT_HELP)],
    rules: Rules,
    pairs: Annotated[
        int | None,
        option("--pairs", help=f"Pairs of games.  [default: {_PAIRS}; with --sprt, {_SPRT_PAIRS}]"),
    ] = None,
    sprt: Annotated[
        str | None,
        option(
            "--sprt",
            metavar="ELO0,ELO1[,ALPHA,BETA]",
            help="Stop once it is clear which Elo lead the first bot is nearer to, like 0,20.",
        ),
    ] = None,
    sprt_model: Annotated[
        str | None,
        option(
            "--sprt-model",
            metavar="MODEL",
            help="The Elo of --sprt: logistic or normalized.  [default: logistic]",
        ),
    ] = None,
    scoring: shared.ScoringName = None,
    seed: Seed = None,
    random_plies: shared.RandomPlies = DEFAULT_RANDOM_PLIES,
    move_time: shared.MoveTime = Limits.move_time,
    start_time: shared.StartTime = Limits.start_time,
    memory: shared.Memory = Limits.memory,
    sandboxed: shared.Sandboxed = False,
    concurrency: shared.Concurrency = None,
    out: shared.Out = None,
    resume: shared.Resume = False,
    as_json: Json = False,
) -> None:
    """Play two bots against each other offline, and say which is stronger."""
    sandbox = make_sandbox(sandboxed, bots, out)
    entrants, folder = read_entrants(bots, note, sandbox), results_folder(out, resume)
    if len(entrants) != 2:
        raise Mistake(f"A duel is between 2 bots, not {len(entrants)}. A tournament takes more.")
    if sprt is None and sprt_model is not None:
        raise Mistake("--sprt-model needs --sprt, with two Elo leads like 0,20.")
    test = None if sprt is None else _read_sprt(sprt, sprt_model)
    if pairs is None:
        pairs = _SPRT_PAIRS if test else _PAIRS
    names, seed = [entrant.name for entrant in entrants], choose_seed(seed, folder)
    schedule = Schedule("gauntlet", names, seed, pairs, scoring=shared.read_scoring(scoring, rules))
    limits = Limits(move_time, start_time, memory, isolate_entrants(entrants, sandbox))
    settings = ContestSettings(
        schedule, entrants, rules, random_plies, limits, test, skip_stalled=True
    )
    run_and_report(settings, folder, concurrency, as_json)


def _read_sprt(text: str, model: str | None) -> Sprt:
    """Parse `--sprt ELO0,ELO1[,ALPHA,BETA]` and `--sprt-model` into a sequential test."""
    try:
        numbers = [float(part) for part in re.split(r"[\s,]+", text.strip())]
    except ValueError:
        numbers = []
    if len(numbers) not in (2, 4):
        raise Mistake(f"--sprt takes numbers like 0,20 or 0,20,0.05,0.05, not {quoted(text)}.")
    model = "logistic" if model is None else model.strip().lower().replace("lised", "lized")
    elo0, elo1, alpha, beta = numbers if len(numbers) == 4 else (*numbers, 0.05, 0.05)
    return Sprt(elo0, elo1, alpha, beta, cast(EloModel, model))
