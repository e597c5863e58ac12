"""The listening port, and the sweep every second that replaces a timer for each connection."""

import asyncio
import re
import ssl
from contextlib import suppress
from time import perf_counter

from websockets.frames import CloseCode

from ..errors import CannotStart
from ..sessions.session import Dispatching
from ..settings import Settings
from ..time_slices import SLICE_SECONDS
from .connection import Connection
from .connection_limits import ConnectionLimits
from .intake import Intake

_PING_TICKS = 15


class Listener:
    def __init__(
        self, dispatcher: Dispatching, address_limits: ConnectionLimits, intake: Intake
    ) -> None:
        self.dispatcher, self.address_limits, self.intake = dispatcher, address_limits, intake
        self.limits, self._settings = dispatcher.limits, dispatcher.settings
        self.loop, self.slicer = asyncio.get_running_loop(), dispatcher.tasks.slicer
        self.connections: set[Connection] = set()
        self.tick = 0
        self.port = self._settings.port
        self.ping_ticks = max(1, min(_PING_TICKS, int(self.limits.silence_seconds / 3)))
        self._unflushed: list[Connection] = []
        self._socket: asyncio.Server | None = None
        self._empty = asyncio.Event()

    async def open(self) -> None:
        """Listen on the port, or raise `CannotStart`, and check timeouts every second."""
        host, tls = self._settings.host, _load_tls_context(self._settings)
        try:
            self._socket = await self.loop.create_server(
                lambda: Connection(self),
                host,
                self.port,
                backlog=4096,
                ssl=tls,
                ssl_handshake_timeout=self.limits.sign_in_seconds if tls else None,
            )
        except (OSError, UnicodeError) as error:
            # asyncio puts the address, and in newer Pythons `[errno N]`, before the system's words.
            # os.strerror is no help: it knows neither Windows's numbers nor a failed lookup's.
            cause = (getattr(error, "strerror", None) or str(error)).rpartition("): ")[2]
            cause = re.sub(r"^\[errno \d+\] ", "", cause).rstrip(".")
            raise CannotStart(f"Cannot listen on {host} port {self.port}: {cause}.") from None
        self.port = self._socket.sockets[0].getsockname()[1]
        self.dispatcher.tasks.every(1, self._sweep)

    async def close(self) -> None:
        """Stop listening, ask clients to reconnect, and abort any still there after a second."""
        if self._socket:
            self._socket.close()
        for connection in list(self.connections):
            connection.close(CloseCode.SERVICE_RESTART, "The server is stopping.")
        await self._wait_until_empty(1)
        for connection in list(self.connections):
            connection.abort()
        await self._wait_until_empty(1)

    def ask_all_to_reconnect(self, reason: str) -> None:
        """Close every WebSocket with a code that asks its client to reconnect."""
        for connection in [connection for connection in self.connections if connection.is_open]:
            connection.close(CloseCode.SERVICE_RESTART, reason)

    def remove(self, connection: Connection) -> None:
        """Forget a connection that has closed."""
        self.connections.discard(connection)
        if not self.connections:
            self._empty.set()

    def flush_soon(self, connection: Connection) -> None:
        """Have a connection's buffered messages written in the next iteration of the event loop."""
        if not self._unflushed:
            self.loop.call_soon(self._flush)
        self._unflushed.append(connection)

    def _flush(self) -> None:
        """Write the waiting connections' messages, queueing those that overrun the time slice."""
        waiting, self._unflushed = self._unflushed, []
        ends_at = perf_counter() + SLICE_SECONDS
        for connection in waiting:
            if perf_counter() < ends_at:
                connection.flush()
            else:
                self.slicer.queue(connection.owner, connection.flush)

    def _sweep(self) -> None:
        """Count one more second, and have every connection check its timeouts."""
        self.tick += 1
        for connection in list(self.connections):
            connection.sweep(self.tick)

    async def _wait_until_empty(self, seconds: float) -> None:
        """Wait until every connection has closed, for `seconds` at most."""
        if self.connections:
            self._empty.clear()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._empty.wait(), seconds)


def _load_tls_context(settings: Settings) -> ssl.SSLContext | None:
    if settings.tls_cert is None:
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(settings.tls_cert, settings.tls_key, password="")
    except OSError as error:
        cause = "they are not a PEM pair" if isinstance(error, ssl.SSLError) else error.strerror
        raise CannotStart(f"Cannot load the TLS certificate and key: {cause}.") from None
    return context
