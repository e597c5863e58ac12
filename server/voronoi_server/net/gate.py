"""The listening port: who gets in, and the sweep that stands in for each connection's timers."""

import asyncio
import os
import socket
import ssl
from collections import Counter
from collections.abc import Awaitable, Callable
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING

from websockets.frames import CloseCode
from websockets.http11 import Request

from ..chores import Chores
from ..errors import CannotStart
from ..settings import Settings
from .buckets import Buckets
from .connection import Connection
from .http import READ_ONLY, Page, Query
from .origins import client_address, is_proxy, origin_allowed

if TYPE_CHECKING:
    from ..session import Session

_PING_TICKS = 15
_ANSWERS_AT_ONCE = 16
_BYTES_A_REQUEST = 20_000


class Gate:
    def __init__(
        self,
        settings: Settings,
        chores: Chores,
        new_session: Callable[[Connection, str], "Session"],
        answer: Callable[[Query], Awaitable[Page]],
    ) -> None:
        self.limits, self.chores = settings.limits, chores
        self.new_session, self._route = new_session, answer
        self.loop = asyncio.get_running_loop()
        self.connections: set[Connection] = set()
        self.dropped: Counter[str] = Counter()
        """Connections turned away or cut off, by the limit that they passed."""
        self.tick = 0
        self.port = settings.port
        self.ping_ticks = max(1, min(_PING_TICKS, int(self.limits.silence_seconds / 3)))
        self._settings = settings
        self._per_address: Counter[str] = Counter()
        self._requests = Buckets(self.limits.http_requests_per_minute, 60)
        self._turns: dict[str, asyncio.Semaphore] = {}
        self._unflushed: list[Connection] = []
        self._listener: asyncio.Server | None = None
        self._empty = asyncio.Event()

    async def open(self) -> None:
        host, tls = self._settings.host, _tls(self._settings)
        try:
            self._listener = await self.loop.create_server(
                lambda: Connection(self),
                host,
                self.port,
                backlog=4096,
                ssl=tls,
                ssl_handshake_timeout=self.limits.sign_in_seconds if tls else None,
            )
        except (OSError, UnicodeError) as error:
            known = isinstance(error, OSError) and not isinstance(error, socket.gaierror)
            number = getattr(error, "errno", None)
            cause = os.strerror(number) if known and number else error
            raise CannotStart(f"Cannot listen on {host} port {self.port}: {cause}.") from None
        self.port = self._listener.sockets[0].getsockname()[1]
        self.chores.every(1, self._sweep)

    async def close(self) -> None:
        """Tell clients to come back, and give them a moment to hear it."""
        if self._listener:
            self._listener.close()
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

    def arrive(self, connection: Connection) -> Page | None:
        self.connections.add(connection)
        if is_proxy(connection.peer, self._settings.trusted_proxies):
            return None  # it is counted once its request says whom it is for
        return self._count(connection, client_address(connection.peer, (), ()))

    def depart(self, connection: Connection) -> None:
        self.connections.discard(connection)
        if not self.connections:
            self._empty.set()
        self.uncount(connection)

    def uncount(self, connection: Connection) -> None:
        address, connection.address = connection.address, None
        if address is not None:
            self._per_address[address] -= 1
            if not self._per_address[address]:
                del self._per_address[address]
                self._turns.pop(address, None)

    async def answer(self, query: Query) -> Page:
        """An address has a few answers under way at most, and pays for their size as well."""
        if not self._settings.rate_limits or query.address not in self._per_address:
            return await self._route(query)
        async with self._turns.setdefault(query.address, asyncio.Semaphore(_ANSWERS_AT_ONCE)):
            if wait := self._requests.take(query.address, monotonic()):
                return self._refuse("http_requests_per_minute", wait)
            page = await self._route(query)
            self._requests.owe(query.address, len(page.body) // _BYTES_A_REQUEST)
        return page

    def examine(self, connection: Connection, request: Request) -> Query | Page:
        """The request as routes see it, or the refusal."""
        settings, headers, address = self._settings, request.headers, connection.address
        if address is None:
            forwarded = headers.get_all("X-Forwarded-For")
            address = client_address(connection.peer, forwarded, settings.trusted_proxies)
            if refusal := self._count(connection, address):
                return refusal
        if request.method not in ("GET", "HEAD"):
            return READ_ONLY
        query = Query.of(request, address)
        if query.path != "/ws":
            return query
        if settings.rate_limits and (wait := self._requests.take(address, monotonic())):
            return self._refuse("http_requests_per_minute", wait)
        sites = headers.get_all("Origin"), headers.get_all("Host"), settings.allowed_origins
        if not origin_allowed(*sites):
            why = "Pages of that origin may not connect. The operator can set --allowed-origins."
            return Page.error(403, "bad_origin", why)
        return query

    def flush_soon(self, connection: Connection) -> None:
        if not self._unflushed:
            self.loop.call_soon(self._flush)
        self._unflushed.append(connection)

    def _flush(self) -> None:
        waiting, self._unflushed = self._unflushed, []
        for connection in waiting:
            connection.flush()

    def _count(self, connection: Connection, address: str) -> Page | None:
        most = self.limits.connections_per_address
        if self._settings.rate_limits and self._per_address[address] >= most:
            return self._refuse("connections_per_address", 5)
        self._per_address[address] += 1
        connection.address = address
        return None

    def _refuse(self, limit: str, wait: float) -> Page:
        self.dropped[limit] += 1
        message = f"Your address has reached the limit {limit} = {getattr(self.limits, limit):g}."
        return Page.error(429, "rate_limited", f"{message} Wait {wait:.2g} s.", wait)

    def _sweep(self) -> None:
        self.tick += 1
        for connection in list(self.connections):
            connection.sweep(self.tick)
        if self.tick % 60 == 0:
            self._requests.forget_full(monotonic())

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
