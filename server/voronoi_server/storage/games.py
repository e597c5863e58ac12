"""The SQL for games: each one's authoritative log of events, and a summary row for lists."""

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from voronoi_protocol import Refused
from voronoi_protocol.codecs import JSON
from voronoi_protocol.errors import quoted
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import GameEvent, GameSummary, Started

from .database import Database, Row, RowChange, Sql

_APPEND = Sql("INSERT INTO events {rows}", "text int8 text int8")
_ADD_SUMMARY = Sql("INSERT INTO games {rows}", "text text text text int8 text")
_FINISH = Sql(
    "INSERT INTO games {rows} ON CONFLICT (id) DO UPDATE SET live = 0, summary = excluded.summary",
    _ADD_SUMMARY.types,
)
_EVENTS_FROM = Sql(
    """WITH known (game, number) AS ({rows})
       SELECT events.game, events.number, follows, body FROM known
       JOIN events ON events.game = known.game AND events.number >= known.number
       ORDER BY events.game, events.number""",
    "text int8",
)
_SUMMARIES = Sql("SELECT id, summary FROM games WHERE id IN ({rows})", "text")
_LIVE = Sql("SELECT id, live FROM games WHERE id IN ({rows})", "text")
# Given `white = ?`, PostgreSQL would look for a busy player by walking through all games by id.
_PAGE = """SELECT * FROM (
    SELECT id, summary FROM games WHERE {0} >= ? AND ({0}, id) < (?, ?)
    ORDER BY {0} DESC, id DESC LIMIT ?) AS as_{0}"""
_ARENA = re.compile(r'"arena": ?"(\w+)"')  # in a summary, where no other text has bare quotes
_SEARCHED_AT_ONCE = 250
_MAX_SEARCHED = 1000
_BYTES_PER_PAGE = 500_000  # a summary can have 14,000 digits, and a reader is cut off at 2 MiB

Page = tuple[list[GameSummary], str | None]
"""Some games, and the cursor for the next page, or None on the last."""


@dataclass(slots=True)
class StoredEvents:
    """Consecutive events of a game, as JSON. `previous_at` is the time of the event before.

    They stop at the game's end, or at a gap, which an earlier release may have left.
    """

    lines: list[bytes] = field(default_factory=list)
    previous_at: int | None = None
    has_gap: bool = False


def append(event: GameEvent, line: bytes, previous_at: int | None) -> RowChange:
    """Return the row that appends an event, given as the JSON `line`, to a game's stored log.

    `previous_at` is the time of the event before. The key (game, number) decides every race. The
    JSON starts with that key, a sixth of a move's size, so the stored body leaves it out.
    """
    game, number = event.game, event.number
    body = line.decode().replace(f'"game":"{game}","number":{number},', "", 1)
    return _APPEND, (game, number, body, previous_at)


def _restore_json(game: str, number: int, body: str) -> bytes:
    """Return an event's full JSON from its stored body, putting its game and number back."""
    if body.startswith('{"at"'):  # and not with the key, as in schema 1
        body = f'{{"game":"{game}","number":{number},{body[1:]}'
    return body.encode()


def save_summary(summary: GameSummary) -> RowChange:
    """Return the row that adds a new game's summary, or updates a finished game's."""
    live = summary.reason is None
    tournament = summary.leg.tournament if summary.leg else None
    names = summary.white.name, summary.black.name
    row = summary.id, *names, tournament, int(live), JSON.encode(summary).decode()
    return (_ADD_SUMMARY if live else _FINISH), row


def parse_event(line: bytes) -> GameEvent:
    event = JSON.decode_message(line)
    if not isinstance(event, GameEvent):
        raise ValueError("A game's log holds an event that this release does not know.")
    return event


def parse_log(lines: Sequence[bytes]) -> GameLog:
    """Build a game's log from all its events as JSON."""
    started = parse_event(lines[0])
    assert isinstance(started, Started)
    return GameLog(started, map(parse_event, lines[1:]))


async def events_from(db: Database, known: Mapping[str, int]) -> dict[str, StoredEvents]:
    """Return each game's events from a given number on, leaving out games that have none."""
    found: dict[str, StoredEvents] = {}
    for game, number, previous_at, body in await db.fetch_for(_EVENTS_FROM, list(known.items())):
        run = found.setdefault(game, StoredEvents(previous_at=previous_at))
        if run.lines and b'"type":"ended"' in run.lines[-1]:
            continue
        if number == known[game] + len(run.lines):
            run.lines.append(_restore_json(game, number, body))
        else:
            run.has_gap = True
    return {game: run for game, run in found.items() if run.lines}


async def read(db: Database, game: str) -> StoredEvents:
    """Return all of a game's stored events, or raise `Refused` if it is unknown or pruned."""
    if game.isascii() and game.isprintable():
        if events := (await events_from(db, {game: 0})).get(game):
            return events
        if await summary(db, game):
            why = f"The moves of game {game} have been pruned. Its result is in its players' lists."
            raise Refused("game_pruned", why)
        raise Refused("no_such_game", f"There is no game {game}.")
    raise Refused("no_such_game", f"There is no game {quoted(game)}.")


async def last_digest(db: Database, game: str) -> bytes:
    """Return a hash of a game's latest stored event, which changes whenever its log does.

    Raises `Refused` if the game is unknown or its moves have been deleted.
    """
    sql = "SELECT body FROM events WHERE game = ? ORDER BY number DESC LIMIT 1"
    rows = await db.fetch(sql, game) if game.isascii() and game.isprintable() else []
    line = rows[0][0].encode() if rows else (await read(db, game)).lines[-1]  # raises the reason
    return hashlib.blake2s(line).digest()


async def read_log(db: Database, game: str) -> GameLog:
    """Return a stored game's log, or raise `Refused` if it is unknown or pruned."""
    return parse_log((await read(db, game)).lines)


async def liveness(db: Database, ids: Iterable[str]) -> dict[str, int]:
    """Return 1 for each of these games that is live and 0 for each that is over, by id."""
    return dict(await db.fetch_for(_LIVE, [(id,) for id in ids]))


async def summaries(db: Database, ids: Iterable[str]) -> dict[str, GameSummary]:
    """Return the summaries of those of these games that exist, by id."""
    found = _parse_summaries(await db.fetch_for(_SUMMARIES, [(id,) for id in ids]))
    return {game.id: game for game in found}


async def summary(db: Database, game: str) -> GameSummary | None:
    return (await summaries(db, [game])).get(game)


async def live_ids(db: Database, player: str | None = None) -> list[str]:
    """Return the ids of all live games, or of one player's."""
    sql = "SELECT id FROM games WHERE live = 1"
    if player is None:
        return [id for (id,) in await db.fetch(sql)]
    # The concatenation steers the planner to the live games, which are fewer than a bot's games.
    sql += " AND (white || '' = ? OR black || '' = ?) ORDER BY id"
    return [id for (id,) in await db.fetch(sql, player, player)]


async def history(db: Database, player: str, before: str | None, limit: int) -> list[GameSummary]:
    """Return a player's newest games whose ids sort before `before`."""
    return _parse_summaries(await _history_rows(db, [player], before, limit))


async def history_page(
    db: Database, names: Sequence[str], arenas: Collection[str], before: str | None, limit: int
) -> Page:
    """Return a page of the games played under some names in some arenas, newest first.

    The page is short if too many games in other arenas had to be skipped.
    """
    found: list[Row] = []
    size, searched = limit + 1, 0
    while searched < _MAX_SEARCHED:
        rows = await _history_rows(db, names, before, size)
        found += [row for row in rows if (it := _ARENA.search(row[1])) and it[1] in arenas]
        if len(found) > limit or len(rows) < size:
            return _make_page(found, limit, None)
        before, size, searched = rows[-1][0], _SEARCHED_AT_ONCE, searched + size
    return _make_page(found, limit, before)


async def _history_rows(
    db: Database, names: Sequence[str], before: str | None, limit: int
) -> Sequence[Row]:
    """Return (id, summary) rows for the newest games under some names before an id."""
    pages = " UNION ALL ".join(_PAGE.format(side) for _ in names for side in ("white", "black"))
    values = [value for name in names for value in (name, name, before or "~", limit) * 2]
    return await db.fetch(f"{pages} ORDER BY id DESC LIMIT ?", *values, limit)


async def count_for_player(db: Database, player: str) -> int:
    """Count a player's stored games, live or finished."""
    sql = "SELECT count(*) FROM games WHERE {} = ?"
    return sum([(await db.fetch(sql.format(side), player))[0][0] for side in ("white", "black")])


async def tournament_page(db: Database, tournament: str, after: str, limit: int) -> Page:
    """Return a page of a tournament's games whose ids sort after `after`."""
    sql = """SELECT id, summary FROM games WHERE (tournament, id) > (?, ?) AND tournament <= ?
             ORDER BY tournament, id LIMIT ?"""  # a range, for the reason given at _PAGE
    return _make_page(await db.fetch(sql, tournament, after, tournament, limit + 1), limit, None)


def _make_page(rows: Sequence[Row], limit: int, beyond: str | None) -> Page:
    """Return a page of game summaries from (id, JSON) rows, and the next page's cursor.

    It holds up to `limit` rows, within a size limit. If all rows fit, the cursor is `beyond`.
    """
    sizes = accumulate(len(text) for _, text in rows[:limit])
    count = sum(size <= _BYTES_PER_PAGE for size in sizes)
    return _parse_summaries(rows[:count]), rows[count - 1][0] if count < len(rows) else beyond


def _parse_summaries(rows: Sequence[Row]) -> list[GameSummary]:
    return [GameSummary.model_validate_json(text) for _, text in rows]
