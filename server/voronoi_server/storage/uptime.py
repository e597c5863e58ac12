"""The service's heartbeat, the outages between beats, and operators' notices to the nodes."""

from collections.abc import Sequence

from ..ids import random_id, timed_id
from .database import Change, Database, Row, RowChange

Outage = tuple[int, int]

_BEAT = Change(
    """INSERT INTO beats {rows} ON CONFLICT (id)
       DO UPDATE SET at = excluded.at WHERE excluded.at > beats.at""",
    "int8 int8",
)
_OUTAGE = Change("INSERT INTO outages {rows} ON CONFLICT DO NOTHING", "int8 int8")
_NOTICE = Change("INSERT INTO notices {rows}", "text text text")
_NAME = Change("INSERT INTO service {rows} ON CONFLICT DO NOTHING", "int8 text")


def beat(at: int) -> RowChange:
    return _BEAT, (1, at)


def outage(since: int, until: int) -> RowChange:
    return _OUTAGE, (since, until)


async def last_beat(db: Database) -> int | None:
    rows = await db.fetch_first("SELECT at FROM beats")
    return rows[0][0] if rows else None


async def recent_outages(db: Database) -> list[Outage]:
    """Oldest first. Live games are refunded as each outage ends, so a few are enough."""
    rows = await db.fetch_first("SELECT since, until FROM outages ORDER BY since DESC LIMIT 50")
    return [(since, until) for since, until in reversed(rows)]


def notice(now: int, kind: str, subject: str) -> RowChange:
    return _NOTICE, (timed_id(now), kind, subject)


async def notices_after(db: Database, id: str) -> Sequence[Row]:
    return await db.fetch("SELECT id, kind, subject FROM notices WHERE id > ? ORDER BY id", id)


async def name_service(db: Database) -> None:
    """The first node to come gives the service a name, which its channels on the bus begin with."""
    await db.write([(_NAME, (1, random_id(10)))])
