"""A minimal client connection, which costs no more CPU than the server's end of it.

The library's dialer signs it in. After that, messages are plain dicts that go to callbacks, with no
task, model or board for any of them.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import msgpack
from websockets.asyncio.client import ClientConnection
from websockets.frames import Frame, Opcode
from websockets.protocol import Event, State

from voronoi_protocol import Refused, VoronoiError

from ..online.dialer import Dialer, SignedIn

Data = dict[str, Any]
Callback = Callable[[Data], None]

_pack = msgpack.Packer().pack


class _Socket(ClientConnection):
    """A WebSocket that passes each message straight to `callback`, without queueing it."""

    callback: Callback | None = None
    _fragments = b""

    def process_event(self, event: Event) -> None:
        """Decode a data frame for the callback, and leave pings and closing to websockets."""
        if not self.callback or type(event) is not Frame:
            super().process_event(event)
        elif event.opcode is Opcode.BINARY and event.fin:
            self.callback(msgpack.unpackb(event.data))
        elif event.opcode in (Opcode.BINARY, Opcode.CONT):  # a proxy may split a message
            self._fragments += event.data
            if event.fin:
                whole, self._fragments = self._fragments, b""
                self.callback(msgpack.unpackb(whole))
        else:
            super().process_event(event)


class RawConnection:
    """A signed-in connection that reconnects, calls `on_reconnect`, and resends open requests.

    Events that arrive while it signs in are dropped, so `on_reconnect` must request what it needs.
    If it cannot reconnect, `on_event` and every request's callback get an error message.
    """

    def __init__(self, dialer: Dialer) -> None:
        self.dialer = replace(dialer, connection_class=_Socket)
        self.name, self.reconnects, self.retries = "", 0, self.dialer.retries
        self.on_event: Callback = lambda event: None
        self.on_reconnect: Callable[[], None] = lambda: None
        self._socket: _Socket | None = None
        self._pending: dict[int, tuple[Data, Callback]] = {}
        self._last_id = 0
        self._failure: Data | None = None
        self._reconnecting: asyncio.Task[None] | None = None

    async def open(self) -> None:
        """Connect and sign in, and from then on reconnect whenever the connection drops."""
        self._adopt_socket(await self.dialer.dial(first=True))
        self._reconnecting = asyncio.create_task(self._reconnect_forever())

    async def close(self) -> None:
        if self._reconnecting:
            self._reconnecting.cancel()
            await asyncio.wait([self._reconnecting])
        socket, self._socket = self._socket, None
        self._pending.clear()
        if socket:
            socket.callback = lambda message: None
            await socket.close()

    def abort(self) -> bool:
        """Drop the socket to force a reconnection, and return whether there was one to drop."""
        if self._socket:
            self._socket.transport.abort()
        return self._socket is not None

    def send(self, request: Data, on_reply: Callback) -> None:
        """Give a request an id, send it, and call `on_reply` with the reply.

        If it is refused with `retry_after`, it is sent again after that wait.
        """
        if self._failure:
            return on_reply(self._failure)
        id = self._last_id = request["id"] = self._last_id + 1
        self._pending[id] = request, on_reply
        return self._write(request)

    async def call(self, request: Data) -> Data:
        """Send a request and return the reply, or raise `Refused`."""
        answer: asyncio.Future[Data] = asyncio.get_running_loop().create_future()
        self.send(request, lambda reply: None if answer.done() else answer.set_result(reply))
        if (reply := await answer)["type"] == "error":
            raise to_refusal(reply)
        return reply

    def _write(self, request: Data) -> None:
        """Write a request to the socket, or do nothing if the socket is not open."""
        socket = self._socket
        if socket and socket.protocol.state is State.OPEN:
            socket.protocol.send_binary(_pack(request))
            with suppress(RuntimeError):  # what uvloop raises for a transport that has just closed
                socket.send_data()

    def _receive(self, message: Data) -> None:
        """Pass a message to `on_event` or to its request's callback, or schedule a retry."""
        id = message.get("id")
        if id is None:
            self.on_event(message)
        elif (wait := message.get("retry_after")) is not None:
            self.retries[message["code"]] += 1
            asyncio.get_running_loop().call_later(wait, self._resend, id)
        elif pending := self._pending.pop(id, None):
            pending[1](message)

    def _resend(self, id: int) -> None:
        """Send a request again if it is still unanswered."""
        if id in self._pending:
            request = self._pending[id][0]
            self._write(request | {"resend": True} if "key" in request else request)

    def _adopt_socket(self, signed_in: SignedIn) -> None:
        """Start receiving from a socket that has just signed in."""
        assert isinstance(signed_in.socket, _Socket)
        self._socket, self.name = signed_in.socket, signed_in.welcome.player.name
        self._socket.callback = self._receive

    async def _reconnect_forever(self) -> None:
        """Reconnect and resend whenever the socket closes. If that fails, fail every request."""
        try:
            while self._socket:
                await self._socket.wait_closed()
                self._socket = None
                self._adopt_socket(await self.dialer.dial(first=False))
                self.reconnects += 1
                unanswered = list(self._pending)
                self.on_reconnect()
                for id in unanswered:
                    self._resend(id)
        except VoronoiError as error:
            code = getattr(error, "code", "connection_lost")
            self._failure = {"type": "error", "code": code, "message": str(error)}
            pending, self._pending = self._pending, {}
            for callback in (self.on_event, *(on_reply for _, on_reply in pending.values())):
                callback(self._failure)


def to_refusal(error: Data) -> Refused:
    """Convert an error message from the server to an exception."""
    return Refused(error["code"], error["message"])
