"""The SQL for heartbeats, the outages between them, and notices to the running nodes."""

from collections.abc import Sequence

from ..ids import random_id, timed_id
from .database import Database, Row, RowChange, Sql

Outage = tuple[int, int]
"""The start and end of an outage, in milliseconds since 1970."""

_HEARTBEAT = Sql(
    """INSERT INTO beats {rows} ON CONFLICT (id)
       DO UPDATE SET at = excluded.at WHERE excluded.at > beats.at""",
    "int8 int8",
)
_OUTAGE = Sql("INSERT INTO outages {rows} ON CONFLICT DO NOTHING", "int8 int8")
_NOTICE = Sql("INSERT INTO notices {rows}", "text text text")
_NAME = Sql("INSERT INTO service {rows} ON CONFLICT DO NOTHING", "int8 text")


def heartbeat(at: int) -> RowChange:
    """Return the row that records a heartbeat at a time, unless a later one is stored."""
    return _HEARTBEAT, (1, at)


def outage(since: int, until: int) -> RowChange:
    """Return the row that records an outage between two times."""
    return _OUTAGE, (since, until)


async def last_heartbeat(db: Database) -> int | None:
    """Return the time of the latest heartbeat from any node, or None."""
    rows = await db.fetch_urgent("SELECT at FROM beats")
    return rows[0][0] if rows else None


async def recent_outages(db: Database) -> list[Outage]:
    """Return the last 50 outages, oldest first. Games are refunded after each, so few matter."""
    rows = await db.fetch_urgent("SELECT since, until FROM outages ORDER BY since DESC LIMIT 50")
    return [(since, until) for since, until in reversed(rows)]


def notice(now: int, kind: str, subject: str) -> RowChange:
    """Return the row that informs running nodes of a change to a player, game or tournament."""
    return _NOTICE, (timed_id(now), kind, subject)


async def notices_after(db: Database, id: str) -> Sequence[Row]:
    """Return the notices whose ids sort after `id`, as (id, kind, subject) rows."""
    return await db.fetch("SELECT id, kind, subject FROM notices WHERE id > ? ORDER BY id", id)


async def name_service(db: Database) -> None:
    """Give the cluster a random name, the prefix of its bus channels, unless it has one."""
    await db.write([(_NAME, (1, random_id(10)))])
