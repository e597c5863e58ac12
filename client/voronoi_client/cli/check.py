"""`voronoi check`."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import fields
from itertools import chain
from typing import Annotated

import typer

from voronoi_protocol import Rules
from voronoi_protocol.arenas import CURVE_ARENAS
from voronoi_protocol.contests import DEFAULT_RANDOM_PLIES

from ..bots import check_arena
from ..contests.offline import Entrant, Limits
from ..contests.offline.advice import advice
from ..contests.offline.entrant_lists import Field, read_field
from ..contests.offline.jobs import StartJob
from ..contests.offline.outcome import opening_text
from ..contests.offline.played import Fault, PlayedGame
from ..contests.offline.pool import Pool
from ..contests.offline.trials import Trial, is_repeatable, try_announced, try_rules
from ..contests.report.phrases import duration
from ..errors import Mistake
from ..text import counted, plain
from . import contest_options as shared
from .app import note
from .contest_progress import describe_fault
from .options import Seed, with_rules
from .sandboxing import keeping_apart, open_sandbox

_TIMEOUTS = 3  # kinds of rules in a row, after which waiting for more teaches nothing


@with_rules()
def command(
    context: typer.Context,
    bot: Annotated[str, typer.Argument(help=f"{shared.BOT_HELP} Or a folder, zip or TOML file.")],
    rules: Rules,
    seed: Seed = 0,
    random_plies: shared.RandomPlies = DEFAULT_RANDOM_PLIES,
    move_time: shared.MoveTime = Limits.move_time,
    start_time: shared.StartTime = Limits.start_time,
    memory: shared.Memory = Limits.memory,
    sandboxed: shared.Sandboxed = False,
    concurrency: shared.Concurrency = None,
    name_encoding: shared.NameEncoding = None,
) -> None:
    """Try a bot, or every hand-in of a class, and say what to mend.

    One bot is tried on every kind of rules on the circle and the line, or with --arena square
    alone, on every kind on the square. Any other rules given are the only ones tried.
    """
    if random_plies < 0:
        raise Mistake(f"An opening has 0 or more plies, not {random_plies}.")
    sandbox = open_sandbox(sandboxed, [bot])
    field = read_field([bot], note, name_encoding, sandbox, may_be_one=True)
    for entrant in field.entrants:
        check_arena(entrant.bot, rules.arena)
    limits = Limits(move_time, start_time, memory, keeping_apart(field.entrants, sandbox))
    is_class = len(field.entrants) > 1 or any(each.problem for each in field.hand_ins)
    with closing(Pool(concurrency)) as pool:
        if is_class:
            passed = _check_class(field, rules, random_plies, limits, seed or 0, pool)
        else:
            scope = _scope(context, rules)
            passed = _check_bot(field.entrants[0], scope, random_plies, limits, seed or 0, pool)
    if not passed:
        raise typer.Exit(1)
    print("There is nothing to mend.")


def _scope(context: typer.Context, rules: Rules) -> Rules | Sequence[str]:
    """The announced rules, or else the arenas on which to try every kind."""
    names = "random_plies", *(each.name for each in fields(Rules))
    sources = {name: context.get_parameter_source(name) for name in names}
    given = [name for name, source in sources.items() if source and source.name != "DEFAULT"]
    if given == ["arena"] and rules.arena not in CURVE_ARENAS:
        return [rules.arena]
    return rules if given else CURVE_ARENAS


def _check_bot(
    entrant: Entrant,
    scope: Rules | Sequence[str],
    plies: int,
    limits: Limits,
    seed: int,
    pool: Pool,
) -> bool:
    rules = scope if isinstance(scope, Rules) else None
    [fault] = pool.run([StartJob(entrant, limits)])
    if fault and fault.code == "missing":
        raise Mistake(fault.message)
    if fault:
        print(*_explanation(f"{entrant.name} does not start.", fault), sep="\n")
        return False
    if isinstance(scope, Rules):
        trials = _list(try_announced([entrant], scope, plies, limits, seed, pool))
    else:
        trials = _list(try_rules(entrant, scope, limits, seed, pool))
    for lines in _examples(trials):
        print("", *lines, sep="\n")
    print()
    kinds = "these rules" if rules else f"{counted(len(trials), 'kind')} of rules"
    if failed := sum(1 for trial in trials if trial.faults):
        print(plain(f"{entrant.name} failed under {'' if rules else f'{failed} of '}{kinds}."))
        if scope == CURVE_ARENAS and failed == len(trials):
            print("If it is a bot for the square, add --arena square.")
        elif not rules and not trials[0].faults:
            print("To try only a contest's rules, give them, with -n.")
        return False
    games = sum(len(trial.games) for trial in trials)
    print(plain(f"{entrant.name} played {games} games under {kinds}."))
    if not is_repeatable(entrant, trials[0].rules, limits, seed, pool):
        print("It plays differently from the same seed, so its contests cannot be repeated.")
    return True


def _check_class(
    field: Field, rules: Rules, plies: int, limits: Limits, seed: int, pool: Pool
) -> bool:
    """A line for each, and below it what its author needs to be told."""
    print(
        plain(f"Rules: {rules}; {opening_text(plies)}; {limits.move_time:g} s a move"), end="\n\n"
    )
    unfit = {each.name: each for each in field.hand_ins if each.problem}
    for each in unfit.values():
        _verdict("FAIL", each.name, map(plain, (each.problem, f"To mend: {each.mend}")))
    notes = {each.name: list(map(plain, each.notes)) for each in field.hand_ins}
    fit = [entrant for entrant in field.entrants if entrant.name not in unfit]
    started, passed = [], 0
    for entrant, fault in zip(fit, pool.run(StartJob(e, limits) for e in fit), strict=True):
        if fault:
            _verdict("FAIL", entrant.name, _explanation("It does not start.", fault))
        else:
            started.append(entrant)
    trials = try_announced(started, rules, plies, limits, seed, pool)
    for entrant, trial in zip(started, trials, strict=True):
        lines = chain(notes.get(entrant.name, ()), *_examples([trial]))
        heading = f"{entrant.name}  (longest move {duration(trial.longest_seconds)})"
        _verdict("FAIL" if trial.faults else "ok", heading, lines)
        passed += not trial.faults
    total = len(fit) + len(unfit)
    print(f"\nReady to play: {passed} of {counted(total, 'hand-in' if field.hand_ins else 'bot')}.")
    return passed == total


def _verdict(word: str, heading: str, lines: Iterable[str]) -> None:
    print(f"{word:4}  {plain(heading)}", *(f"{'':8}{line}" for line in lines), sep="\n", flush=True)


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


def _examples(trials: list[Trial]) -> Iterator[list[str]]:
    """One of each thing to mend."""
    advised: set[str] = set()
    for trial in trials:
        for game, fault in trial.faults:
            if (words := advice(fault, game)) not in advised:
                advised.add(words)
                color = "White" if game.result.white == fault.player else "Black"
                moves = json.dumps(json.loads(game.line)["moves"])
                yield _explanation(f"As {color} ({trial.rules}), after {moves[:400]}:", fault, game)


def _explanation(heading: str, fault: Fault, game: PlayedGame | None = None) -> list[str]:
    lines = *describe_fault(fault), f"To mend: {advice(fault, game)}"
    return [plain(heading), *(f"  {plain(line)}" for line in lines)]
