"""The bus on Redis pub/sub: one connection that listens, and one that publishes in batches."""

import asyncio
import logging
import secrets
from collections.abc import Callable
from typing import Any

from redis.asyncio import ConnectionPool
from redis.asyncio.connection import AbstractConnection
from redis.exceptions import RedisError

from ..errors import CannotStart
from .bus import Bus, Handler

log = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 2.0
_MOST_WAITING = 50_000


class RedisBus(Bus):
    """Pub/sub ignores database numbers, so every channel starts with the service's `prefix`."""

    def __init__(self, address: str, prefix: str) -> None:
        try:
            pool = ConnectionPool.from_url(address, protocol=2)
        except ValueError:
            raise CannotStart("The Redis address must look like redis://host:6379.") from None
        # The library's own timeout costs a task for each write, and can swallow a cancellation.
        pool.connection_kwargs["socket_timeout"] = None
        self._new_connection: Callable[[], AbstractConnection] = pool.make_connection
        self._prefix = prefix
        self._sender = secrets.token_bytes(6)  # Redis sends a node its own messages too
        self._handlers: dict[bytes, tuple[Handler, Callable[[], None]]] = {}
        self._publishes: list[tuple[Any, ...]] = []
        self._changes: list[tuple[Any, ...]] = []
        self._work = asyncio.Event()
        self._heard = False
        self._task = asyncio.create_task(self._stay_connected())

    def publish(self, channel: str, payload: bytes) -> None:
        if self.up and len(self._publishes) < _MOST_WAITING:
            self._publishes.append((b"PUBLISH", self._name(channel), self._sender + payload))
            self._work.set()

    def subscribe(self, channel: str, handler: Handler, ready: Callable[[], None]) -> None:
        self._handlers[self._name(channel)] = handler, ready
        self._change(b"SUBSCRIBE", channel)

    def unsubscribe(self, channel: str) -> None:
        self._handlers.pop(self._name(channel), None)
        self._change(b"UNSUBSCRIBE", channel)

    async def close(self) -> None:
        self._task.cancel()
        await asyncio.wait([self._task])

    def _name(self, channel: str) -> bytes:
        return f"{self._prefix}:{channel}".encode()

    def _change(self, command: bytes, channel: str) -> None:
        if self.up:
            self._changes.append((command, self._name(channel)))
            self._work.set()

    async def _stay_connected(self) -> None:
        reported = False
        while True:
            listener, speaker = self._new_connection(), self._new_connection()
            try:
                async with asyncio.timeout(_TIMEOUT_SECONDS):
                    for connection in (listener, speaker):
                        await connection.connect()  # type: ignore[no-untyped-call]
                log.info("Redis is connected")
                reported = False
                await self._serve(listener, speaker)
            except* (RedisError, OSError) as errors:
                if not reported:
                    cause = str(errors.exceptions[0]) or "no answer in time"
                    log.warning("Redis is out of reach", extra={"cause": cause})
                reported = True
            finally:
                self.up, self._publishes, self._changes = False, [], []
                await listener.disconnect(nowait=True)
                await speaker.disconnect(nowait=True)
            await asyncio.sleep(0.5)

    async def _serve(self, listener: AbstractConnection, speaker: AbstractConnection) -> None:
        # With replies off, a publish costs no read. A dead link shows in the echo instead.
        self._publishes = [(b"CLIENT", b"REPLY", b"OFF")]
        self._changes = [(b"SUBSCRIBE", name) for name in (self._name("echo"), *self._handlers)]
        self.up = True
        self._work.set()
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._listen(listener))
            tasks.create_task(self._speak(listener, speaker))
            while True:
                self._heard = False
                await asyncio.sleep(0.5)
                self.publish("echo", b"")
                await asyncio.sleep(_TIMEOUT_SECONDS)
                if not self._heard:
                    raise TimeoutError

    async def _speak(self, listener: AbstractConnection, speaker: AbstractConnection) -> None:
        while await self._work.wait():
            self._work.clear()
            batches = (listener, self._changes), (speaker, self._publishes)
            self._changes, self._publishes = [], []
            for connection, commands in batches:
                if commands:
                    await connection.send_packed_command(connection.pack_commands(commands), False)

    async def _listen(self, listener: AbstractConnection) -> None:
        while True:
            kind, channel, payload = await listener.read_response()
            own = kind == b"message" and payload.startswith(self._sender)
            self._heard |= own
            if not own and (subscriber := self._handlers.get(channel)):
                try:
                    if kind == b"message":
                        subscriber[0](payload[len(self._sender) :])
                    elif kind == b"subscribe":
                        subscriber[1]()
                except Exception:
                    log.exception("a message from another node could not be used")
