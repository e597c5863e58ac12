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
from ..contests.offline.outcome import opening_text
from ..contests.offline.played import Fault, PlayedGame
from ..contests.offline.pool import Pool
from ..contests.offline.trials import Checker, Trial
from ..contests.report.phrases import duration
from ..errors import Mistake
from ..text import counted, plain
from . import contest_options as shared
from .app import note
from .contest_progress import describe_fault
from .options import Seed, with_rules
from .sandboxing import isolate_entrants, make_sandbox

_MAX_TIMEOUTS = 3  # after timeouts under this many kinds of rules in a row, the check stops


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
    sandbox = make_sandbox(sandboxed, [bot])
    field = read_field([bot], note, name_encoding, sandbox, may_be_one=True)
    for entrant in field.entrants:
        check_arena(entrant.bot, rules.arena)
    limits = Limits(move_time, start_time, memory, isolate_entrants(field.entrants, sandbox))
    is_class = len(field.entrants) > 1 or any(each.problem for each in field.hand_ins)
    with closing(Pool(concurrency)) as pool:
        checker = Checker(pool, limits, seed or 0, random_plies)
        if is_class:
            passed = _check_class(checker, field, rules)
        else:
            passed = _check_bot(checker, field.entrants[0], _rules_or_arenas(context, rules))
    if not passed:
        raise typer.Exit(1)
    print("There is nothing to mend.")


def _rules_or_arenas(context: typer.Context, rules: Rules) -> Rules | Sequence[str]:
    """Return what to test a bot on: the command line's rules, or else a list of arenas.

    Arenas mean every variant of the rules on them. They are the circle and the line if no rules
    were given, and the square if only `--arena square` was.
    """
    names = "random_plies", *(each.name for each in fields(Rules))
    sources = {name: context.get_parameter_source(name) for name in names}
    given = [name for name, source in sources.items() if source and source.name != "DEFAULT"]
    if given == ["arena"] and rules.arena not in CURVE_ARENAS:
        return [rules.arena]
    return rules if given else CURVE_ARENAS


def _check_bot(checker: Checker, entrant: Entrant, scope: Rules | Sequence[str]) -> bool:
    """Try one bot, print what its author must fix, and return whether it passed.

    `scope` is the rules to play under, or the arenas on which to try every kind of rules.
    """
    [fault] = checker.try_starting([entrant])
    if fault and fault.code == "missing":
        raise Mistake(fault.message)
    if fault:
        print(*_fault_lines(f"{entrant.name} does not start.", fault), sep="\n")
        return False
    if isinstance(scope, Rules):
        trials = _print_trials(checker.try_announced([entrant], scope))
    else:
        trials = _print_trials(checker.try_every_kind(entrant, scope))
    for lines in _fault_examples(trials):
        print("", *lines, sep="\n")
    print()
    is_announced = isinstance(scope, Rules)
    kinds = "these rules" if is_announced else f"{counted(len(trials), 'kind')} of rules"
    if failed := sum(1 for trial in trials if trial.faults):
        print(
            plain(f"{entrant.name} failed under {'' if is_announced else f'{failed} of '}{kinds}.")
        )
        if scope == CURVE_ARENAS and failed == len(trials):
            print("If it is a bot for the square, add --arena square.")
        elif not is_announced and not trials[0].faults:
            print("To try only a contest's rules, give them, with -n.")
        return False
    games = sum(len(trial.games) for trial in trials)
    print(plain(f"{entrant.name} played {games} games under {kinds}."))
    if not checker.is_repeatable(entrant, trials[0].rules):
        print("It plays differently from the same seed, so its contests cannot be repeated.")
    return True


def _check_class(checker: Checker, field: Field, rules: Rules) -> bool:
    """Try every hand-in, print a verdict and advice for each, and return whether all passed."""
    opening, move_time = opening_text(checker.random_plies), checker.limits.move_time
    print(plain(f"Rules: {rules}; {opening}; {move_time:g} s a move"), end="\n\n")
    unusable = {each.name: each for each in field.hand_ins if each.problem}
    for each in unusable.values():
        _print_verdict("FAIL", each.name, map(plain, (each.problem, f"To mend: {each.mend}")))
    notes = {each.name: list(map(plain, each.notes)) for each in field.hand_ins}
    usable = [entrant for entrant in field.entrants if entrant.name not in unusable]
    started, passed = [], 0
    for entrant, fault in zip(usable, checker.try_starting(usable), strict=True):
        if fault:
            _print_verdict("FAIL", entrant.name, _fault_lines("It does not start.", fault))
        else:
            started.append(entrant)
    trials = checker.try_announced(started, rules)
    for entrant, trial in zip(started, trials, strict=True):
        lines = chain(notes.get(entrant.name, ()), *_fault_examples([trial]))
        heading = f"{entrant.name}  (longest move {duration(trial.longest_seconds)})"
        _print_verdict("FAIL" if trial.faults else "ok", heading, lines)
        passed += not trial.faults
    total = len(usable) + len(unusable)
    print(f"\nReady to play: {passed} of {counted(total, 'hand-in' if field.hand_ins else 'bot')}.")
    return passed == total


def _print_verdict(word: str, heading: str, lines: Iterable[str]) -> None:
    """Print "ok" or "FAIL" and a heading, with `lines` indented below."""
    print(f"{word:4}  {plain(heading)}", *(f"{'':8}{line}" for line in lines), sep="\n", flush=True)


def _print_trials(trials: Iterable[Trial]) -> list[Trial]:
    """Print "ok" or "FAIL" as a bot's test under each set of rules ends, and return the tests.

    Stop early if the bot runs out of time in several tests in a row.
    """
    seen: list[Trial] = []
    for trial in trials:
        seen.append(trial)
        codes = ", ".join(sorted({fault.code for _, fault in trial.faults}))
        detail = codes or f"longest move {duration(trial.longest_seconds)}"
        print(f"{'FAIL' if codes else 'ok':4}  {trial.rules!s:48}  {detail}", flush=True)
        slow = [any(fault.code == "timeout" for _, fault in each.faults) for each in seen]
        if slow[-_MAX_TIMEOUTS:] == [True] * _MAX_TIMEOUTS:
            print("The other rules are not tried, as the bot keeps running out of time.")
            break
    return seen


def _fault_examples(trials: list[Trial]) -> Iterator[list[str]]:
    """Yield the lines that explain each of a bot's forfeits, skipping any that repeats advice."""
    advised: set[str] = set()
    for trial in trials:
        for game, fault in trial.faults:
            if (words := advice(fault, game)) not in advised:
                advised.add(words)
                color = "White" if game.result.white == fault.player else "Black"
                moves = json.dumps(json.loads(game.line)["moves"])
                yield _fault_lines(f"As {color} ({trial.rules}), after {moves[:400]}:", fault, game)


def _fault_lines(heading: str, fault: Fault, game: PlayedGame | None = None) -> list[str]:
    """Return lines for the terminal: the heading, the fault, and the advice on fixing it."""
    lines = *describe_fault(fault), f"To mend: {advice(fault, game)}"
    return [plain(heading), *(f"  {plain(line)}" for line in lines)]
