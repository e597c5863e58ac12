"""PostgreSQL. Every write is one statement, so a frozen node can never hold a lock."""

import asyncio
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import Any, Self

import asyncpg

from ..errors import CannotStart, Conflict, Unavailable
from . import schema
from .database import Change, Database, Row

_TIMEOUT_SECONDS = 5.0
_MIGRATION_LOCK = 0x564F524F
_SESSION = {
    "application_name": "voronoi-server",
    "synchronous_commit": "on",
    "idle_in_transaction_session_timeout": "5s",
}
_RACES = (
    asyncpg.UniqueViolationError,
    asyncpg.ForeignKeyViolationError,  # the log is not where its writer left it
    asyncpg.DeadlockDetectedError,
    asyncpg.CardinalityViolationError,  # two writes in one commit update the same row
)
_FAILURES = (asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError, OSError)


class PostgresDatabase(Database):
    shared = True

    def __init__(self, pool: "asyncpg.Pool[asyncpg.Record]") -> None:
        super().__init__()
        self.pool = pool
        # One connection is left for the writer, and one for the beat.
        self._readers = asyncio.Semaphore(pool.get_max_size() - 2)

    @classmethod
    async def open(cls, address: str, *, create: bool, migrate: bool) -> Self:
        pool = await asyncpg.create_pool(
            address,
            min_size=0,
            max_size=5,
            timeout=_TIMEOUT_SECONDS,
            server_settings=_SESSION,
            reset=_keep_session,
        )
        try:
            is_current = await _migrate(pool, create, migrate)
        except BaseException as error:
            pool.terminate()
            if isinstance(error, ValueError):  # its text may quote the address, password and all
                raise CannotStart("The PostgreSQL address is malformed.") from None
            if isinstance(error, _FAILURES):
                raise CannotStart(f"Cannot use PostgreSQL: {_cause(error)}.") from None
            raise
        db = cls(pool)
        db.is_current = is_current
        return db

    async def fetch(self, sql: str, *values: Any) -> Sequence[Row]:
        async with self._readers:
            return await self._run(_numbered(sql), values)

    async def fetch_first(self, sql: str) -> Sequence[Row]:
        return await self._run(sql, ())

    async def fetch_for(self, query: Change, rows: Sequence[Row]) -> Sequence[Row]:
        return await self.fetch(_with_arrays(query), *zip(*rows, strict=True)) if rows else []

    async def now(self) -> int:
        # Not now(), which is the time that the transaction began.
        rows = await self.fetch_first(
            "SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint"
        )
        return int(rows[0][0])

    async def _commit(self, changes: dict[Change, list[Row]]) -> None:
        # Nodes that take their keys in the same order seldom deadlock.
        order = tuple(sorted(changes, key=lambda change: change.sql))
        tables = (sorted(changes[change], key=lambda row: row[0]) for change in order)
        columns = [column for rows in tables for column in zip(*rows, strict=True)]
        await self._run(_as_one_statement(order), columns)

    async def _disconnect(self) -> None:
        self.pool.terminate()

    async def _run(self, sql: str, values: Sequence[Any]) -> list[Row]:
        try:
            async with self.pool.acquire() as connection:
                try:
                    async with asyncio.timeout(_TIMEOUT_SECONDS):
                        return [tuple(row) for row in await connection.fetch(sql, *values)]
                except TimeoutError:
                    connection.terminate()  # a polite cancel would hang with the server
                    raise
        except _RACES as error:
            raise Conflict(str(error)) from None
        except asyncpg.DataError:
            raise
        except _FAILURES as error:
            raise Unavailable(_cause(error)) from None


async def _keep_session(connection: object) -> None:
    """Nothing here leaves state in a session, so the pool's reset would be a wasted round trip."""


async def _migrate(pool: "asyncpg.Pool[asyncpg.Record]", create: bool, migrate: bool) -> bool:
    """Whether the schema is current afterwards."""
    async with pool.acquire() as connection, connection.transaction():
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
    sql = "SELECT at FROM beats WHERE at > extract(epoch FROM clock_timestamp()) * 1000 - 3000"
    if (last := await connection.fetchval(sql)) is None:
        return False
    await asyncio.sleep(2)  # it may be that of a node that has only just stopped
    return await connection.fetchval(sql) not in (None, last)


def _cause(error: BaseException) -> str:
    return str(error).partition("\n")[0].rstrip(".") or "no answer in time"


def _with_arrays(change: Change) -> str:
    arrays = ", ".join(f"?::{kind}[]" for kind in change.types.split())
    return change.sql.format(rows=f"SELECT * FROM unnest({arrays})")


@lru_cache(maxsize=256)
def _numbered(sql: str) -> str:
    numbers = count(1)
    return re.sub(r"\?", lambda _: f"${next(numbers)}", sql)


@lru_cache(maxsize=256)
def _as_one_statement(changes: tuple[Change, ...]) -> str:
    *first, last = map(_with_arrays, changes)
    steps = ", ".join(f"step{number} AS ({sql})" for number, sql in enumerate(first))
    return _numbered(f"WITH {steps} {last}" if first else last)
