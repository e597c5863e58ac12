"""Detecting a dead connection while a game's clock runs, sooner than the heartbeat would."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from time import monotonic

from websockets.exceptions import ConnectionClosed

from .reconnection import ReconnectingConnection

_SHARE = 1 / 8  # of the time left: once in silence, and once more for the answer to a ping
_LEAST_SECONDS = 0.5
_LEAST_ROUND_TRIPS = 3


class Watchdog:
    """A task that pings a silent connection during games, and drops it if no answer comes.

    `time_left` returns the fewest seconds on any of the player's clocks, or None with no game.
    """

    def __init__(
        self, connection: ReconnectingConnection, time_left: Callable[[], float | None]
    ) -> None:
        self._connection, self._time_left = connection, time_left
        self._task: asyncio.Task[None] | None = None
        self._next_check = 0.0

    def on_new_game(self, seconds: float) -> None:
        """Start checking for a dead connection, as a game begins with `seconds` on the clock.

        If checks are running already, the next one is only ever brought forward.
        """
        if self._task and not self._task.done():
            if monotonic() + self._timeout_seconds(seconds) >= self._next_check:
                return
            self._task.cancel()
        self._next_check = monotonic() + self._timeout_seconds(seconds)
        self._task = self._connection.spawn(self._watch_for_silence())

    def _timeout_seconds(self, seconds: float) -> float:
        """Return how long the server may be silent when the player's clock has `seconds` left.

        After one such silence it is pinged, and after a second the connection is dropped.
        """
        socket, dialer = self._connection.socket, self._connection.dialer
        round_trip = (socket and socket.latency) or dialer.round_trip_seconds
        least = max(_LEAST_SECONDS, _LEAST_ROUND_TRIPS * round_trip)
        return max(least, min(_SHARE * seconds, dialer.heartbeat))

    async def _watch_for_silence(self) -> None:
        """While a game is on, ping after each silence, and drop a connection that stays silent."""
        connection = self._connection
        while (seconds := self._time_left()) is not None:
            received, timeout = connection.received, self._timeout_seconds(seconds)
            self._next_check = monotonic() + timeout
            await asyncio.sleep(timeout)
            socket = connection.socket
            if socket and connection.received == received and timeout < connection.dialer.heartbeat:
                with suppress(ConnectionClosed):
                    pong = asyncio.ensure_future(await socket.ping())
                    # The second wait is for an answer that came while a bot blocked the loop.
                    for wait in (timeout, 0.05):
                        await asyncio.wait([pong], timeout=wait)
                    if not pong.done() and connection.received == received:
                        socket.transport.abort()
