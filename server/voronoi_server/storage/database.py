"""The database interface: queries, and atomic writes that share commits."""

import asyncio
import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import Conflict, StoreError, Unavailable
from ..time_slices import SLICE_SECONDS

log = logging.getLogger(__name__)

Row = tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Sql:
    """An SQL statement that takes any number of rows at `{rows}`, with these column types.

    The statements in one write must not depend on each other: PostgreSQL runs them as one.
    """

    sql: str
    types: str


class ClockReading(NamedTuple):
    now: int
    """Milliseconds since 1970 by the database's clock, which all nodes go by."""
    incarnation: str = ""
    """A shared database's identity, which no copy shares and a restart or restore changes."""


RowChange = tuple[Sql, Row]
"""A statement with one row of values for it."""
Write = Sequence[RowChange]
"""Changes that are committed all together or not at all."""
OnCommit = Callable[[StoreError | None], None]
_Batch = list[tuple[Write, OnCommit]]


class Database(ABC):
    """SQLite or PostgreSQL. Writes submitted during one commit are batched into the next."""

    shared: bool
    """Whether other nodes may be writing too."""
    is_current = True
    """False if the database needs a migration, and was opened without running it."""

    def __init__(self) -> None:
        self.on_commit: Callable[[float], None] = lambda seconds: None
        self._waiting: _Batch = []
        self._writer: asyncio.Task[None] | None = None

    @abstractmethod
    async def fetch(self, sql: str, *values: Any) -> Sequence[Row]:
        """Run a query with `?` for its values, or raise `Unavailable`."""

    @abstractmethod
    async def fetch_urgent(self, sql: str) -> Sequence[Row]:
        """Run a query without waiting behind those that clients have caused."""

    @abstractmethod
    async def fetch_for(self, query: Sql, rows: Sequence[Row]) -> Sequence[Row]:
        """Run a query with `rows` in place of its `{rows}`, and return the result."""

    @abstractmethod
    async def read_clock(self) -> ClockReading:
        """Return the database's time, with a mark that changes if it is restarted or replaced."""
        ...

    @abstractmethod
    async def _commit(self, changes: dict[Sql, list[Row]]) -> None:
        """Commit all these rows in one transaction, or raise `Conflict` or `Unavailable`."""

    @abstractmethod
    async def _disconnect(self) -> None: ...

    async def now(self) -> int:
        """Return the database's time, in milliseconds since 1970."""
        return (await self.read_clock()).now

    async def reclaim_space(self) -> None:  # noqa: B027
        """Free the disk space that a burst of writes took. The node calls this periodically."""

    def submit(self, write: Write, done: OnCommit) -> None:
        """Queue a write, and call `done` with None once it is durable, or else with the error."""
        self._waiting.append((write, done))
        if self._writer is None:
            self._writer = asyncio.create_task(self._write_all())

    async def write(self, write: Write) -> None:
        """Commit a write and wait until it is durable, or raise `Conflict` or `Unavailable`."""
        outcome: asyncio.Future[StoreError | None] = asyncio.get_running_loop().create_future()
        self.submit(write, lambda error: None if outcome.done() else outcome.set_result(error))
        if error := await outcome:
            raise type(error)(*error.args)

    async def close(self) -> None:
        """Finish the queued writes, and disconnect."""
        if self._writer:
            await self._writer
        await self._disconnect()

    async def _write_all(self) -> None:
        """Commit the queued writes, one commit batch at a time, until none is left."""
        try:
            while self._waiting:
                batch, self._waiting = self._waiting, []
                await self._commit_batch(batch)
        finally:
            self._writer = None

    async def _commit_batch(self, batch: _Batch) -> None:
        """Commit writes together and run their callbacks, splitting a batch that is rejected."""
        changes: dict[Sql, list[Row]] = {}
        for write, _ in batch:
            for change, row in write:
                changes.setdefault(change, []).append(row)
        error: StoreError | None = None
        began = time.perf_counter()
        try:
            await self._commit(changes)
            self.on_commit(time.perf_counter() - began)
        except Unavailable as failure:
            error = failure
        except Exception as failure:
            if len(batch) > 1:  # find the write at fault, and let the rest through
                for part in _split_batch(batch):
                    await self._commit_batch(part)
                return
            if isinstance(failure, Conflict):
                error = failure
            else:
                log.exception("a write was rejected")
                error = Unavailable(str(failure))
        began = time.perf_counter()
        for _, done in batch:
            if time.perf_counter() > began + SLICE_SECONDS:
                await asyncio.sleep(0)
                began = time.perf_counter()
            try:
                done(error)
            except Exception:
                log.exception("a commit's follow-up failed")


def _split_batch(batch: _Batch) -> list[_Batch]:
    """Split a group of writes that the database rejected into smaller groups to retry.

    They are split by their first SQL statement, largest group first, or else in half. Nodes often
    race for an offer and seldom for a move, so the moves usually pass as one group.
    """
    kinds: dict[Sql | None, _Batch] = {}
    for write, done in batch:
        kinds.setdefault(write[0][0] if write else None, []).append((write, done))
    if len(kinds) > 1:
        return sorted(kinds.values(), key=len, reverse=True)
    return [batch[: len(batch) // 2], batch[len(batch) // 2 :]]
