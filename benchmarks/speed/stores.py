"""Large SQLite stores, written directly. They have the first schema, which every release opens."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from fractions import Fraction
from itertools import count
from math import cos, sin, tau
from pathlib import Path
from random import Random
from time import time
from typing import Literal, NamedTuple

from voronoi_protocol import BLACK, GROWTH_LIMIT, WHITE, Rules
from voronoi_protocol.codecs import JSON
from voronoi_protocol.contests import GameResult, Pairing, PairResult, Schedule, due_pairings
from voronoi_protocol.contests.swiss import SwissRounds
from voronoi_protocol.gamelog import GameLog, second_id
from voronoi_protocol.messages import Clock, Leg, Player, TournamentPlan
from voronoi_server.accounts import hash_token
from voronoi_server.contests.events import Began, Created, Joined, Paired, TournamentEvent
from voronoi_server.contests.state import TournamentState
from voronoi_server.games import referee
from voronoi_server.ids import timed_id
from voronoi_server.storage import schema
from voronoi_server.storage.sqlite import APPLICATION_ID

Format = Literal["round-robin", "swiss", "knockout", "arena"]

TOKEN = "every-stored-player-has-this-token"
HOUR_MS = 3_600_000
CLOCK = Clock(initial_ms=HOUR_MS, increment_ms=0)
RULES = Rules("circle", 10)
LARGEST = Rules("circle", 100, batches=100, free_opening=True)
LONGEST = Rules("circle", 100, batches="single")
LARGEST_SQUARE = Rules("square", 50, batches=50, spacing=0)

_SEED = 1
_KINDS_OF_GAME = 7


def largest_batches() -> list[list[str]]:
    """Each point uses the full growth factor."""
    rng, points = Random(1), []
    for k in range(1, 201):
        bottom = 200 * GROWTH_LIMIT**k
        points.append(f"{rng.randrange(bottom // 10) * 10 + 1}/{bottom}")
    return [points[:100], points[100:]]


def costliest_square_batches() -> list[list[str]]:
    """Alternating on one circle, where no point is too far away to matter to any cell."""
    angles = (tau * k / 100 for k in range(100))
    points = [f"{0.5 + cos(angle) / 2:.6f},{0.5 + sin(angle) / 2:.6f}" for angle in angles]
    return [points[::2], points[1::2]]


def entrant(tournament: str, number: int) -> str:
    """As long as a name can be."""
    return f"{tournament}-{number}".ljust(24, "x")


class Script(NamedTuple):
    """A game as text, with marks where its id and its players' names go."""

    log: GameLog
    lines: list[str]
    summary: str


def script(
    rules: Rules = RULES,
    batches: Sequence[list[str]] = (),
    leg: Leg | None = None,
    start_ms: int = HOUR_MS,
) -> Script:
    now, players = int(time() * 1000), (Player(name="@white"), Player(name="@black"))
    log = GameLog(referee.start("@id", now, players, rules, CLOCK, start_ms=start_ms, leg=leg))
    lines = [JSON.encode(log.started).decode()]
    for ply, batch in enumerate(batches):
        for event in referee.move(BLACK if ply % 2 else WHITE, ply, batch, 0, log, now):
            log.apply(event)
            lines.append(JSON.encode(event).decode())
    return Script(log, lines, JSON.encode(log.summary()).decode())


def played_out(seed: int, leg: Leg | None = None) -> Script:
    spots = Random(seed).sample(range(1, 1000), 2 * RULES.n)
    return script(RULES, [[f"{spot}/1000"] for spot in spots], leg)


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection, self._now = connection, int(time() * 1000)
        self._times = count(self._now - 48 * HOUR_MS)

    def players(self, *names: str) -> None:
        for name in names:
            self._insert("players", name, name, hash_token(TOKEN), "named", 1, 0, self._now)

    def ratings(self, number: int) -> None:
        rng, names = Random(_SEED), [entrant("rated", k) for k in range(number)]
        self.players(*names)
        for k, name in enumerate(names):
            pairs = rng.randint(1, 4)
            self._insert("ratings", name, "circle", pairs, rng.gauss(1500, 200), 80, 0.06, 1, 1)
            for pair in range(pairs):
                change = f"{k}.{pair}", names[(k + pair + 1) % number], "", 1, 1
                self._insert("rating_changes", name, "circle", pair + 1, *change)

    def game(
        self, played: Script, white: str, black: str, id: str | None = None, moves: bool = True
    ) -> str:
        """Without `moves`, it is as pruning leaves it."""
        id, leg = id or timed_id(next(self._times)), played.log.started.leg

        def filled(text: str) -> str:
            text = text.replace("@pair", id.removesuffix("-2")).replace("@id", id)
            return text.replace("@white", white).replace("@black", black)

        row = id, white, black, leg and leg.tournament, played.log.ended is None
        self._insert("games", *row, filled(played.summary))
        for number, line in enumerate(played.lines if moves else ()):
            self._insert("events", id, number, filled(line))
        return id

    def history(self, name: str, games: int) -> list[str]:
        other, played = f"{name}-opponent", played_out(_SEED)
        self.players(name, other)
        return [self.game(played, *((name, other), (other, name))[k % 2]) for k in range(games)]

    def tournament(self, id: str, format: Format, field: int, pairs: int, legs: int = 1) -> None:
        """One that is running, with so many pairs played, and none being played."""
        names = [entrant(id, k) for k in range(field)]
        self.players(*names)
        plan = TournamentPlan(
            name=id,
            format=format,
            rules=RULES,
            clock=CLOCK,
            pairs=legs,
            rounds=30 if format == "swiss" else None,
            duration_ms=24 * HOUR_MS if format == "arena" else None,
            start_ms=HOUR_MS,
        )
        created = Created(organiser=entrant(id, 0), plan=plan, seed=_SEED, at=self._now)
        joined = [Joined(player=Player(name=name, bot=True)) for name in names]
        events: list[TournamentEvent] = [created, *joined, Began(at=self._now)]
        summary = TournamentState(id, created).after(events).summary()
        self._insert("tournaments", id, summary.organiser, 1, self._now, summary.model_dump_json())
        events += self._pairs(id, plan, names, pairs) if pairs else []
        for number, event in enumerate(events):
            self._insert("tournament_events", id, number, event.model_dump_json())

    def _pairs(self, id: str, plan: TournamentPlan, names: list[str], most: int) -> list[Paired]:
        legs = [Leg(pair="@pair", number=number, rated=False, tournament=id) for number in (1, 2)]
        scripts = [[played_out(seed, leg) for seed in range(_KINDS_OF_GAME)] for leg in legs]
        rng, results, paired = Random(_SEED), dict[str, PairResult](), []
        for _, pairing in zip(range(most), _pairings(plan, names, results), strict=False):
            one, two = (rng.choice(choices) for choices in scripts)
            sides = pairing.first, pairing.second or ""
            first = self.game(one, *sides, moves=False)
            self.game(two, sides[1], sides[0], second_id(first), moves=False)
            results[pairing.key] = pairing.result(
                [_result(one, *sides), _result(two, *sides[::-1])]
            )
            paired.append(Paired(pairing=pairing, pair=first))
        return paired

    def _insert(self, table: str, *row: object) -> None:
        self._connection.execute(f"INSERT INTO {table} VALUES ({','.join('?' * len(row))})", row)


@contextmanager
def new_store(path: Path) -> Iterator[Store]:
    with closing(sqlite3.connect(path)) as connection, connection:
        for sql in schema.statements_after(0, "sqlite")[: len(schema.MIGRATIONS[0])]:
            connection.execute(sql)
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute("PRAGMA user_version = 1")
        yield Store(connection)


def _pairings(
    plan: TournamentPlan, names: list[str], results: dict[str, PairResult]
) -> Iterator[Pairing]:
    if plan.format == "arena":
        rng = Random(_SEED)
        for number in count(1):
            first, second = rng.sample(names, 2)
            yield Pairing(number, 1, 1, first, second)
        return
    schedule = Schedule(plan.format, names, _SEED, plan.pairs, plan.rounds)
    swiss = SwissRounds(schedule) if plan.format == "swiss" else None
    while due := (
        swiss.open_pairings(results, {}) if swiss else due_pairings(schedule, results.values())
    ):
        yield from sorted(due, key=lambda pairing: (pairing.round, pairing.leg))


def _result(played: Script, white: str, black: str) -> GameResult:
    ended = played.log.ended
    assert ended and ended.score
    share = Fraction(ended.score.white)
    return GameResult(white, black, ended.winner, (share, 1 - share))
