"""The store's interface: queries, and all-or-nothing writes that share commits."""

import asyncio
import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import Conflict, StoreError, Unavailable
from ..time_slices import TURN_SECONDS

log = logging.getLogger(__name__)

Row = tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Change:
    """A statement that takes any number of rows at `{rows}`, with these column types.

    The changes in one write must not depend on each other: PostgreSQL runs them as one statement.
    """

    sql: str
    types: str


class Clock(NamedTuple):
    now: int
    """Milliseconds since 1970 by the database's clock, which all nodes go by."""
    incarnation: str = ""
    """Of a shared store: no copy of it has the same, and a restart or restore changes it."""


RowChange = tuple[Change, Row]
Write = Sequence[RowChange]
Done = Callable[[StoreError | None], None]


class Database(ABC):
    """Whatever is submitted while one commit is under way goes into the next."""

    shared: bool
    """Whether other nodes may be writing too."""
    is_current = True
    """False if it was opened without the migration that it needs."""

    def __init__(self) -> None:
        self.on_commit: Callable[[float], None] = lambda seconds: None
        self._waiting: list[tuple[Write, Done]] = []
        self._writer: asyncio.Task[None] | None = None

    @abstractmethod
    async def fetch(self, sql: str, *values: Any) -> Sequence[Row]:
        """Run a query with `?` for its values, or raise `Unavailable`."""

    @abstractmethod
    async def fetch_first(self, sql: str) -> Sequence[Row]:
        """`fetch`, ahead of the queries that clients have caused."""

    @abstractmethod
    async def fetch_for(self, query: Change, rows: Sequence[Row]) -> Sequence[Row]:
        """Run a query that takes `{rows}`."""

    @abstractmethod
    async def read_clock(self) -> Clock: ...

    @abstractmethod
    async def _commit(self, changes: dict[Change, list[Row]]) -> None:
        """Make all of this durable, or raise `Conflict` or `Unavailable`."""

    @abstractmethod
    async def _disconnect(self) -> None: ...

    async def now(self) -> int:
        return (await self.read_clock()).now

    async def tidy(self) -> None:  # noqa: B027
        """Called now and then, to give back space that a burst of writes took."""

    def submit(self, write: Write, done: Done) -> None:
        """Call `done` once `write` is durable, or with the reason that it is not."""
        self._waiting.append((write, done))
        if self._writer is None:
            self._writer = asyncio.create_task(self._write_all())

    async def write(self, write: Write) -> None:
        """`submit`, for those who would rather wait."""
        outcome: asyncio.Future[StoreError | None] = asyncio.get_running_loop().create_future()
        self.submit(write, lambda error: None if outcome.done() else outcome.set_result(error))
        if error := await outcome:
            raise type(error)(*error.args)

    async def close(self) -> None:
        if self._writer:
            await self._writer
        await self._disconnect()

    async def _write_all(self) -> None:
        try:
            while self._waiting:
                batch, self._waiting = self._waiting, []
                await self._settle(batch)
        finally:
            self._writer = None

    async def _settle(self, batch: list[tuple[Write, Done]]) -> None:
        changes: dict[Change, list[Row]] = {}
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
                for part in _divide(batch):
                    await self._settle(part)
                return
            if isinstance(failure, Conflict):
                error = failure
            else:
                log.exception("a write was rejected")
                error = Unavailable(str(failure))
        began = time.perf_counter()
        for _, done in batch:
            if time.perf_counter() > began + TURN_SECONDS:
                await asyncio.sleep(0)
                began = time.perf_counter()
            try:
                done(error)
            except Exception:
                log.exception("a commit's follow-up failed")


def _divide(batch: list[tuple[Write, Done]]) -> list[list[tuple[Write, Done]]]:
    """By kind first, the commonest ahead: nodes often race for an offer, and seldom for a move."""
    kinds: dict[Change | None, list[tuple[Write, Done]]] = {}
    for write, done in batch:
        kinds.setdefault(write[0][0] if write else None, []).append((write, done))
    if len(kinds) > 1:
        return sorted(kinds.values(), key=len, reverse=True)
    return [batch[: len(batch) // 2], batch[len(batch) // 2 :]]
