"""The games that `voronoi check` plays, under given rules or under every kind of rules."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from voronoi_protocol import Rules
from voronoi_protocol.contests import DEFAULT_RANDOM_PLIES, derive_seed

from ..entrants import Entrant
from .jobs import PairJob, StartJob
from .played import Fault, PlayedGame
from .pool import Pool
from .settings import Limits
from .sparring import SPARRING


class Trial(NamedTuple):
    """A bot's games under one set of rules, its faults in them, and its slowest move's time."""

    rules: Rules
    games: list[PlayedGame]
    faults: list[tuple[PlayedGame, Fault]]
    longest_seconds: float


class Checker(NamedTuple):
    """A tester of bots, which plays them against the sparring opponents on a pool of workers.

    `random_plies` is the length of the openings under a contest's announced rules.
    """

    pool: Pool
    limits: Limits
    seed: int
    random_plies: int

    def try_starting(self, entrants: Sequence[Entrant]) -> Iterator[Fault | None]:
        """Start each entrant once, and yield its fault, or None if it starts."""
        return self.pool.run(StartJob(entrant, self.limits) for entrant in entrants)

    def try_every_kind(self, entrant: Entrant, arenas: Sequence[str]) -> Iterator[Trial]:
        """Test a bot under each variant of the rules on these arenas, and yield a result for each.

        It plays both colours against built-in bots, from a random opening and from the empty board.
        """
        kinds = enumerate((rules for arena in arenas for rules in SPARRING[arena].kinds), 1)
        return self._run([self._jobs(entrant, rules, kind) for kind, rules in kinds])

    def try_announced(self, entrants: Sequence[Entrant], rules: Rules) -> Iterator[Trial]:
        """Test each entrant against built-in bots under a contest's rules, and yield its result."""
        return self._run([self._jobs(entrant, rules) for entrant in entrants])

    def is_repeatable(self, entrant: Entrant, rules: Rules) -> bool:
        """Play one pair of games twice with the same seed, and return whether the moves agree."""
        job = self._replace(random_plies=DEFAULT_RANDOM_PLIES)._jobs(entrant, rules)[0]
        pairs = self.pool.run([job, job])
        once, twice = ([json.loads(game.line)["moves"] for game in pair] for pair in pairs)
        return once == twice

    def _jobs(self, entrant: Entrant, rules: Rules, kind: int = 0) -> list[PairJob]:
        """Return the jobs that test a bot under `rules`: a pair of games with each test opponent.

        `kind` is 0 for a contest's own rules, or else the rules' number in a test of every variant.
        """
        sparring = SPARRING[rules.arena]
        opening = DEFAULT_RANDOM_PLIES if kind else self.random_plies
        opponents = [(sparring.greedy, opening), (sparring.orderly, 0 if kind else opening)]
        if not kind or rules in sparring.thorough:
            opponents += [(sparring.crowder, opening), (sparring.search, opening)]
        keys = (f"{kind}.{leg}" for leg in range(1, len(opponents) + 1))
        return [
            PairJob(key, entrant, other, rules, self.limits, plies, derive_seed(self.seed, key))
            for key, (other, plies) in zip(keys, opponents, strict=True)
        ]

    def _run(self, plans: list[list[PairJob]]) -> Iterator[Trial]:
        """Play each list of test games in `plans`, and yield the tested bot's games and faults."""
        pairs = self.pool.run(job for jobs in plans for job in jobs)
        for jobs in plans:
            name, games = jobs[0].first.name, [game for _ in jobs for game in next(pairs)]
            faults = [(g, fault) for g in games for fault in g.faults if fault.player == name]
            seconds = [each for g in games for each in g.seconds[g.result.black == name]]
            yield Trial(jobs[0].rules, games, faults, max(seconds, default=0))
