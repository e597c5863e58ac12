"""The threads in which a house bot process computes moves."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import monotonic
from typing import TypeVar

from .move_scheduler import MoveScheduler, MoveTask

_T = TypeVar("_T")

_THREADS = 4  # they all compute under one interpreter lock, so more would starve the connections


class MoveThreads:
    """A thread pool that starts move computations in the order that a `MoveScheduler` sets."""

    def __init__(self) -> None:
        self.started = 0
        """How many computations have started since the last heartbeat."""
        self._scheduler = MoveScheduler(_THREADS)
        self._pool = ThreadPoolExecutor(_THREADS, "house-bot")
        self._waiting: dict[MoveTask, Callable[[], None]] = {}
        self._is_advance_scheduled = False

    async def run(self, task: MoveTask, compute: Callable[[], _T]) -> _T:
        """Queue a move computation, and return its result. `compute` should obey `task.limit`."""
        loop = asyncio.get_running_loop()
        begun: asyncio.Future[asyncio.Future[_T]] = loop.create_future()

        def start_computing() -> None:
            """Run a bot's move computation in a thread, and hand its future to the waiter."""
            self.started += 1
            computing = loop.run_in_executor(self._pool, compute)
            computing.add_done_callback(lambda _: self._finish(task))
            if not begun.cancelled():
                begun.set_result(computing)

        self._waiting[task] = start_computing
        self._scheduler.add(task)
        self._advance_soon()
        try:
            return await asyncio.shield(await begun)
        except asyncio.CancelledError:
            self._waiting.pop(task, None)
            self._scheduler.cancel(task)
            raise

    def _finish(self, task: MoveTask) -> None:
        """Free a finished task's thread for the next task."""
        self._scheduler.finish(task)
        self._advance_soon()

    def _advance_soon(self) -> None:
        """Schedule starting the queued move computations, once for this event loop iteration."""
        if not self._is_advance_scheduled:
            self._is_advance_scheduled = True
            asyncio.get_running_loop().call_soon(self._advance)

    def _advance(self) -> None:
        """Start the queued computations that the scheduler picks."""
        self._is_advance_scheduled = False
        for task in self._scheduler.advance(monotonic()):
            self._waiting.pop(task)()
