"""Requests and replies over a connection that reconnects by itself.

Every request of the protocol is safe to repeat, so any that is unanswered is simply sent again.
"""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from time import monotonic
from typing import Any, TypeVar, get_args

from websockets.asyncio.client import ClientConnection
from websockets.exceptions import ConnectionClosed
from websockets.frames import CloseCode

from voronoi_protocol import BadMessage, IllegalMove, Refused, VoronoiError
from voronoi_protocol.errors import MoveCode
from voronoi_protocol.messages import Error, Message, Reply, Request, Welcome

from .dialer import Dialer
from .errors import ConnectionLost

log = logging.getLogger("voronoi_client")

_T = TypeVar("_T")
_Reply = TypeVar("_Reply", bound=Reply)


@dataclass(slots=True)
class _PendingRequest:
    """A request that awaits its reply. `size` is its length in bytes, once it has been sent."""

    request: Request
    answer: asyncio.Future[Reply | VoronoiError]
    on_reply: Callable[[Any], None] | None
    size: int = 0


class ReconnectingConnection:
    """A WebSocket to a server that reconnects, and resends its unanswered requests.

    `on_welcome` is called after each sign-in, `on_event` for each message that is not a reply, and
    `on_failure` once, when the connection is closed or gives up.
    """

    def __init__(
        self,
        dialer: Dialer,
        on_welcome: Callable[[Welcome], None],
        on_event: Callable[[Message], None],
        on_failure: Callable[[VoronoiError], None],
    ) -> None:
        self.dialer = dialer
        self.failure: VoronoiError | None = None
        """The error that ended the connection for good, if any."""
        self.reconnects = 0
        self.received = 0
        """The number of messages received."""
        self.retries = dialer.retries
        self.socket: ClientConnection | None = None
        self._on_welcome, self._on_event, self._on_failure = on_welcome, on_event, on_failure
        self._pending: dict[int, _PendingRequest] = {}
        self._last_id = 0
        self._clock_offset_ms = 0.0
        self._not_before = 0.0
        """The monotonic time until which the server has asked for no retry."""
        self._throttle = asyncio.Lock()
        self._tasks: set[asyncio.Task[Any]] = set()

    def now(self) -> int:
        """Return the server's time in milliseconds, late by the latency of one message."""
        return int(monotonic() * 1000 + self._clock_offset_ms)

    async def open(self) -> None:
        """Connect and sign in, and start the task that receives messages and reconnects."""
        self._switch_to(*await self.dialer.dial(first=True))
        self.spawn(self._keep_connected())

    async def close(self) -> None:
        """Fail the pending requests, cancel the background tasks, and close the socket."""
        socket = self.socket
        self._fail(ConnectionLost("The client is closed."))
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        if socket:
            await socket.close()

    def spawn(self, work: Coroutine[Any, Any, _T]) -> asyncio.Task[_T]:
        """Start a background task, which is cancelled when the connection is closed."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    async def request(
        self,
        request: Request,
        expected: type[_Reply],
        on_reply: Callable[[_Reply], None] | None = None,
    ) -> _Reply:
        """Send a request and return its reply, retrying after lost connections and rate limits.

        `on_reply` is called with the reply before any later event is handled. An error from the
        server is raised as `IllegalMove` or `Refused`.
        """
        reply = await self._attempt(request, on_reply)
        if isinstance(reply, Error) and reply.retry_after is not None:
            # Rate-limited requests are retried one at a time, so as not to flood the server.
            async with self._throttle if reply.code == "rate_limited" else nullcontext():
                while isinstance(reply, Error) and reply.retry_after is not None:
                    self.retries[reply.code] += 1
                    await asyncio.sleep(self._not_before - monotonic())
                    reply = await self._attempt(as_resend(request), on_reply)
        if isinstance(reply, expected):
            return reply
        if isinstance(reply, Error):
            kind = IllegalMove if reply.code in get_args(MoveCode) else Refused
            raise kind(reply.code, reply.message)
        raise BadMessage("invalid", f"The server answered with {type(reply).__name__}.")

    async def _attempt(self, request: Request, on_reply: Callable[[Any], None] | None) -> Reply:
        """Send a request under a new id, and return the server's reply, which may be an `Error`."""
        if self.failure:
            raise self.failure
        id = self._last_id = self._last_id + 1
        answer: asyncio.Future[Reply | VoronoiError] = asyncio.get_running_loop().create_future()
        numbered = request.model_copy(update={"id": id})
        pending = self._pending[id] = _PendingRequest(numbered, answer, on_reply)
        try:
            await self._send(pending)
            reply = await answer
        finally:
            del self._pending[id]
        if isinstance(reply, VoronoiError):
            raise reply
        if isinstance(reply, Error) and reply.retry_after is not None:
            self._not_before = max(self._not_before, monotonic() + reply.retry_after)
        return reply

    async def _send(self, pending: _PendingRequest) -> None:
        """Write a request to the socket. With no connection, it waits to be resent."""
        if socket := self.socket:
            codec = self.dialer.codec
            payload = codec.encode(pending.request)
            pending.size = len(payload)
            with suppress(ConnectionClosed):
                await socket.send(payload, text=not codec.binary)

    async def _resend(self, unanswered: list[_PendingRequest]) -> None:
        """Resend the requests that were pending when the connection was lost."""
        for pending in unanswered:
            if not pending.answer.done():
                pending.request = as_resend(pending.request)
                await self._send(pending)

    def _switch_to(self, socket: ClientConnection, welcome: Welcome, events: list[Message]) -> None:
        """Switch to a socket that has just signed in, and resend the pending requests on it."""
        self.socket, self._clock_offset_ms = socket, welcome.now - monotonic() * 1000
        self._on_welcome(welcome)
        for event in events:
            self._on_event(event)
        self.spawn(self._resend(list(self._pending.values())))

    async def _keep_connected(self) -> None:
        """Receive messages and reconnect after each lost connection, until that fails for good."""
        try:
            while socket := self.socket:
                await self._receive(socket)
                self.socket = None
                self._switch_to(*await self.dialer.dial(first=False))
                self.reconnects += 1
        except VoronoiError as error:
            self._fail(error)
        except Exception as error:
            log.exception("The client has failed.")
            self._fail(ConnectionLost(f"The client has failed: {error!r}"))

    async def _receive(self, socket: ClientConnection) -> None:
        """Dispatch a socket's replies and events until it closes.

        If the server closed it for a message that was too big, the largest pending request is
        refused, so that it is not sent again.
        """
        try:
            while True:
                try:
                    message = self.dialer.codec.decode_message(await socket.recv())
                except BadMessage as error:
                    self._resolve(error.request_id, error)
                    continue
                self.received += 1
                if isinstance(message, Reply):
                    self._resolve(message.id, message)
                elif message is not None:
                    self._on_event(message)
        except ConnectionClosed as closed:
            log.info("The connection was lost: %s", closed)
            if closed.rcvd and closed.rcvd.code == CloseCode.MESSAGE_TOO_BIG and self._pending:
                largest = max(self._pending, key=lambda id: self._pending[id].size)
                self._resolve(largest, Refused("too_big", f"Too big: {closed.rcvd.reason}."))

    def _resolve(self, id: int | None, answer: Reply | VoronoiError) -> None:
        """Hand a reply or an error to the pending request with this id, if there is one."""
        pending = self._pending.get(id or 0)
        if pending and not pending.answer.done():
            pending.answer.set_result(answer)
            if pending.on_reply and not isinstance(answer, Error | VoronoiError):
                pending.on_reply(answer)

    def _fail(self, error: VoronoiError) -> None:
        """End the connection for good, and raise an error in every pending and later request."""
        if self.failure is None:
            self.failure = error
            for id in list(self._pending):
                self._resolve(id, error)
            self._on_failure(error)


def as_resend(request: Request) -> Request:
    """Return a request marked as a repeat of one already sent, if its type has a `resend` field."""
    repeatable = "resend" in type(request).model_fields
    return request.model_copy(update={"resend": True}) if repeatable else request
