"""Background tasks, whose failures are logged and which are cancelled when the server stops."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any, TypeVar

from .errors import Unavailable
from .time_slices import TimeSlicer

log = logging.getLogger(__name__)

_T = TypeVar("_T")


class Tasks:
    def __init__(self) -> None:
        self.slicer = TimeSlicer()
        self._tasks: set[asyncio.Task[Any]] = set()
        self._stopped = False

    def __len__(self) -> int:
        return len(self._tasks)

    def spawn(self, work: Coroutine[Any, Any, _T]) -> asyncio.Task[_T]:
        """Start a coroutine as a background task."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._on_done)
        if self._stopped:
            task.cancel()
        return task

    def spawn_sliced(self, owner: str, work: Coroutine[Any, Any, object]) -> None:
        """Start a background task whose steps wait their turn when the event loop is busy.

        They queue with the other jobs of `owner`, a key by which time is shared fairly. Use it for
        work of which any amount can become due at once.
        """

        async def run_sliced() -> None:
            """Await the task's coroutine, letting other work go first if the loop is busy."""
            await self.slicer.share(owner, work)

        self.spawn(run_sliced()).add_done_callback(lambda _: work.close())  # in case it never began

    def every(self, seconds: float, job: Callable[[], Awaitable[object] | None]) -> None:
        """Run `job` repeatedly with a pause of `seconds` before each run, even after it fails."""
        self.spawn(self._repeat(seconds, job))

    async def stop(self) -> None:
        """Cancel every task, and wait for them to end."""
        self._stopped = True
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _repeat(self, seconds: float, job: Callable[[], Awaitable[object] | None]) -> None:
        while not self._stopped:  # a library may swallow the cancellation
            await asyncio.sleep(seconds)
            try:
                if (work := job()) is not None:
                    await work
            except Exception as error:
                _log_failure(error)

    def _on_done(self, task: asyncio.Task[Any]) -> None:
        """Forget a finished task, and log its exception if it raised one."""
        self._tasks.discard(task)
        if not task.cancelled() and (error := task.exception()):
            _log_failure(error)


def _log_failure(error: BaseException) -> None:
    """Log a background task's exception, unless it is only the database being unavailable."""
    if not isinstance(error, Unavailable):  # the heartbeat reports an outage, once
        log.error("background work failed", exc_info=error)
