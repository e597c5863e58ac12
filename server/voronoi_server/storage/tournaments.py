"""Tournaments as stored: a numbered log like a game's, a summary row for lists, and who is in."""

from collections.abc import Collection, Sequence

from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.messages import TournamentSummary

from .database import Change, Database, Row, RowChange

_APPEND = Change("INSERT INTO tournament_events {rows}", "text int8 text")
_DROP = Change("DELETE FROM tournament_events WHERE (tournament, number) IN ({rows})", "text int8")
_LIST = Change(
    """INSERT INTO tournaments {rows} ON CONFLICT (id) DO UPDATE SET
       organiser = excluded.organiser, live = excluded.live, summary = excluded.summary,
       visitors = excluded.visitors, wakes_at = excluded.wakes_at""",
    "text text int8 int8 text int8 int8",
)
_INVOLVE = Change("INSERT INTO tournament_players {rows} ON CONFLICT DO NOTHING", "text text")
_UNINVOLVE = Change(
    "DELETE FROM tournament_players WHERE (player, tournament) IN ({rows})", "text text"
)


def append(tournament: str, number: int, body: str) -> RowChange:
    return _APPEND, (tournament, number, body)


def list_tournament(summary: TournamentSummary, visitors: int, wakes_at: int) -> RowChange:
    """`visitors` are its entrants but for house bots. It needs no step before `wakes_at`."""
    live = summary.status in ("open", "running")
    row = summary.id, summary.organiser, int(live), summary.created_at, summary.model_dump_json()
    return _LIST, (*row, visitors if live else 0, wakes_at)


def involve(player: str, tournament: str) -> RowChange:
    """The player's name is in this tournament's log, as an entrant's or its organiser's."""
    return _INVOLVE, (player, tournament)


def uninvolve(player: str, tournament: str) -> RowChange:
    return _UNINVOLVE, (player, tournament)


async def involving(db: Database, player: str) -> list[str]:
    sql = "SELECT tournament FROM tournament_players WHERE player = ? ORDER BY tournament"
    return [id for (id,) in await db.fetch(sql, player)]


async def involved_in(db: Database, tournament: str) -> list[str]:
    sql = "SELECT player FROM tournament_players WHERE tournament = ?"
    return [name for (name,) in await db.fetch(sql, tournament)]


async def events_from(db: Database, tournament: str, number: int, limit: int) -> Sequence[Row]:
    sql = """SELECT number, body FROM tournament_events WHERE tournament = ? AND number >= ?
             ORDER BY number LIMIT ?"""
    return await db.fetch(sql, tournament, number, limit)


async def last_event(db: Database, tournament: str) -> Row | None:
    sql = """SELECT number, body FROM tournament_events WHERE tournament = ?
             ORDER BY number DESC LIMIT 1"""
    return next(iter(await db.fetch(sql, tournament)), None)


async def drop_earliest(db: Database, tournament: str, before: int, limit: int) -> bool:
    """Delete some of the events before this number. False once none is left."""
    sql = """SELECT tournament, number FROM tournament_events WHERE tournament = ? AND number < ?
             ORDER BY number LIMIT ?"""
    if rows := await db.fetch(sql, tournament, before, limit):
        await db.write([(_DROP, row) for row in rows])
    return bool(rows)


async def summary(db: Database, id: str) -> TournamentSummary | None:
    rows = await db.fetch("SELECT summary FROM tournaments WHERE id = ?", id)
    return TournamentSummary.model_validate_json(rows[0][0]) if rows else None


async def summaries(
    db: Database, arenas: Collection[str], *, live: bool, skip: int, limit: int
) -> list[TournamentSummary]:
    """Those in these arenas: the fullest first, and then the newest."""
    others = [f'%"arena":"{arena}"%' for arena in ARENAS if arena not in arenas]
    but_others = "AND summary NOT LIKE ? " * len(others)
    sql = f"""SELECT summary FROM tournaments WHERE live = ? {but_others}
              ORDER BY visitors DESC, created_at DESC, id DESC LIMIT ? OFFSET ?"""
    rows = await db.fetch(sql, int(live), *others, limit, skip)
    return [TournamentSummary.model_validate_json(text) for (text,) in rows]


async def awake(db: Database, now: int) -> list[str]:
    sql = "SELECT id FROM tournaments WHERE live = 1 AND wakes_at <= ?"
    return [id for (id,) in await db.fetch(sql, now)]


async def count_live(db: Database, organiser: str) -> int:
    sql = "SELECT count(*) FROM tournaments WHERE live = 1 AND organiser = ?"
    return int((await db.fetch(sql, organiser))[0][0])
