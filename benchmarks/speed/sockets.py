"""A WebSocket client that does next to nothing, so that the server sets the pace."""

import asyncio
import json
from collections import Counter, deque
from typing import Any, Self, cast

import msgpack
from websockets.client import ClientProtocol
from websockets.frames import Frame, Opcode
from websockets.typing import Subprotocol
from websockets.uri import parse_uri

from .targets import Unmeasurable

Message = dict[str, Any]


class Socket(asyncio.Protocol):
    """A WebSocket connection that sends and receives messages as plain dicts."""

    def __init__(self, url: str, encoding: str) -> None:
        self._uri, self._binary = parse_uri(url.replace("http", "ws", 1)), encoding == "msgpack"
        subprotocol = Subprotocol(f"voronoi.v1.{encoding}")
        self._protocol = ClientProtocol(self._uri, subprotocols=[subprotocol], max_size=2**25)
        self._received: deque[Message] = deque()
        self._waiter: asyncio.Future[None] | None = None
        self._loop = asyncio.get_running_loop()

    @classmethod
    async def open(cls, url: str, encoding: str = "msgpack", source: str | None = None) -> Self:
        socket, local = cls(url, encoding), (source, 0) if source else None
        host, port = socket._uri.host, socket._uri.port
        await socket._loop.create_connection(lambda: socket, host, port, local_addr=local)
        await socket.expect("open")
        return socket

    @classmethod
    async def signed_in(cls, server: str, encoding: str = "msgpack") -> Self:
        """Connect to a server as a new guest bot."""
        socket = await cls.open(f"{server}/ws", encoding)
        socket.send({"type": "hello", "bot": True})
        await socket.expect("welcome")
        return socket

    def send(self, *messages: Message) -> None:
        if self._transport.is_closing():
            raise Unmeasurable("The server has closed a connection.")
        for message in messages:
            if self._binary:
                self._protocol.send_binary(msgpack.packb(message))
            else:
                self._protocol.send_text(json.dumps(message).encode())
        self._flush()

    async def expect(self, kind: str) -> Message:
        """Return the next message of the type `kind`. Skip others, and raise on an error."""
        while True:
            while self._received:
                message = self._received.popleft()
                if message["type"] == kind:
                    return message
                if message["type"] == "error":
                    raise Unmeasurable(f"Waiting for {kind}: {message['message']}")
            await self._wait_for_message()

    async def ask(self, request: Message) -> Message:
        """Send a request and return its reply. Retry after a rate limit, and skip events."""
        while True:
            self.send(request | {"id": 0})
            reply = await self._next_reply()
            if reply["type"] != "error":
                return reply
            if reply.get("code") != "rate_limited":
                raise Unmeasurable(f"Asking {request['type']}: {reply['message']}")
            await asyncio.sleep(reply["retry_after"])

    async def pipeline(self, requests: list[Message]) -> Counter[str]:
        """Send the requests in one write, and count replies by "ok", error code or "cut off"."""
        self.send(*(request | {"id": id} for id, request in enumerate(requests)))
        outcomes = Counter[str]()
        while outcomes.total() < len(requests) and "cut off" not in outcomes:
            reply = await self._next_reply()
            outcomes[reply.get("code", "cut off") if reply["type"] == "error" else "ok"] += 1
        return outcomes

    def close(self) -> None:
        self._transport.abort()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._protocol.send_request(self._protocol.connect())
        self._flush()

    def data_received(self, data: bytes) -> None:
        self._protocol.receive_data(data)
        for event in self._protocol.events_received():
            if not isinstance(event, Frame):
                refusal = self._protocol.handshake_exc
                self._enqueue({"type": "error" if refusal else "open", "message": refusal})
            elif event.opcode is Opcode.BINARY:
                self._enqueue(msgpack.unpackb(event.data))
            elif event.opcode is Opcode.TEXT:
                self._enqueue(json.loads(bytes(event.data)))
        self._flush()  # the answer to a ping

    def connection_lost(self, exc: Exception | None) -> None:
        self._enqueue({"type": "error", "message": "The connection was lost."})

    async def _next_reply(self) -> Message:
        """Return the next reply or error, and skip events."""
        while True:
            while self._received:
                if "id" in (message := self._received.popleft()) or message["type"] == "error":
                    return message
            await self._wait_for_message()

    def _wait_for_message(self) -> asyncio.Future[None]:
        self._waiter = self._loop.create_future()
        return self._waiter

    def _enqueue(self, message: Message) -> None:
        self._received.append(message)
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(None)

    def _flush(self) -> None:
        if data := b"".join(self._protocol.data_to_send()):
            self._transport.write(data)
