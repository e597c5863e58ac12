"""The listening port, and the sweep that stands in for each connection's timers."""

import asyncio
import ssl
from contextlib import suppress
from time import perf_counter

from websockets.frames import CloseCode

from ..errors import CannotStart
from ..sessions.session import Dispatching
from ..settings import Settings
from ..time_slices import TURN_SECONDS
from .admission import Admission
from .connection import Connection
from .intake import Intake

_PING_TICKS = 15


class Listener:
    def __init__(self, dispatcher: Dispatching, admission: Admission, intake: Intake) -> None:
        self.dispatcher, self.admission, self.intake = dispatcher, admission, intake
        self.limits, self._settings = dispatcher.limits, dispatcher.settings
        self.loop, self.turns = asyncio.get_running_loop(), dispatcher.tasks.turns
        self.connections: set[Connection] = set()
        self.tick = 0
        self.port = self._settings.port
        self.ping_ticks = max(1, min(_PING_TICKS, int(self.limits.silence_seconds / 3)))
        self._unflushed: list[Connection] = []
        self._socket: asyncio.Server | None = None
        self._empty = asyncio.Event()

    async def open(self) -> None:
        host, tls = self._settings.host, _tls(self._settings)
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
            # asyncio puts the address before the system's words. On Windows, and for a name that
            # is not found, the error's number is not one that os.strerror knows.
            cause = (getattr(error, "strerror", None) or str(error)).rpartition("): ")[2]
            cause = cause.rstrip(".")
            raise CannotStart(f"Cannot listen on {host} port {self.port}: {cause}.") from None
        self.port = self._socket.sockets[0].getsockname()[1]
        self.dispatcher.tasks.every(1, self._sweep)

    async def close(self) -> None:
        """Tell clients to come back, and give them a moment to hear it."""
        if self._socket:
            self._socket.close()
        for connection in list(self.connections):
            connection.close(CloseCode.SERVICE_RESTART, "The server is stopping.")
        await self._all_gone(1)
        for connection in list(self.connections):
            connection.abort()
        await self._all_gone(1)

    def send_away(self, reason: str) -> None:
        """Ask every client to connect again, here or elsewhere."""
        for connection in [connection for connection in self.connections if connection.is_open]:
            connection.close(CloseCode.SERVICE_RESTART, reason)

    def depart(self, connection: Connection) -> None:
        self.connections.discard(connection)
        if not self.connections:
            self._empty.set()

    def flush_soon(self, connection: Connection) -> None:
        if not self._unflushed:
            self.loop.call_soon(self._flush)
        self._unflushed.append(connection)

    def _flush(self) -> None:
        waiting, self._unflushed = self._unflushed, []
        ends_at = perf_counter() + TURN_SECONDS
        for connection in waiting:
            if perf_counter() < ends_at:
                connection.flush()
            else:
                self.turns.queue(connection.owner, connection.flush)

    def _sweep(self) -> None:
        self.tick += 1
        for connection in list(self.connections):
            connection.sweep(self.tick)
        if self.tick % 60 == 0:
            self.admission.forget_idle()

    async def _all_gone(self, seconds: float) -> None:
        if self.connections:
            self._empty.clear()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._empty.wait(), seconds)


def _tls(settings: Settings) -> ssl.SSLContext | None:
    if settings.tls_cert is None:
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(settings.tls_cert, settings.tls_key, password="")
    except OSError as error:
        cause = "they are not a PEM pair" if isinstance(error, ssl.SSLError) else error.strerror
        raise CannotStart(f"Cannot load the TLS certificate and key: {cause}.") from None
    return context
