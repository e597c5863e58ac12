"""Trying one bot on every kind of rules, and what to mend when it fails."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from voronoi_protocol import Rules
from voronoi_protocol.contests.openings import derive_seed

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
_OPPONENTS = (("greedy", 2), ("keypoint", 0))  # each with its random plies

_SIZE = "Return as many points as one of the numbers in batch_sizes."
_EMPTY = "Choose points that are not on the board and differ from each other. On the circle 1 is 0."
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


class Trial(NamedTuple):
    """The bot's games under one set of rules, and its faults in them."""

    rules: Rules
    games: list[PlayedGame]
    faults: list[tuple[PlayedGame, Fault]]
    longest_seconds: float


def try_rules(entrant: Entrant, limits: Limits, seed: int, pool: Pool) -> Iterator[Trial]:
    """For each kind of rules, both colours from a random opening and from the empty board."""
    pairs = pool.run(
        _job(f"{kind}.{leg}", entrant, rules, limits, seed, *opponent)
        for kind, rules in enumerate(RULE_KINDS, 1)
        for leg, opponent in enumerate(_OPPONENTS, 1)
    )
    for rules in RULE_KINDS:
        games = [game for _ in _OPPONENTS for game in next(pairs)]
        faults = [(g, fault) for g in games for fault in g.faults if fault.player == entrant.name]
        seconds = [each for g in games for each in g.seconds[g.result.black == entrant.name]]
        yield Trial(rules, games, faults, max(seconds, default=0))


def is_repeatable(entrant: Entrant, limits: Limits, seed: int, pool: Pool) -> bool:
    """Whether the same seed brings the same moves."""
    job = _job("again", entrant, RULE_KINDS[0], limits, seed, *_OPPONENTS[0])
    once, twice = ([json.loads(g.line)["moves"] for g in pair] for pair in pool.run([job, job]))
    return once == twice


def advice(fault: Fault) -> str:
    illegal = (words for code, words in _ADVICE.items() if f"[{code}]" in fault.message)
    return _ADVICE.get(fault.code) or next(illegal, "Play a legal move.")


def _job(
    key: str, entrant: Entrant, rules: Rules, limits: Limits, seed: int, other: str, plies: int
) -> PairJob:
    opponent = Entrant(f"{other} (sparring)", other)
    return PairJob(key, entrant, opponent, rules, limits, plies, derive_seed(seed, key))
