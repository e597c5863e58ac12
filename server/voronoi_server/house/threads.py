"""The threads in which a process of house bots thinks, as its schedule directs."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import monotonic
from typing import TypeVar

from .schedule import Schedule, Turn

_T = TypeVar("_T")

_AT_ONCE = 4  # they all compute under one interpreter lock, so more would starve the connections


class Threads:
    def __init__(self) -> None:
        self.begun = 0
        """How many thoughts there have been."""
        self._schedule = Schedule(_AT_ONCE)
        self._pool = ThreadPoolExecutor(_AT_ONCE, "house-bot")
        self._waiting: dict[Turn, Callable[[], None]] = {}
        self._is_due = False

    async def run(self, turn: Turn, thought: Callable[[], _T]) -> _T:
        """Call `thought` in a thread once it is this turn's time. It should heed `turn.limit`."""
        loop = asyncio.get_running_loop()
        begun: asyncio.Future[asyncio.Future[_T]] = loop.create_future()

        def begin() -> None:
            self.begun += 1
            thinking = loop.run_in_executor(self._pool, thought)
            thinking.add_done_callback(lambda _: self._finish(turn))
            if not begun.cancelled():
                begun.set_result(thinking)

        self._waiting[turn] = begin
        self._schedule.add(turn)
        self._advance_soon()
        try:
            return await asyncio.shield(await begun)
        except asyncio.CancelledError:
            self._waiting.pop(turn, None)
            self._schedule.withdraw(turn)
            raise

    def _finish(self, turn: Turn) -> None:
        self._schedule.finish(turn)
        self._advance_soon()

    def _advance_soon(self) -> None:
        """Once for all the turns that arrive together."""
        if not self._is_due:
            self._is_due = True
            asyncio.get_running_loop().call_soon(self._advance)

    def _advance(self) -> None:
        self._is_due = False
        for turn in self._schedule.advance(monotonic()):
            self._waiting.pop(turn)()
