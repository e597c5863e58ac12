"""When what has been read from the sockets is worked on.

A commit costs much the same however little it holds, and code that runs for one message at a time
runs from cold caches. So once messages come in company, they are taken `WINDOW_SECONDS` apart, all
together, and share a commit. A message to an idle server, or from one quick game, does not wait.
"""

import asyncio
from collections.abc import Callable
from functools import partial
from math import ceil
from time import monotonic, perf_counter
from typing import Protocol

from ..time_slices import TURN_SECONDS, Turns

WINDOW_SECONDS = 0.008

_FEW = 4
_LOT = 32
_SHORT = 256  # bytes, which is room for a move or a seek


class Reader(Protocol):
    owner: str
    waited_ms: int

    def parse(self, most: int) -> None: ...
    def take(self) -> None: ...


class Intake:
    def __init__(self, turns: Turns, count_games: Callable[[], int]) -> None:
        self._turns, self._count_games = turns, count_games
        self._loop = asyncio.get_running_loop()
        self._readers: list[Reader] = []
        self._timer: asyncio.TimerHandle | None = None
        self._window_ends = self._first_at = 0.0
        self._enough = 0

    def add(self, reader: Reader) -> None:
        """Once there are as many as there are games, to wait for more is in vain."""
        self._readers.append(reader)
        if len(self._readers) == 1:
            self._first_at, self._enough = monotonic(), self._count_games()
            if self._first_at < self._window_ends and self._enough > 1:
                self._timer = self._loop.call_later(self._window_ends - self._first_at, self._open)
            else:
                self._loop.call_soon(self._open)
        elif self._timer and len(self._readers) >= self._enough:
            self._timer.cancel()
            self._open()

    def _open(self) -> None:
        readers, self._readers, now = self._readers, [], monotonic()
        waited_ms = ceil((now - self._first_at) * 1000) if self._timer else 0
        self._timer, self._window_ends = None, now + WINDOW_SECONDS * (len(readers) > 1)
        by_owner: dict[str, list[Reader]] = {}
        for reader in readers:
            reader.waited_ms = waited_ms
            by_owner.setdefault(reader.owner, []).append(reader)
        pooled = [reader for own in by_owner.values() if len(own) <= _FEW for reader in own]
        self._queue("", pooled)
        for owner, own in by_owner.items():
            if len(own) > _FEW:  # a crowd from one address must not keep the others waiting
                self._queue(owner, own)

    def _queue(self, owner: str, readers: list[Reader]) -> None:
        for start in range(0, len(readers), _LOT):
            self._turns.queue(owner, partial(self._take, readers[start : start + _LOT]))

    def _take(self, lot: list[Reader]) -> None:
        """One step is done for all before the next, which takes a third off its cost."""
        ends_at = perf_counter() + TURN_SECONDS
        for reader in lot:
            reader.parse(_SHORT)
        for reader in lot:
            if perf_counter() < ends_at:
                reader.take()
            else:
                self._turns.queue(reader.owner, reader.take)
