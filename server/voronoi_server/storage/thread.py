"""A thread that runs jobs for the event loop, in order, with less overhead than an executor."""

import asyncio
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

_T = TypeVar("_T")


class JobThread:
    def __init__(self, name: str) -> None:
        self._jobs = SimpleQueue[tuple[Callable[[], Any], asyncio.Future[Any]] | None]()
        self._thread = threading.Thread(target=self._run_until_closed, name=name, daemon=True)
        self._thread.start()

    def run(self, job: Callable[[], _T]) -> asyncio.Future[_T]:
        """Queue a job for the thread, and return a future for its result."""
        outcome: asyncio.Future[_T] = asyncio.get_running_loop().create_future()
        if not self._thread.is_alive():
            raise RuntimeError("The database is closed.")
        self._jobs.put((job, outcome))
        return outcome

    def close(self) -> None:
        """Wait for the queued jobs to finish, and stop the thread."""
        self._jobs.put(None)
        self._thread.join()

    def _run_until_closed(self) -> None:
        while entry := self._jobs.get():
            self._run_job(*entry)

    def _run_job(self, job: Callable[[], Any], outcome: asyncio.Future[Any]) -> None:
        """Run a job unless it was cancelled, and pass its outcome to the event loop."""
        if outcome.cancelled():
            return
        result, error = None, None
        try:
            result = job()
        except Exception as failure:
            error = failure
        with suppress(RuntimeError):  # the loop has closed
            outcome.get_loop().call_soon_threadsafe(_resolve, outcome, result, error)


def _resolve(outcome: asyncio.Future[Any], result: object, error: Exception | None) -> None:
    """Set a future's result or exception, unless it was cancelled."""
    if outcome.cancelled():
        return
    if error:
        outcome.set_exception(error)
    else:
        outcome.set_result(result)
