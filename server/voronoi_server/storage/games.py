"""Games as stored: the log of events, which is the truth, and a summary row for lists."""

from collections.abc import Iterable, Mapping, Sequence

from voronoi_protocol.codecs import JSON
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import GameEvent, GameSummary, Started

from .database import Change, Database, Row

_APPEND = Change("INSERT INTO events {rows}", "text int8 text")
_LIST = Change("INSERT INTO games {rows}", "text text text text int8 text")
_FINISH = Change(
    "INSERT INTO games {rows} ON CONFLICT (id) DO UPDATE SET live = 0, summary = excluded.summary",
    _LIST.types,
)
_NEWER = Change(
    """WITH known (game, number) AS ({rows})
       SELECT events.game, body FROM known
       JOIN events ON events.game = known.game AND events.number >= known.number
       ORDER BY events.game, events.number""",
    "text int8",
)
_SUMMARIES = Change("SELECT id, summary FROM games WHERE id IN ({rows})", "text")
_PAGE = """SELECT * FROM (
    SELECT id, summary FROM games WHERE {0} = ? AND id < ? ORDER BY id DESC LIMIT ?) AS as_{0}"""


def append(event: GameEvent, line: bytes) -> tuple[Change, Row]:
    """The key (game, number) settles every race."""
    return _APPEND, (event.game, event.number, line.decode())


def list_game(summary: GameSummary) -> tuple[Change, Row]:
    live = summary.reason is None
    tournament = summary.leg.tournament if summary.leg else None
    names = summary.white.name, summary.black.name
    row = summary.id, *names, tournament, int(live), JSON.encode(summary).decode()
    return (_LIST if live else _FINISH), row


def parse(line: bytes) -> GameEvent:
    event = JSON.decode_message(line)
    if not isinstance(event, GameEvent):
        raise ValueError("A game's log holds an event that this release does not know.")
    return event


def fold(lines: Sequence[bytes]) -> GameLog:
    started = parse(lines[0])
    assert isinstance(started, Started)
    return GameLog(started, map(parse, lines[1:]))


async def lines_after(db: Database, known: Mapping[str, int]) -> dict[str, list[bytes]]:
    """For each game that has them, its events from the given number on, as JSON."""
    lines: dict[str, list[bytes]] = {}
    for game, body in await db.fetch_for(_NEWER, list(known.items())):
        lines.setdefault(game, []).append(body.encode())
    return lines


async def read_log(db: Database, game: str) -> GameLog | None:
    lines = (await lines_after(db, {game: 0})).get(game)
    return fold(lines) if lines else None


async def summaries(db: Database, ids: Iterable[str]) -> dict[str, GameSummary]:
    found = _summaries(await db.fetch_for(_SUMMARIES, [(id,) for id in ids]))
    return {game.id: game for game in found}


async def summary(db: Database, game: str) -> GameSummary | None:
    return (await summaries(db, [game])).get(game)


async def live_ids(db: Database, player: str | None = None) -> list[str]:
    sql = "SELECT id FROM games WHERE live = 1"
    if player is None:
        return [id for (id,) in await db.fetch(sql)]
    # The concatenation steers the planner to the live games, which are fewer than a bot's games.
    sql += " AND (white || '' = ? OR black || '' = ?) ORDER BY id"
    return [id for (id,) in await db.fetch(sql, player, player)]


async def history(db: Database, player: str, before: str | None, limit: int) -> list[GameSummary]:
    sql = f"{_PAGE.format('white')} UNION ALL {_PAGE.format('black')} ORDER BY id DESC LIMIT ?"
    page = player, before or "~", limit
    return _summaries(await db.fetch(sql, *page, *page, limit))


async def of_tournament(db: Database, tournament: str, after: str, limit: int) -> list[GameSummary]:
    sql = "SELECT id, summary FROM games WHERE tournament = ? AND id > ? ORDER BY id LIMIT ?"
    return _summaries(await db.fetch(sql, tournament, after, limit))


def _summaries(rows: Sequence[Row]) -> list[GameSummary]:
    return [GameSummary.model_validate_json(text) for _, text in rows]
