"""Moving an SQLite installation into PostgreSQL: all of it, or none."""

from typing import TypeAlias

import asyncpg

from ..errors import CannotStart, Unavailable
from .postgres import PostgresDatabase
from .sqlite import SqliteDatabase

_Connection: TypeAlias = "asyncpg.pool.PoolConnectionProxy[asyncpg.Record]"

_CHUNK_ROWS = 5000
_HOUSEKEEPING = ("beats", "outages", "service")  # a node that merely started has written these


async def transfer(source: SqliteDatabase, target: PostgresDatabase) -> dict[str, int]:
    """Copy every table in one transaction, and return how many rows each has."""
    names = await source.fetch("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY 1")
    tables = [name for (name,) in names if not name.startswith("sqlite_")]
    try:
        async with target.pool.acquire() as connection, connection.transaction():
            await connection.execute("SET LOCAL idle_in_transaction_session_timeout = '5min'")
            others = await connection.fetchval(
                """SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()
                   AND application_name = 'voronoi-server' AND pid <> pg_backend_pid()"""
            )
            if others:
                raise CannotStart("A server is using the target database. Stop it first.")
            await connection.execute(f"LOCK TABLE {', '.join(tables)}")
            for table in tables:
                await _clear_table(connection, table)
            return {table: await _copy_table(source, connection, table) for table in tables}
    except (asyncpg.PostgresError, asyncpg.InterfaceError, OSError) as error:
        raise Unavailable(f"Nothing was copied: {error}") from None


async def _clear_table(connection: _Connection, table: str) -> None:
    """Empty a table that is to be copied into, or raise `CannotStart` if it has real data.

    Only rows that a server writes merely by starting, such as its own bots, are deleted.
    """
    spare = "kind = 'house'" if table == "players" else str(table in _HOUSEKEEPING)
    await connection.execute(f"DELETE FROM {table} WHERE {spare}")
    if await connection.fetchval(f"SELECT count(*) FROM {table}"):
        raise CannotStart("The target database is in use already. Use an empty one.")


async def _copy_table(source: SqliteDatabase, connection: _Connection, table: str) -> int:
    """Copy one table with its triggers off, check the row count, and return that count."""
    # What is stored is copied as it is, even a log with a gap.
    await connection.execute(f"ALTER TABLE {table} DISABLE TRIGGER USER")
    async for rows in source.stream(f"SELECT * FROM {table}", _CHUNK_ROWS):
        await connection.copy_records_to_table(table, records=rows)
    await connection.execute(f"ALTER TABLE {table} ENABLE TRIGGER USER")
    ((expected,),) = await source.fetch(f"SELECT count(*) FROM {table}")
    copied: int = await connection.fetchval(f"SELECT count(*) FROM {table}")
    if copied != expected:
        raise CannotStart(f"Nothing was copied: {table} changed meanwhile.")
    return copied
