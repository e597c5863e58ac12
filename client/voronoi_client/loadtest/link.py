"""A connection that costs no more than the server's end of it: plain data in, and callbacks out.

The library's dialer signs it in. After that it has no task, model or board for any message.
"""

import asyncio
from collections import Counter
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
Listener = Callable[[Data], None]

_pack = msgpack.Packer().pack


class _Socket(ClientConnection):
    """It hands messages straight on, and leaves pings and closing to websockets."""

    listener: Listener | None = None
    _start = b""

    def process_event(self, event: Event) -> None:
        if not self.listener or type(event) is not Frame:
            super().process_event(event)
        elif event.opcode is Opcode.BINARY and event.fin:
            self.listener(msgpack.unpackb(event.data))
        elif event.opcode in (Opcode.BINARY, Opcode.CONT):  # a proxy may split a message
            self._start += event.data
            if event.fin:
                whole, self._start = self._start, b""
                self.listener(msgpack.unpackb(whole))
        else:
            super().process_event(event)


class Link:
    """It dials again when it is cut off, calls `on_return`, and resends what was unanswered.

    Events that come while it signs in are dropped, so `on_return` must ask for all that it needs.
    If it cannot come back, `on_event` and every request get an error.
    """

    def __init__(self, dialer: Dialer) -> None:
        self.dialer = replace(dialer, connection_class=_Socket)
        self.name, self.reconnects = "", 0
        self.on_event: Listener = lambda event: None
        self.on_return: Callable[[], None] = lambda: None
        self._socket: _Socket | None = None
        self._pending: dict[int, tuple[Data, Listener]] = {}
        self._last_id = 0
        self._failure: Data | None = None
        self._keeper: asyncio.Task[None] | None = None

    @property
    def retries(self) -> Counter[str]:
        return self.dialer.retries

    async def open(self) -> None:
        self._use(await self.dialer.dial(first=True))
        self._keeper = asyncio.create_task(self._keep_open())

    async def close(self) -> None:
        if self._keeper:
            self._keeper.cancel()
            await asyncio.wait([self._keeper])
        socket, self._socket = self._socket, None
        self._pending.clear()
        if socket:
            socket.listener = lambda message: None
            await socket.close()

    def cut(self) -> bool:
        """Drop the connection, if there is one."""
        if self._socket:
            self._socket.transport.abort()
        return self._socket is not None

    def send(self, request: Data, on_reply: Listener) -> None:
        """`request` is kept, and gets an id. A refusal with a time to try again is waited out."""
        if self._failure:
            return on_reply(self._failure)
        id = self._last_id = request["id"] = self._last_id + 1
        self._pending[id] = request, on_reply
        return self._write(request)

    async def ask(self, request: Data) -> Data:
        answer: asyncio.Future[Data] = asyncio.get_running_loop().create_future()
        self.send(request, lambda reply: None if answer.done() else answer.set_result(reply))
        if (reply := await answer)["type"] == "error":
            raise refusal_in(reply)
        return reply

    def _write(self, request: Data) -> None:
        socket = self._socket
        if socket and socket.protocol.state is State.OPEN:
            socket.protocol.send_binary(_pack(request))
            with suppress(RuntimeError):  # uvloop's word for a transport that has just closed
                socket.send_data()

    def _receive(self, message: Data) -> None:
        id = message.get("id")
        if id is None:
            self.on_event(message)
        elif (wait := message.get("retry_after")) is not None:
            self.retries[message["code"]] += 1
            asyncio.get_running_loop().call_later(wait, self._repeat, id)
        elif pending := self._pending.pop(id, None):
            pending[1](message)

    def _repeat(self, id: int) -> None:
        if id in self._pending:
            request = self._pending[id][0]
            self._write(request | {"resend": True} if "key" in request else request)

    def _use(self, signed_in: SignedIn) -> None:
        assert isinstance(signed_in.socket, _Socket)
        self._socket, self.name = signed_in.socket, signed_in.welcome.player.name
        self._socket.listener = self._receive

    async def _keep_open(self) -> None:
        try:
            while self._socket:
                await self._socket.wait_closed()
                self._socket = None
                self._use(await self.dialer.dial(first=False))
                self.reconnects += 1
                unanswered = list(self._pending)
                self.on_return()
                for id in unanswered:
                    self._repeat(id)
        except VoronoiError as error:
            code = getattr(error, "code", "connection_lost")
            self._failure = {"type": "error", "code": code, "message": str(error)}
            pending, self._pending = self._pending, {}
            for listener in (self.on_event, *(on_reply for _, on_reply in pending.values())):
                listener(self._failure)


def refusal_in(error: Data) -> Refused:
    return Refused(error["code"], error["message"])
