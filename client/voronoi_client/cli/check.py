"""`voronoi check`."""

import json
from collections.abc import Iterable
from contextlib import closing
from typing import Annotated

import typer

from ..contests.offline import Limits, read_entrants
from ..contests.offline.jobs import StartJob
from ..contests.offline.played import Fault
from ..contests.offline.pool import Pool
from ..contests.offline.trials import Trial, advice, is_repeatable, try_rules
from ..contests.report.phrases import duration
from ..errors import Mistake
from ..text import counted, plain
from . import contest_options as shared
from .app import note
from .contest_progress import describe_fault
from .options import Seed

_TIMEOUTS = 3  # kinds of rules in a row, after which waiting for more teaches nothing


def command(
    bot: Annotated[str, typer.Argument(help=shared.BOT_HELP)],
    seed: Seed = 0,
    move_time: shared.MoveTime = Limits.move_time,
    start_time: shared.StartTime = Limits.start_time,
    memory: shared.Memory = Limits.memory,
    concurrency: shared.Concurrency = None,
) -> None:
    """Try a bot on every kind of rules, and say what to mend."""
    entrant, *others = read_entrants([bot], note)
    if others:
        raise Mistake(f"{bot} holds {len(others) + 1} bots: check them one at a time.")
    limits = Limits(move_time, start_time, memory)
    with closing(Pool(concurrency)) as pool:
        [fault] = pool.run([StartJob(entrant, limits)])
        if fault and fault.code == "missing":
            raise Mistake(fault.message)
        if fault:
            _explain(f"{entrant.name} does not start.", fault)
            raise typer.Exit(1)
        trials = _list(try_rules(entrant, limits, seed or 0, pool))
        if any(trial.faults for trial in trials):
            _diagnose(entrant.name, trials)
            raise typer.Exit(1)
        games = sum(len(trial.games) for trial in trials)
        print()
        print(plain(f"{entrant.name} played {games} games under {len(trials)} kinds of rules."))
        if not is_repeatable(entrant, limits, seed or 0, pool):
            print("It plays differently from the same seed, so its contests cannot be repeated.")
        print("There is nothing to mend.")


def _list(trials: Iterable[Trial]) -> list[Trial]:
    seen: list[Trial] = []
    for trial in trials:
        seen.append(trial)
        codes = ", ".join(sorted({fault.code for _, fault in trial.faults}))
        detail = codes or f"longest move {duration(trial.longest_seconds)}"
        print(f"{'FAIL' if codes else 'ok':4}  {trial.rules!s:48}  {detail}", flush=True)
        slow = [any(fault.code == "timeout" for _, fault in each.faults) for each in seen]
        if slow[-_TIMEOUTS:] == [True] * _TIMEOUTS:
            print("The other rules are not tried, as the bot keeps running out of time.")
            break
    return seen


def _diagnose(name: str, trials: list[Trial]) -> None:
    """One example of each thing to mend."""
    advised: set[str] = set()
    for trial in trials:
        for game, fault in trial.faults:
            if advice(fault) not in advised:
                advised.add(advice(fault))
                color = "White" if game.result.white == name else "Black"
                moves = json.dumps(json.loads(game.line)["moves"])
                print()
                _explain(f"As {color} ({trial.rules}), after {moves[:400]}:", fault)
    failed = sum(1 for trial in trials if trial.faults)
    print()
    print(plain(f"{name} failed under {failed} of {counted(len(trials), 'kind')} of rules."))


def _explain(heading: str, fault: Fault) -> None:
    print(plain(heading))
    for line in *describe_fault(fault), f"To mend: {advice(fault)}":
        print(f"  {plain(line)}")
