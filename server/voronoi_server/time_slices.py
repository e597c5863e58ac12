"""Fair sharing of the event loop: work that overruns a time slice is queued, by owner."""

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

SLICE_SECONDS = 0.004
"""How much work one iteration of the event loop may do before the rest is queued."""
_QUANTUM_SECONDS = 0.0005  # how long one owner runs before the next is chosen

_T = TypeVar("_T")
_Job = Callable[[], object] | asyncio.Future[None]


class TimeSlicer:
    """A scheduler that gives each owner of queued work an equal share of the event loop.

    An owner is a client's address, or a kind of the server's own work. One owner's jobs run in
    order, and the owner that has used the least time goes next.
    """

    def __init__(self) -> None:
        self._waiting: dict[str, deque[_Job]] = {}
        self._order: list[tuple[float, int, str]] = []
        self._arrivals = count()
        self._least_used = 0.0
        self._running: tuple[str, float] | None = None
        self._ends_at: float | None = None

    def has_time(self) -> bool:
        """Return whether work may run at once: none is queued, and the event loop is not busy."""
        return perf_counter() < self._begin_slice() and not self._waiting

    def run(self, owner: str, job: Callable[[], object]) -> None:
        """Call `job` now if the event loop has time to spare, or else queue it under `owner`."""
        if self.has_time():
            job()
        else:
            self.queue(owner, job)

    def queue(self, owner: str, job: _Job) -> None:
        """Queue a function to call, or a future to resolve, behind `owner`'s other jobs.

        An owner is a key, such as a client's address, by which the event loop's time is shared.
        """
        if owner in self._waiting:
            self._waiting[owner].append(job)
        else:
            self._waiting[owner] = deque([job])
            heappush(self._order, (self._least_used, next(self._arrivals), owner))
            self._begin_slice()

    @types.coroutine
    def share(self, owner: str, work: Coroutine[Any, Any, _T]) -> Generator[Any, None, _T]:
        """Await a coroutine, queueing its next step under `owner` when the event loop is busy."""
        error: BaseException | None = None
        while True:
            if error is None and not self.has_time():
                self.queue(owner, resumed := asyncio.get_running_loop().create_future())
                try:
                    yield from resumed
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

    def _begin_slice(self) -> float:
        """Start the timed period in which work may hold the event loop, unless one is running.

        Returns when it ends, by `perf_counter`.
        """
        if self._ends_at is None:
            self._ends_at = perf_counter() + SLICE_SECONDS
            asyncio.get_running_loop().call_soon(self._run_slice)
        return self._ends_at

    def _run_slice(self) -> None:
        """Run queued jobs for one short period, serving first the queue that has had least time."""
        ends_at = (self._charge() if self._running else perf_counter()) + SLICE_SECONDS
        while self._order and (now := perf_counter()) < ends_at:
            self._least_used, _, owner = heappop(self._order)
            self._running = owner, now
            if _run_jobs(self._waiting[owner], min(now + _QUANTUM_SECONDS, ends_at)):
                break  # the task runs before this is called again, and is charged then
            self._charge()
        self._ends_at = None
        if self._waiting:
            self._begin_slice()

    def _charge(self) -> float:
        """Add the time just spent on one owner's jobs to its total, which sets its place in line.

        Returns when those jobs began, by `perf_counter`.
        """
        assert self._running
        (owner, began), self._running = self._running, None
        if self._waiting[owner]:
            used = self._least_used + perf_counter() - began
            heappush(self._order, (used, next(self._arrivals), owner))
        else:
            del self._waiting[owner]
        return began


def _run_jobs(jobs: deque[_Job], until: float) -> bool:
    """Run queued jobs, at least one, until `perf_counter()` passes `until`.

    A job that is a future is resolved, and True is returned at once so that its task can run.
    """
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
