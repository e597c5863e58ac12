"""SQLite in WAL mode with `synchronous=FULL`: one thread writes, and another reads."""

import asyncio
import sqlite3
import time
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import lru_cache
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self, TypeVar

from filelock import FileLock, Timeout

from ..errors import CannotStart, Conflict, Unavailable
from . import schema
from .database import ClockReading, Database, Row, Sql
from .thread import JobThread

APPLICATION_ID = 0x564F524F  # "VORO"
_BUSY_SECONDS = 1.0
_QUIET_COMMITS = 25  # the most between two calls of `reclaim_space` that counts as idle
_MAX_ROWS = 200  # in one statement, which keeps the prepared statements few

_T = TypeVar("_T")


class SqliteDatabase(Database):
    shared = False

    def __init__(self, path: Path, *, serving: bool, migrate: bool) -> None:
        super().__init__()
        self.path = path
        self._commits = 0
        with ExitStack() as stack:
            if path.exists():  # before anything is written, so that a refusal leaves no trace
                _check_is_ours(path)
            lock = FileLock(f"{path}.lock", timeout=2, thread_local=False)
            if serving:
                stack.enter_context(lock)
            self._writes = stack.enter_context(closing(_connect_in_wal_mode(path)))
            if migrate and _pending_migrations(self._writes, path):
                with lock:  # which a running server of an earlier release holds
                    _migrate(self._writes, path)
            # Or a statement of many rows has its own journal in a file. A migration may need one.
            self._writes.execute("PRAGMA temp_store = MEMORY")
            self.is_current = not _pending_migrations(self._writes, path)
            self._reads = stack.enter_context(closing(_connect_in_wal_mode(path)))
            self._write_thread = stack.enter_context(closing(JobThread("sqlite-write")))
            self._read_thread = stack.enter_context(closing(JobThread("sqlite-read")))
            self._resources = stack.pop_all()

    @classmethod
    async def open(cls, name: str, *, serving: bool, create: bool, migrate: bool) -> Self:
        """Open a database file off the event loop, or raise `CannotStart`.

        `serving` takes a lock that keeps other servers out.
        """
        path = Path(name).expanduser().resolve()
        if name == ":memory:":
            raise CannotStart("The database must be a file, so that games outlive the server.")
        if not create and not path.exists():
            raise CannotStart(f"There is no database at {path}. Name it with --database.")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            return await asyncio.to_thread(cls, path, serving=serving, migrate=migrate)
        except Timeout:
            why = "" if serving else " It is of an earlier release: stop it first."
            raise CannotStart(f"Another server is using {path}.{why}") from None
        except (sqlite3.Error, OSError) as error:
            raise CannotStart(f"Cannot open the database {path}: {error}.") from None

    async def fetch(self, sql: str, *values: Any) -> Sequence[Row]:
        return await _run_in(self._read_thread, lambda: self._reads.execute(sql, values).fetchall())

    async def fetch_urgent(self, sql: str) -> Sequence[Row]:
        """Run a query on the writing connection, so as not to queue behind clients' reads."""
        return await _run_in(self._write_thread, lambda: self._writes.execute(sql).fetchall())

    async def fetch_for(self, query: Sql, rows: Sequence[Row]) -> Sequence[Row]:
        """Run a query with `rows` in place of its `{rows}`, in chunks, and return all results."""
        return [
            row for sql, values in _expand(query, rows) for row in await self.fetch(sql, *values)
        ]

    async def stream(self, sql: str, size: int) -> AsyncIterator[Sequence[Row]]:
        """Yield a query's rows in chunks of `size`."""
        cursor = await _run_in(self._read_thread, lambda: self._reads.execute(sql))
        while rows := await _run_in(self._read_thread, lambda: cursor.fetchmany(size)):
            yield rows

    async def read_clock(self) -> ClockReading:
        """Return this machine's time, which serves as the database's on SQLite."""
        return ClockReading(time.time_ns() // 1_000_000)

    async def reclaim_space(self) -> None:
        """Truncate the write-ahead log if there have been few commits since the last call."""
        commits, self._commits = self._commits, 0
        if commits <= _QUIET_COMMITS:
            await _run_in(self._write_thread, lambda: _truncate_wal(self._writes))

    async def _commit(self, changes: dict[Sql, list[Row]]) -> None:
        self._commits += 1
        statements = [part for change, rows in changes.items() for part in _expand(change, rows)]
        await _run_in(self._write_thread, lambda: _transact(self._writes, statements))

    async def _disconnect(self) -> None:
        await asyncio.to_thread(self._resources.close)


async def _run_in(thread: JobThread, work: Callable[[], _T]) -> _T:
    """Run SQLite work in a thread, turning its errors into `Conflict` or `Unavailable`."""
    try:
        return await thread.run(work)
    except sqlite3.IntegrityError as error:
        raise Conflict(str(error)) from None
    except sqlite3.ProgrammingError:
        raise
    except sqlite3.DatabaseError as error:
        raise Unavailable(str(error)) from None


def _expand(change: Sql, rows: Sequence[Row]) -> Iterator[tuple[str, list[Any]]]:
    """Yield the SQL and values that run a statement for all its rows, many rows at a time.

    Statements are kept few because each must win the GIL back from the event loop.
    """
    for start in range(0, len(rows), _MAX_ROWS):
        part = rows[start : start + _MAX_ROWS]
        yield _sql_for(change, len(part)), list(chain.from_iterable(part))


@lru_cache(maxsize=1024)
def _sql_for(change: Sql, rows: int) -> str:
    """Return a statement's SQL with placeholders for this many rows."""
    row = f"({','.join('?' * len(change.types.split()))})"
    return change.sql.format(rows=f"VALUES {','.join([row] * rows)}")


def _transact(connection: sqlite3.Connection, statements: list[tuple[str, list[Any]]]) -> None:
    """Run statements in one transaction."""
    if len(statements) == 1:
        connection.execute(*statements[0])
        return
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        for statement in statements:
            connection.execute(*statement)


def _truncate_wal(connection: sqlite3.Connection) -> None:
    """Empty the write-ahead log, unless a backup is reading it: waiting would delay moves."""
    connection.execute("PRAGMA busy_timeout = 0")
    try:
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
    finally:
        connection.execute(f"PRAGMA busy_timeout = {round(_BUSY_SECONDS * 1000)}")


def copy_database_file(source: Path, target: Path) -> None:
    """Copy a database that may be in use to one file, which appears whole or not at all."""
    with TemporaryDirectory(dir=target.parent, prefix=".backup-") as folder:
        draft = Path(folder, "draft")
        with closing(_connect(source)) as live, closing(_connect(draft)) as copy:
            live.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        draft.replace(target)


def _connect(target: Path | str, **options: Any) -> sqlite3.Connection:
    """Open a connection whose syncs reach the disk. Any may write, by a checkpoint as it closes."""
    connection: sqlite3.Connection = sqlite3.connect(target, **options)
    # On macOS a plain fsync leaves the data in the drive's cache, which a power cut empties.
    connection.execute("PRAGMA fullfsync = ON")
    connection.execute("PRAGMA checkpoint_fullfsync = ON")
    return connection


def _connect_in_wal_mode(path: Path) -> sqlite3.Connection:
    connection = _connect(
        path,
        timeout=_BUSY_SECONDS,
        isolation_level=None,
        check_same_thread=False,
        cached_statements=256,
    )
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute(f"PRAGMA journal_size_limit = {2**23}")  # twice its size at a checkpoint
    return connection


def _check_is_ours(path: Path) -> None:
    """Refuse another program's database or a newer schema, without changing any file."""
    # Only a read-only connection leaves a write-ahead log alone, and only a writable one removes
    # the empty log that opening makes.
    mode = "ro" if Path(f"{path}-wal").exists() else "rw"
    with closing(_connect(f"{path.as_uri()}?mode={mode}", uri=True)) as connection:
        _pending_migrations(connection, path)


def _pending_migrations(connection: sqlite3.Connection, path: Path) -> list[str]:
    """Return the SQL that a database still needs, refusing one that is another program's."""
    ((owner,),) = connection.execute("PRAGMA application_id")
    if owner != APPLICATION_ID and connection.execute("SELECT 1 FROM sqlite_master").fetchall():
        raise CannotStart(f"{path} is some other program's database. It is untouched.")
    ((version,),) = connection.execute("PRAGMA user_version")
    return schema.statements_after(version, "sqlite")


def _migrate(connection: sqlite3.Connection, path: Path) -> None:
    """Run the pending migrations in one transaction, and stamp the file as ours."""
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        for sql in _pending_migrations(connection, path):
            connection.execute(sql)
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")
