"""`voronoi tournament`."""

import re
from typing import Annotated, cast

import typer

from voronoi_protocol import Rules
from voronoi_protocol.contests import DEFAULT_RANDOM_PLIES, FORMATS, Format, Schedule
from voronoi_protocol.contests.schedule import FIXED_FORMATS

from ..contests.offline import ContestSettings, Limits
from ..contests.offline.entrant_lists import note_problems, read_field
from . import contest_options as shared
from .app import note
from .contest_run import choose_seed, results_folder, run_and_report
from .options import Json, Seed, option, with_rules
from .sandboxing import isolate_entrants, make_sandbox


@with_rules()
def command(
    bots: Annotated[
        list[str],
        typer.Argument(metavar="BOT", help=f"{shared.BOT_HELP} Or a folder, zip or TOML file."),
    ],
    rules: Rules,
    format: Annotated[
        str, option("--format", help=f"{', '.join(FORMATS)}. A gauntlet is run by the first bot.")
    ] = "round-robin",
    pairs: Annotated[
        int, option("--pairs", help="Pairs of games in a meeting, each from another opening.")
    ] = 2,
    rounds: Annotated[
        int | None, option("--rounds", help="For Swiss.  [default: one more than a knockout]")
    ] = None,
    ranked: Annotated[
        bool, option("--ranked", help="Seed the bots in the order given, not by lot.")
    ] = False,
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
    admit: Annotated[
        bool, option("--admit", help="With --resume, play the games of late and mended bots.")
    ] = False,
    name_encoding: shared.NameEncoding = None,
    as_json: Json = False,
) -> None:
    """Hold a tournament between bots offline."""
    folder = results_folder(out, resume, admit)
    sandbox = make_sandbox(sandboxed, bots, out)
    entrants, hand_ins = read_field(bots, note, name_encoding, sandbox)
    note_problems(hand_ins, note)
    kind = cast(Format, re.sub(r"^round[ _]?robin$", "round-robin", format.strip().lower()))
    names = [entrant.name for entrant in entrants]
    seed, same_openings = choose_seed(seed, folder), kind in FIXED_FORMATS
    scored_by = shared.read_scoring(scoring, rules)
    schedule = Schedule(kind, names, seed, pairs, rounds, ranked, same_openings, scored_by)
    limits = Limits(move_time, start_time, memory, isolate_entrants(entrants, sandbox))
    settings = ContestSettings(schedule, entrants, rules, random_plies, limits, skip_stalled=True)
    run_and_report(settings, folder, concurrency, as_json, hand_ins, arguments=bots)
