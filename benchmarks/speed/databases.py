"""Large SQLite databases, written directly in the first schema, which every release opens."""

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
_DISTINCT_GAMES = 7


def largest_batches() -> list[list[str]]:
    """Return both moves of the largest legal game, whose points each use the full growth factor."""
    rng, points = Random(1), []
    for k in range(1, 201):
        bottom = 200 * GROWTH_LIMIT**k
        points.append(f"{rng.randrange(bottom // 10) * 10 + 1}/{bottom}")
    return [points[:100], points[100:]]


def slowest_square_batches() -> list[list[str]]:
    """Return both moves of the square game that is slowest to score.

    The colours alternate on one circle, where no point is too far away to matter to any cell.
    """
    angles = (tau * k / 100 for k in range(100))
    points = [f"{0.5 + cos(angle) / 2:.6f},{0.5 + sin(angle) / 2:.6f}" for angle in angles]
    return [points[::2], points[1::2]]


def entrant_name(tournament: str, number: int) -> str:
    """Return the name of a tournament's entrant, padded to the longest that is allowed."""
    return f"{tournament}-{number}".ljust(24, "x")


class GameTemplate(NamedTuple):
    """A game's stored rows, with placeholders for its id and its players' names."""

    log: GameLog
    lines: list[str]
    summary: str


def game_template(
    rules: Rules = RULES,
    batches: Sequence[list[str]] = (),
    leg: Leg | None = None,
    start_ms: int = HOUR_MS,
) -> GameTemplate:
    """Return the template of a game in which `batches` have been played."""
    now, players = int(time() * 1000), (Player(name="@white"), Player(name="@black"))
    log = GameLog(referee.start("@id", now, players, rules, CLOCK, start_ms=start_ms, leg=leg))
    lines = [JSON.encode(log.started).decode()]
    for ply, batch in enumerate(batches):
        for event in referee.move(BLACK if ply % 2 else WHITE, ply, batch, 0, log, now):
            log.apply(event)
            lines.append(JSON.encode(event).decode())
    return GameTemplate(log, lines, JSON.encode(log.summary()).decode())


def _finished_template(seed: int, leg: Leg | None = None) -> GameTemplate:
    """Return the template of a finished game of seeded random moves."""
    spots = Random(seed).sample(range(1, 1000), 2 * RULES.n)
    return game_template(RULES, [[f"{spot}/1000"] for spot in spots], leg)


class DatabaseWriter:
    """Inserts players, games and tournaments straight into a new database."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection, self._now = connection, int(time() * 1000)
        self._times = count(self._now - 48 * HOUR_MS)

    def add_players(self, *names: str) -> None:
        """Insert named players, who all have the token `TOKEN`."""
        for name in names:
            self._insert("players", name, name, hash_token(TOKEN), "named", 1, 0, self._now)

    def add_ratings(self, number: int) -> None:
        """Insert `number` players, each with a rating on the circle and its changes."""
        rng, names = Random(_SEED), [entrant_name("rated", k) for k in range(number)]
        self.add_players(*names)
        for k, name in enumerate(names):
            pairs = rng.randint(1, 4)
            self._insert("ratings", name, "circle", pairs, rng.gauss(1500, 200), 80, 0.06, 1, 1)
            for pair in range(pairs):
                change = f"{k}.{pair}", names[(k + pair + 1) % number], "", 1, 1
                self._insert("rating_changes", name, "circle", pair + 1, *change)

    def add_game(
        self,
        played: GameTemplate,
        white: str,
        black: str,
        id: str | None = None,
        moves: bool = True,
    ) -> str:
        """Insert a game and return its id. Without `moves`, it is as pruning leaves it."""
        id, leg = id or timed_id(next(self._times)), played.log.started.leg

        def filled(text: str) -> str:
            text = text.replace("@pair", id.removesuffix("-2")).replace("@id", id)
            return text.replace("@white", white).replace("@black", black)

        row = id, white, black, leg and leg.tournament, played.log.ended is None
        self._insert("games", *row, filled(played.summary))
        for number, line in enumerate(played.lines if moves else ()):
            self._insert("events", id, number, filled(line))
        return id

    def add_history(self, name: str, games: int) -> list[str]:
        """Insert a player, an opponent and their finished games. Return the ids, oldest first."""
        other, played = f"{name}-opponent", _finished_template(_SEED)
        self.add_players(name, other)
        return [self.add_game(played, *((name, other), (other, name))[k % 2]) for k in range(games)]

    def add_tournament(
        self, id: str, format: Format, field: int, pairs: int, legs: int = 1
    ) -> None:
        """Insert a running tournament of `field` entrants, with `pairs` finished and none live."""
        names = [entrant_name(id, k) for k in range(field)]
        self.add_players(*names)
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
        created = Created(organiser=entrant_name(id, 0), plan=plan, seed=_SEED, at=self._now)
        joined = [Joined(player=Player(name=name, bot=True)) for name in names]
        events: list[TournamentEvent] = [created, *joined, Began(at=self._now)]
        summary = TournamentState(id, created).with_events(events).summary()
        self._insert("tournaments", id, summary.organiser, 1, self._now, summary.model_dump_json())
        events += self._add_pairs(id, plan, names, pairs) if pairs else []
        for number, event in enumerate(events):
            self._insert("tournament_events", id, number, event.model_dump_json())

    def _add_pairs(
        self, id: str, plan: TournamentPlan, names: list[str], most: int
    ) -> list[Paired]:
        """Insert the games of up to `most` finished pairs, and return their pairing events."""
        legs = [Leg(pair="@pair", number=number, rated=False, tournament=id) for number in (1, 2)]
        scripts = [
            [_finished_template(seed, leg) for seed in range(_DISTINCT_GAMES)] for leg in legs
        ]
        rng, results, paired = Random(_SEED), dict[str, PairResult](), []
        for _, pairing in zip(range(most), _pairings(plan, names, results), strict=False):
            one, two = (rng.choice(choices) for choices in scripts)
            sides = pairing.first, pairing.second or ""
            first = self.add_game(one, *sides, moves=False)
            self.add_game(two, sides[1], sides[0], second_id(first), moves=False)
            results[pairing.key] = pairing.result(
                [_game_result(one, *sides), _game_result(two, *sides[::-1])]
            )
            paired.append(Paired(pairing=pairing, pair=first))
        return paired

    def _insert(self, table: str, *row: object) -> None:
        self._connection.execute(f"INSERT INTO {table} VALUES ({','.join('?' * len(row))})", row)


@contextmanager
def new_database(path: Path) -> Iterator[DatabaseWriter]:
    """Create a database with the first schema, yield its writer, and commit on exit."""
    with closing(sqlite3.connect(path)) as connection, connection:
        for sql in schema.statements_after(0, "sqlite")[: len(schema.MIGRATIONS[0])]:
            connection.execute(sql)
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute("PRAGMA user_version = 1")
        yield DatabaseWriter(connection)


def _pairings(
    plan: TournamentPlan, names: list[str], results: dict[str, PairResult]
) -> Iterator[Pairing]:
    """Yield a tournament's pairings in order. The caller adds each one's result to `results`."""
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


def _game_result(played: GameTemplate, white: str, black: str) -> GameResult:
    ended = played.log.ended
    assert ended and ended.score
    share = Fraction(ended.score.white)
    return GameResult(white, black, ended.winner, (share, 1 - share))
