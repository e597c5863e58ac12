"""PostgreSQL. Every write is one statement, so a frozen node can never hold a lock."""

import asyncio
import re
from collections.abc import Sequence
from functools import lru_cache
from hashlib import sha256
from itertools import count
from typing import Any, Self

import asyncpg

from ..errors import CannotStart, Conflict, Unavailable
from . import schema
from .database import ClockReading, Database, Row, Sql
from .postgres_address import parse_address
from .postgres_primary import FAILURES, TIMEOUT_SECONDS, Primary, cause_of

_MIGRATION_LOCK = 0x564F524F
# Not now(), which is the time that the transaction began. A restore copies the service's name,
# but a physical one runs in another server, and a logical one makes or refills the table.
_CLOCK = """SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint,
    (SELECT name FROM service), extract(epoch FROM pg_postmaster_start_time()),
    (SELECT oid FROM pg_database WHERE datname = current_database()),
    pg_relation_filenode(to_regclass('events'))"""
_QUOTES_NO_SECRET = re.compile(r"`\w+` parameter must|root certificate file|[\w ]+ TLS ")
_RACES = (
    asyncpg.UniqueViolationError,
    asyncpg.ForeignKeyViolationError,  # the previous event is missing or different
    asyncpg.DeadlockDetectedError,
    asyncpg.CardinalityViolationError,  # two writes in one commit update the same row
)


class PostgresDatabase(Database):
    shared = True

    def __init__(self, pool: "asyncpg.Pool[asyncpg.Record]", primary: Primary) -> None:
        super().__init__()
        self.pool, self._primary = pool, primary
        # One connection is left for the writer, and one for the heartbeat.
        self._readers = asyncio.Semaphore(pool.get_max_size() - 2)

    @classmethod
    async def open(cls, address: str, *, create: bool, migrate: bool) -> Self:
        """Connect, creating or migrating the tables if asked, or raise `CannotStart`."""
        try:
            primary = Primary(parse_address(address))
            pool = await asyncpg.create_pool(
                min_size=0, max_size=5, connect=primary.connect, reset=_skip_reset
            )
            try:
                is_current = await _migrate(pool, create, migrate)
            except BaseException:
                pool.terminate()
                raise
        except ValueError as error:  # its text may quote the address, password and all
            detail = f": {cause_of(error)}" if _QUOTES_NO_SECRET.match(str(error)) else ""
            raise CannotStart(f"The PostgreSQL address is malformed{detail}.") from None
        except (*FAILURES, Unavailable) as error:
            raise CannotStart(f"Cannot use PostgreSQL: {cause_of(error)}.") from None
        db = cls(pool, primary)
        db.is_current = is_current
        return db

    async def fetch(self, sql: str, *values: Any) -> Sequence[Row]:
        async with self._readers:
            return await self._run(_number_placeholders(sql), values)

    async def fetch_urgent(self, sql: str) -> Sequence[Row]:
        return await self._run(sql, ())

    async def fetch_for(self, query: Sql, rows: Sequence[Row]) -> Sequence[Row]:
        """Run a query with `rows` in place of its `{rows}`, passed as one array for each column."""
        return await self.fetch(_with_arrays(query), *zip(*rows, strict=True)) if rows else []

    async def read_clock(self) -> ClockReading:
        """Return PostgreSQL's time, with a mark that changes if it is restarted or replaced."""
        [(now, service, *marks)] = await self.fetch_urgent(_CLOCK)
        return ClockReading(now, f"{service}:{sha256(repr(marks).encode()).hexdigest()[:12]}")

    async def _commit(self, changes: dict[Sql, list[Row]]) -> None:
        # Nodes that take their keys in the same order seldom deadlock.
        order = tuple(sorted(changes, key=lambda change: change.sql))
        tables = (sorted(changes[change], key=lambda row: row[0]) for change in order)
        columns = [column for rows in tables for column in zip(*rows, strict=True)]
        await self._run(_as_one_statement(order), columns)

    async def _disconnect(self) -> None:
        self.pool.terminate()

    async def _run(self, sql: str, values: Sequence[Any]) -> list[Row]:
        """Run one statement with a timeout, turning failures into `Conflict` or `Unavailable`."""
        try:
            async with self.pool.acquire() as connection:
                try:
                    async with asyncio.timeout(TIMEOUT_SECONDS):
                        return [tuple(row) for row in await connection.fetch(sql, *values)]
                except TimeoutError:
                    connection.terminate()  # a polite cancel would hang with the server
                    raise
        except _RACES as error:
            raise Conflict(str(error)) from None
        except asyncpg.DataError:
            raise
        except FAILURES as error:
            if isinstance(error, asyncpg.ReadOnlySQLTransactionError):
                self._primary.disconnect_all()  # it has been demoted
            raise Unavailable(cause_of(error)) from None


async def _skip_reset(connection: object) -> None:
    """Do nothing: the pool's own reset would cost a round trip, and undo the session's settings."""


async def _migrate(pool: "asyncpg.Pool[asyncpg.Record]", create: bool, migrate: bool) -> bool:
    """Create or migrate the tables as far as allowed, and return whether they are current."""
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("SET LOCAL lock_timeout = 0")  # another node may be migrating
        await connection.execute("SELECT pg_advisory_xact_lock($1)", _MIGRATION_LOCK)
        version = 0
        if await connection.fetchval("SELECT to_regclass('schema_version')"):
            version = await connection.fetchval("SELECT max(version) FROM schema_version")
        elif create:
            await connection.execute("CREATE TABLE schema_version (version BIGINT PRIMARY KEY)")
        else:
            raise CannotStart("No voronoi-server has used this PostgreSQL database.")
        statements = schema.statements_after(version, "postgres")
        if statements and migrate:
            if version and await _has_heartbeat(connection):
                raise CannotStart(
                    "A node of an earlier release is using the database. Stop every node first."
                )
            await connection.execute(";".join(statements))
            await connection.execute(
                "INSERT INTO schema_version VALUES ($1)", len(schema.MIGRATIONS)
            )
    return migrate or not statements


async def _has_heartbeat(connection: "asyncpg.pool.PoolConnectionProxy[asyncpg.Record]") -> bool:
    """Return whether a running node is writing heartbeats, which can take two seconds to see."""
    sql = "SELECT at FROM beats WHERE at > extract(epoch FROM clock_timestamp()) * 1000 - 3000"
    if (last := await connection.fetchval(sql)) is None:
        return False
    await asyncio.sleep(2)  # it may be that of a node that has only just stopped
    return await connection.fetchval(sql) not in (None, last)


def _with_arrays(change: Sql) -> str:
    """Return a statement's SQL with `{rows}` replaced by one array parameter for each column."""
    arrays = ", ".join(f"?::{kind}[]" for kind in change.types.split())
    return change.sql.format(rows=f"SELECT * FROM unnest({arrays})")


@lru_cache(maxsize=256)
def _number_placeholders(sql: str) -> str:
    """Replace each `?` in SQL with PostgreSQL's `$1`, `$2` and so on."""
    numbers = count(1)
    return re.sub(r"\?", lambda _: f"${next(numbers)}", sql)


@lru_cache(maxsize=256)
def _as_one_statement(changes: tuple[Sql, ...]) -> str:
    """Combine several statements into one, as common table expressions."""
    *first, last = map(_with_arrays, changes)
    steps = ", ".join(f"step{number} AS ({sql})" for number, sql in enumerate(first))
    return _number_placeholders(f"WITH {steps} {last}" if first else last)
