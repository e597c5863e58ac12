"""Noticing a silent link while a clock runs, sooner than the heartbeat would."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from time import monotonic

from websockets.exceptions import ConnectionClosed

from .reconnection import ReconnectingConnection

_SHARE = 1 / 8  # of the time left: once in silence, and once more for the answer to a ping
_LEAST_SECONDS = 0.5
_ROUND_TRIPS = 3


class Watchdog:
    """`time_left` gives the least that the player has in any game, or None with no game."""

    def __init__(
        self, connection: ReconnectingConnection, time_left: Callable[[], float | None]
    ) -> None:
        self._connection, self._time_left = connection, time_left
        self._task: asyncio.Task[None] | None = None
        self._due = 0.0

    def note_game(self, seconds: float) -> None:
        """The player has a new game, with so much time."""
        if self._task and not self._task.done():
            if monotonic() + self._patience(seconds) >= self._due:
                return
            self._task.cancel()
        self._due = monotonic() + self._patience(seconds)
        self._task = self._connection.spawn(self._run())

    def _patience(self, seconds: float) -> float:
        socket, dialer = self._connection.socket, self._connection.dialer
        round_trip = (socket and socket.latency) or dialer.round_trip
        least = max(_LEAST_SECONDS, _ROUND_TRIPS * round_trip)
        return max(least, min(_SHARE * seconds, dialer.heartbeat))

    async def _run(self) -> None:
        connection = self._connection
        while (seconds := self._time_left()) is not None:
            heard, patience = connection.heard, self._patience(seconds)
            self._due = monotonic() + patience
            await asyncio.sleep(patience)
            socket = connection.socket
            if socket and connection.heard == heard and patience < connection.dialer.heartbeat:
                with suppress(ConnectionClosed):
                    pong = asyncio.ensure_future(await socket.ping())
                    # The second wait is for an answer that came while a bot held the loop up.
                    for wait in (patience, 0.05):
                        await asyncio.wait([pong], timeout=wait)
                    if not pong.done() and connection.heard == heard:
                        socket.transport.abort()
