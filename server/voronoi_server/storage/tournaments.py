"""Tournaments as stored: a numbered log like a game's, and a summary row for lists."""

from voronoi_protocol.messages import TournamentSummary

from .database import Change, Database, Row

_APPEND = Change("INSERT INTO tournament_events {rows}", "text int8 text")
_LIST = Change(
    """INSERT INTO tournaments {rows} ON CONFLICT (id)
       DO UPDATE SET live = excluded.live, summary = excluded.summary""",
    "text text int8 int8 text",
)


def append(tournament: str, number: int, body: str) -> tuple[Change, Row]:
    return _APPEND, (tournament, number, body)


def list_tournament(summary: TournamentSummary) -> tuple[Change, Row]:
    live = int(summary.status in ("open", "running"))
    row = summary.id, summary.organiser, live, summary.created_at, summary.model_dump_json()
    return _LIST, row


async def events_after(db: Database, tournament: str, number: int) -> list[str]:
    sql = "SELECT body FROM tournament_events WHERE tournament = ? AND number >= ? ORDER BY number"
    return [body for (body,) in await db.fetch(sql, tournament, number)]


async def summaries(db: Database, *, live: bool, limit: int = 2**31) -> list[TournamentSummary]:
    sql = "SELECT summary FROM tournaments WHERE live = ? ORDER BY created_at DESC LIMIT ?"
    rows = await db.fetch(sql, int(live), limit)
    return [TournamentSummary.model_validate_json(text) for (text,) in rows]


async def count_live(db: Database, organiser: str) -> int:
    sql = "SELECT count(*) FROM tournaments WHERE live = 1 AND organiser = ?"
    return int((await db.fetch(sql, organiser))[0][0])
