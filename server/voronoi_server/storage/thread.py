"""A thread that does jobs for the event loop, in order. An executor costs more for each."""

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
        self._thread = threading.Thread(target=self._work, name=name, daemon=True)
        self._thread.start()

    def run(self, job: Callable[[], _T]) -> asyncio.Future[_T]:
        outcome: asyncio.Future[_T] = asyncio.get_running_loop().create_future()
        if not self._thread.is_alive():
            raise RuntimeError("The database is closed.")
        self._jobs.put((job, outcome))
        return outcome

    def close(self) -> None:
        """Returns when the jobs so far are done."""
        self._jobs.put(None)
        self._thread.join()

    def _work(self) -> None:
        while entry := self._jobs.get():
            self._do(*entry)

    def _do(self, job: Callable[[], Any], outcome: asyncio.Future[Any]) -> None:
        if outcome.cancelled():
            return
        result, error = None, None
        try:
            result = job()
        except Exception as failure:
            error = failure
        with suppress(RuntimeError):  # the loop has closed
            outcome.get_loop().call_soon_threadsafe(_settle, outcome, result, error)


def _settle(outcome: asyncio.Future[Any], result: object, error: Exception | None) -> None:
    if outcome.cancelled():
        return
    if error:
        outcome.set_exception(error)
    else:
        outcome.set_result(result)
