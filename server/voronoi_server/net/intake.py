"""Batching of the input that has been read from the sockets.

A commit costs much the same however little it holds, and code that runs for one message at a time
runs from cold caches. So once messages from several connections arrive together, the next are
collected for `WINDOW_SECONDS`, and share a commit. A message to an idle server, or from one quick
game, does not wait.
"""

import asyncio
from collections.abc import Callable
from functools import partial
from math import ceil
from time import monotonic, perf_counter
from typing import Protocol

from ..time_slices import SLICE_SECONDS, TimeSlicer

WINDOW_SECONDS = 0.008

_MAX_POOLED = 4
_GROUP_SIZE = 32
_FIRST_PARSE_BYTES = 256  # room for a move or a seek


class Reader(Protocol):
    """A connection with input that has not been handled."""

    owner: str
    waited_ms: int

    def parse(self, max_bytes: int) -> None:
        """Parse up to `max_bytes` of a connection's unread input into frames or an HTTP request."""
        ...

    def handle_next(self) -> None:
        """Handle a connection's next WebSocket frame or HTTP request, and queue the rest."""
        ...


class Intake:
    """The queue of connections that have unread input."""

    def __init__(self, slicer: TimeSlicer, count_games: Callable[[], int]) -> None:
        self._slicer, self._count_games = slicer, count_games
        self._loop = asyncio.get_running_loop()
        self._readers: list[Reader] = []
        self._timer: asyncio.TimerHandle | None = None
        self._window_ends = self._first_at = 0.0
        self._full_count = 0

    def add(self, reader: Reader) -> None:
        """Collect a connection with unread data, to be handled with others after a brief wait.

        The wait ends early once there are as many connections as live games.
        """
        self._readers.append(reader)
        if len(self._readers) == 1:
            self._first_at, self._full_count = monotonic(), self._count_games()
            if self._first_at < self._window_ends and self._full_count > 1:
                self._timer = self._loop.call_later(self._window_ends - self._first_at, self._flush)
            else:
                self._loop.call_soon(self._flush)
        elif self._timer and len(self._readers) >= self._full_count:
            self._timer.cancel()
            self._flush()

    def _flush(self) -> None:
        """Stop collecting connections that have unread data, and queue their input for handling."""
        readers, self._readers, now = self._readers, [], monotonic()
        waited_ms = ceil((now - self._first_at) * 1000) if self._timer else 0
        self._timer, self._window_ends = None, now + WINDOW_SECONDS * (len(readers) > 1)
        by_owner: dict[str, list[Reader]] = {}
        for reader in readers:
            reader.waited_ms = waited_ms
            by_owner.setdefault(reader.owner, []).append(reader)
        pooled = [reader for own in by_owner.values() if len(own) <= _MAX_POOLED for reader in own]
        self._queue("", pooled)
        for owner, own in by_owner.items():
            if len(own) > _MAX_POOLED:  # one busy address must not delay the others
                self._queue(owner, own)

    def _queue(self, owner: str, readers: list[Reader]) -> None:
        """Queue connections' input for handling, in groups, charging the time taken to `owner`."""
        for start in range(0, len(readers), _GROUP_SIZE):
            self._slicer.queue(owner, partial(self._handle, readers[start : start + _GROUP_SIZE]))

    def _handle(self, group: list[Reader]) -> None:
        """Parse the input of every connection in a group, and then handle one message of each.

        Two passes take a third less CPU than doing both for one connection at a time.
        """
        ends_at = perf_counter() + SLICE_SECONDS
        for reader in group:
            reader.parse(_FIRST_PARSE_BYTES)
        for reader in group:
            if perf_counter() < ends_at:
                reader.handle_next()
            else:
                self._slicer.queue(reader.owner, reader.handle_next)
