"""Background work that is owned, logged when it fails, and stopped with the server."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any, TypeVar

from .errors import Unavailable
from .time_slices import Turns

log = logging.getLogger(__name__)

_T = TypeVar("_T")


class Tasks:
    def __init__(self) -> None:
        self.turns = Turns()
        self._tasks: set[asyncio.Task[Any]] = set()
        self._stopped = False

    def __len__(self) -> int:
        return len(self._tasks)

    def spawn(self, work: Coroutine[Any, Any, _T]) -> asyncio.Task[_T]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._finished)
        if self._stopped:
            task.cancel()
        return task

    def spawn_in_turns(self, owner: str, work: Coroutine[Any, Any, object]) -> None:
        """For work of which any amount can fall due at once."""

        async def take_turns() -> None:
            await self.turns.share(owner, work)

        self.spawn(take_turns()).add_done_callback(lambda _: work.close())  # it may not have begun

    def every(self, seconds: float, job: Callable[[], Awaitable[object] | None]) -> None:
        """Repeat `job` with this pause in between, whatever becomes of each round."""
        self.spawn(self._repeat(seconds, job))

    async def stop(self) -> None:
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
                _report(error)

    def _finished(self, task: asyncio.Task[Any]) -> None:
        self._tasks.discard(task)
        if not task.cancelled() and (error := task.exception()):
            _report(error)


def _report(error: BaseException) -> None:
    if not isinstance(error, Unavailable):  # the heartbeat reports an outage, once
        log.error("background work failed", exc_info=error)
