"""The SQL for tournaments: each one's log of events, its summary row, and its players."""

from collections.abc import Collection, Sequence

from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.messages import TournamentSummary

from .database import Database, Row, RowChange, Sql

_APPEND = Sql("INSERT INTO tournament_events {rows}", "text int8 text")
_DROP = Sql("DELETE FROM tournament_events WHERE (tournament, number) IN ({rows})", "text int8")
_SAVE_SUMMARY = Sql(
    """INSERT INTO tournaments {rows} ON CONFLICT (id) DO UPDATE SET
       organiser = excluded.organiser, live = excluded.live, summary = excluded.summary,
       visitors = excluded.visitors, wakes_at = excluded.wakes_at""",
    "text text int8 int8 text int8 int8",
)
_LINK = Sql("INSERT INTO tournament_players {rows} ON CONFLICT DO NOTHING", "text text")
_UNLINK = Sql("DELETE FROM tournament_players WHERE (player, tournament) IN ({rows})", "text text")


def append(tournament: str, number: int, body: str) -> RowChange:
    """Return the row that appends an event, given as JSON, to a tournament's log."""
    return _APPEND, (tournament, number, body)


def save_summary(summary: TournamentSummary, visitors: int, wakes_at: int) -> RowChange:
    """Return the row that adds or updates a tournament's summary.

    `visitors` counts its entrants other than the server's own bots. `wakes_at` is the earliest time
    at which it may start, pair entrants or end by itself.
    """
    live = summary.status in ("open", "running")
    row = summary.id, summary.organiser, int(live), summary.created_at, summary.model_dump_json()
    return _SAVE_SUMMARY, (*row, visitors if live else 0, wakes_at)


def link_player(player: str, tournament: str) -> RowChange:
    """Return the row that records a player as an entrant or the organiser of a tournament."""
    return _LINK, (player, tournament)


def unlink_player(player: str, tournament: str) -> RowChange:
    """Return the row that removes a tournament from those that a player joined or organised."""
    return _UNLINK, (player, tournament)


async def ids_of_player(db: Database, player: str) -> list[str]:
    """Return the ids of the tournaments that a player has joined or organised."""
    sql = "SELECT tournament FROM tournament_players WHERE player = ? ORDER BY tournament"
    return [id for (id,) in await db.fetch(sql, player)]


async def player_names(db: Database, tournament: str) -> list[str]:
    """Return the names of a tournament's organiser and of all who ever joined it."""
    sql = "SELECT player FROM tournament_players WHERE tournament = ?"
    return [name for (name,) in await db.fetch(sql, tournament)]


async def events_from(db: Database, tournament: str, number: int, limit: int) -> Sequence[Row]:
    """Return a tournament's events from a number on, as (number, JSON) rows."""
    sql = """SELECT number, body FROM tournament_events WHERE tournament = ? AND number >= ?
             ORDER BY number LIMIT ?"""
    return await db.fetch(sql, tournament, number, limit)


async def last_event(db: Database, tournament: str) -> Row | None:
    """Return a tournament's latest event as a (number, JSON) row, or None if it is unknown."""
    sql = """SELECT number, body FROM tournament_events WHERE tournament = ?
             ORDER BY number DESC LIMIT 1"""
    return next(iter(await db.fetch(sql, tournament)), None)


async def delete_early_events(db: Database, tournament: str, before: int, limit: int) -> bool:
    """Delete up to `limit` events numbered below `before`, and return whether there were any."""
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
    """Return live or ended tournaments in some arenas: the fullest first, and then the newest."""
    others = [f'%"arena":"{arena}"%' for arena in ARENAS if arena not in arenas]
    but_others = "AND summary NOT LIKE ? " * len(others)
    sql = f"""SELECT summary FROM tournaments WHERE live = ? {but_others}
              ORDER BY visitors DESC, created_at DESC, id DESC LIMIT ? OFFSET ?"""
    rows = await db.fetch(sql, int(live), *others, limit, skip)
    return [TournamentSummary.model_validate_json(text) for (text,) in rows]


async def due_ids(db: Database, now: int) -> list[str]:
    """Return the ids of the live tournaments that may be due to start, pair entrants or end."""
    sql = "SELECT id FROM tournaments WHERE live = 1 AND wakes_at <= ?"
    return [id for (id,) in await db.fetch(sql, now)]


async def count_live(db: Database, organiser: str) -> int:
    """Count an organiser's open and running tournaments."""
    sql = "SELECT count(*) FROM tournaments WHERE live = 1 AND organiser = ?"
    return int((await db.fetch(sql, organiser))[0][0])
