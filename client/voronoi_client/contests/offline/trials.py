"""Trying a bot on the announced rules or on every kind."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from voronoi_protocol import Rules
from voronoi_protocol.contests.openings import DEFAULT_RANDOM_PLIES, derive_seed

from ..entrants import Entrant
from .jobs import PairJob
from .played import Fault, PlayedGame
from .pool import Pool
from .settings import Limits
from .sparring import SPARRING


class Trial(NamedTuple):
    """The bot's games under one set of rules, and its faults in them."""

    rules: Rules
    games: list[PlayedGame]
    faults: list[tuple[PlayedGame, Fault]]
    longest_seconds: float


def try_rules(
    entrant: Entrant, arenas: Sequence[str], limits: Limits, seed: int, pool: Pool
) -> Iterator[Trial]:
    """For each kind of rules, both colours from a random opening and from the empty board."""
    kinds = [rules for arena in arenas for rules in SPARRING[arena].kinds]
    plans = [
        _jobs(kind, entrant, rules, limits, seed, crowded=rules in SPARRING[rules.arena].thorough)
        for kind, rules in enumerate(kinds, 1)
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
    sparring = SPARRING[rules.arena]
    opponents = [(sparring.greedy, opening), (sparring.orderly, plies or 0)]
    opponents += [(sparring.crowder, opening), (sparring.search, opening)] * crowded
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
