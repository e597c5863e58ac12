"""Sharing the event loop: work that would overrun a turn of it waits, and owners get equal time."""

import asyncio
import logging
import types
from collections import deque
from collections.abc import Callable, Coroutine, Generator
from heapq import heappop, heappush
from itertools import count
from time import perf_counter
from typing import Any, TypeVar

log = logging.getLogger(__name__)

TURN_SECONDS = 0.004
_SLICE_SECONDS = 0.0005  # an owner runs so long before the next is chosen

_T = TypeVar("_T")
_Job = Callable[[], object] | asyncio.Future[None]


class Turns:
    """An owner is a client's address, or a kind of the server's own work.

    One owner's jobs keep their order. Among owners, whoever has had the least time goes next.
    """

    def __init__(self) -> None:
        self._waiting: dict[str, deque[_Job]] = {}
        self._order: list[tuple[float, int, str]] = []
        self._arrivals = count()
        self._least_used = 0.0
        self._running: tuple[str, float] | None = None
        self._ends_at: float | None = None

    def has_time(self) -> bool:
        """Whether more may be done at once: nothing waits, and this turn is not used up."""
        return perf_counter() < self._begin() and not self._waiting

    def run(self, owner: str, job: Callable[[], object]) -> None:
        if self.has_time():
            job()
        else:
            self.queue(owner, job)

    def queue(self, owner: str, job: _Job) -> None:
        if owner in self._waiting:
            self._waiting[owner].append(job)
        else:
            self._waiting[owner] = deque([job])
            heappush(self._order, (self._least_used, next(self._arrivals), owner))
            self._begin()

    @types.coroutine
    def share(self, owner: str, work: Coroutine[Any, Any, _T]) -> Generator[Any, None, _T]:
        """Await `work`, of which each stretch between two waits takes its turn."""
        error: BaseException | None = None
        while True:
            if error is None and not self.has_time():
                self.queue(owner, turn := asyncio.get_running_loop().create_future())
                try:
                    yield from turn
                except BaseException as thrown:
                    error = thrown
            try:
                awaited = work.throw(error) if error else work.send(None)
            except StopIteration as done:
                result: _T = done.value
                return result
            finally:
                error = None
            try:
                yield awaited
            except BaseException as thrown:
                error = thrown

    def _begin(self) -> float:
        if self._ends_at is None:
            self._ends_at = perf_counter() + TURN_SECONDS
            asyncio.get_running_loop().call_soon(self._next_turn)
        return self._ends_at

    def _next_turn(self) -> None:
        ends_at = (self._charge() if self._running else perf_counter()) + TURN_SECONDS
        while self._order and (now := perf_counter()) < ends_at:
            self._least_used, _, owner = heappop(self._order)
            self._running = owner, now
            if _run_some(self._waiting[owner], min(now + _SLICE_SECONDS, ends_at)):
                break  # the task runs before this is called again, and is charged then
            self._charge()
        self._ends_at = None
        if self._waiting:
            self._begin()

    def _charge(self) -> float:
        """Returns when the job began."""
        assert self._running
        (owner, began), self._running = self._running, None
        if self._waiting[owner]:
            used = self._least_used + perf_counter() - began
            heappush(self._order, (used, next(self._arrivals), owner))
        else:
            del self._waiting[owner]
        return began


def _run_some(jobs: deque[_Job], until: float) -> bool:
    """At least one. True if it stopped at a task that it has woken."""
    while jobs:
        job = jobs.popleft()
        if callable(job):
            try:
                job()
            except Exception:
                log.exception("queued work failed")
        elif not job.cancelled():
            job.set_result(None)
            return True
        if perf_counter() > until:
            break
    return False
