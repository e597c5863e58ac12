"""Trying a bot on the announced rules or on every kind, and what to mend when it fails."""

import json
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from voronoi_protocol import Record, Rules, format_position
from voronoi_protocol.contests.openings import DEFAULT_RANDOM_PLIES, derive_seed

from . import crowding
from .entrants import Entrant
from .jobs import PairJob
from .played import Fault, PlayedGame
from .pool import Pool
from .settings import Limits

RULE_KINDS = [
    rules
    for arena in ("circle", "line")
    for rules in (
        Rules(arena, 5),
        Rules(arena, 1),
        Rules(arena, 5, 2),
        Rules(arena, 5, "mirror"),
        Rules(arena, 5, "free"),
        Rules(arena, 4, (1, 1, 2, 1, 1, 2)),
        Rules(arena, 3, 3, free_opening=True),
        Rules(arena, 5, grid=60),
        Rules(arena, 4, "free", grid=8 if arena == "circle" else 7),  # every position is used
        Rules(arena, 5, touching=True),
        Rules(arena, 4, "free", grid=12, touching=True),
        Rules(arena, 20),
    )
]
_GREEDY, _KEYPOINT = (Entrant(f"{bot} (sparring)", bot) for bot in ("greedy", "keypoint"))
_SEARCH = Entrant("search (sparring)", "search", options={"nodes": "300"})
_CROWDER = Entrant("crowder (sparring)", f"{crowding.__name__}:move")
_CLOSER_THAN_FLOATS = Fraction(1, 10**15)

_SIZE = "Return as many points as one of the numbers in batch_sizes."
_EMPTY = "Choose points that are not on the board and differ from each other. On the circle 1 is 0."
_FLOATS = (
    "Points can be too close for a float to tell apart, or to fit between. Compute with the exact "
    "positions, or try game.is_legal(points) and fall back on another move."
)
_ADVICE = {
    "empty_batch": _SIZE,
    "wrong_size": _SIZE,
    "opening_restricted": _SIZE,
    "occupied": _EMPTY,
    "repeated": _EMPTY,
    "unreadable": 'Return a list of positions, each a number or text such as "1/3".',
    "outside_arena": "Keep positions between 0 and 1. On the circle, take them modulo 1.",
    "off_grid": "When the rules have a grid, play whole multiples of 1/grid.",
    "too_fine": "Use smaller denominators, or decimals of up to 18 places.",
    "bad_touch": "Add + or - only under touching rules, and only to an opponent's plain point.",
    "timeout": "Answer within time_left. A program must end its line and flush standard output.",
    "rubbish": "Print one JSON line for each request, and all else to standard error.",
    "flood": "Print less.",
    "crash": "Mend the error shown. A program must keep reading lines until its input ends.",
    "missing": "Mend the bot's name or command.",
}
_RAISED = {
    "ModuleNotFoundError": "Put that module beside the bot, or have the organiser install it.",
    "EOFError": 'Nobody types for a bot: put input() under if __name__ == "__main__".',
    "": "Mend the error shown.",
}


class Trial(NamedTuple):
    """The bot's games under one set of rules, and its faults in them."""

    rules: Rules
    games: list[PlayedGame]
    faults: list[tuple[PlayedGame, Fault]]
    longest_seconds: float


def try_rules(entrant: Entrant, limits: Limits, seed: int, pool: Pool) -> Iterator[Trial]:
    """For each kind of rules, both colours from a random opening and from the empty board."""
    plans = [
        _jobs(kind, entrant, rules, limits, seed, crowded=rules == Rules(rules.arena, 5))
        for kind, rules in enumerate(RULE_KINDS, 1)
    ]
    return _trials(plans, pool)


def try_announced(
    entrants: Sequence[Entrant], rules: Rules, plies: int, limits: Limits, seed: int, pool: Pool
) -> Iterator[Trial]:
    """For each entrant, games that all start as those of a contest do."""
    plans = [_jobs(0, each, rules, limits, seed, crowded=True, plies=plies) for each in entrants]
    return _trials(plans, pool)


def is_repeatable(entrant: Entrant, rules: Rules, limits: Limits, seed: int, pool: Pool) -> bool:
    """Whether the same seed brings the same moves."""
    job = _jobs(0, entrant, rules, limits, seed, crowded=False)[0]
    once, twice = ([json.loads(g.line)["moves"] for g in pair] for pair in pool.run([job, job]))
    return once == twice


def advice(fault: Fault, game: PlayedGame | None = None) -> str:
    illegal = (words for code, words in _ADVICE.items() if f"[{code}]" in fault.message)
    words = _ADVICE.get(fault.code) or next(illegal, "Play a legal move.")
    crowded = _crowded_points(game) if game else set()
    if words == _EMPTY and crowded & set(fault.message.split()):
        return _FLOATS
    if crowded and "ZeroDivisionError" in fault.message:
        return f"{_FLOATS} A gap in floats can be 0."
    raised = (w for e, w in _RAISED.items() if fault.message.startswith(f"The bot raised {e}"))
    return next(raised, words)


def _crowded_points(game: PlayedGame) -> set[str]:
    points = sorted(p for batch in Record.from_dict(json.loads(game.line)).moves for p in batch)
    twins = (pair for pair in pairwise(points) if 0 < pair[1] - pair[0] < _CLOSER_THAN_FLOATS)
    return {format_position(point) for pair in twins for point in pair}


def _jobs(
    kind: int,
    entrant: Entrant,
    rules: Rules,
    limits: Limits,
    seed: int,
    *,
    crowded: bool,
    plies: int | None = None,
) -> list[PairJob]:
    opening = DEFAULT_RANDOM_PLIES if plies is None else plies
    opponents = [(_GREEDY, opening), (_KEYPOINT, plies or 0)]
    opponents += [(_CROWDER, opening), (_SEARCH, opening)] * crowded
    keys = (f"{kind}.{leg}" for leg in range(1, len(opponents) + 1))
    return [
        PairJob(key, entrant, other, rules, limits, random_plies, derive_seed(seed, key))
        for key, (other, random_plies) in zip(keys, opponents, strict=True)
    ]


def _trials(plans: list[list[PairJob]], pool: Pool) -> Iterator[Trial]:
    pairs = pool.run(job for jobs in plans for job in jobs)
    for jobs in plans:
        name, games = jobs[0].first.name, [game for _ in jobs for game in next(pairs)]
        faults = [(g, fault) for g in games for fault in g.faults if fault.player == name]
        seconds = [each for g in games for each in g.seconds[g.result.black == name]]
        yield Trial(jobs[0].rules, games, faults, max(seconds, default=0))
