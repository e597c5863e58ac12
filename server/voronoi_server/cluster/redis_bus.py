"""The bus on Redis pub/sub: one connection that listens, and one that publishes in batches."""

import asyncio
import logging
import secrets
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

from redis.asyncio.connection import AbstractConnection
from redis.exceptions import NoPermissionError, ResponseError

from ..errors import CannotStart
from .bus import Bus, Subscriber
from .redis_address import connection_maker, may_pass

log = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 2.0
_MOST_WAITING = 50_000


class RedisBus(Bus):
    """Pub/sub ignores database numbers, so every channel's name includes the service's."""

    def __init__(self, address: str, service: str) -> None:
        self._new_connection = connection_maker(address)
        self._prefix = _prefix(service)
        self._sender = secrets.token_bytes(6)  # Redis sends a node its own messages too
        self._handlers: dict[bytes, tuple[Subscriber, Callable[[], None]]] = {}
        self._publishes: list[tuple[Any, ...]] = []
        self._changes: list[tuple[Any, ...]] = []
        self._work = asyncio.Event()
        self._heard = False
        self._first_try: asyncio.Future[str | None] = asyncio.get_running_loop().create_future()
        self._task = asyncio.create_task(self._stay_connected())

    @classmethod
    async def open(cls, address: str, service: str) -> Self:
        """A Redis that is down is waited for. One that turns this node down is an error."""
        bus = cls(address, service)
        try:
            if refusal := await bus._first_try:
                raise CannotStart(f"Cannot use Redis: {refusal}.")
        except BaseException:
            await bus.close()
            raise
        return bus

    def publish(self, channel: str, payload: bytes) -> None:
        if self.up and len(self._publishes) < _MOST_WAITING:
            self._publishes.append((b"PUBLISH", self._name(channel), self._sender + payload))
            self._work.set()

    def subscribe(self, channel: str, handler: Subscriber, ready: Callable[[], None]) -> None:
        self._handlers[channel.encode()] = handler, ready
        self._change(b"SUBSCRIBE", channel)

    def unsubscribe(self, channel: str) -> None:
        self._handlers.pop(channel.encode(), None)
        self._change(b"UNSUBSCRIBE", channel)

    def move_to(self, service: str) -> None:
        if _prefix(service) != self._prefix:
            self._prefix, self._publishes = _prefix(service), []
            self._heard = True  # an echo may be on its way to the old name
            self._subscribe_afresh()

    async def close(self) -> None:
        self._task.cancel()
        await asyncio.wait([self._task])

    def _name(self, channel: str) -> bytes:
        return self._prefix + channel.encode()

    def _change(self, command: bytes, channel: str) -> None:
        if self.up:
            self._changes.append((command, self._name(channel)))
            self._work.set()

    def _subscribe_afresh(self) -> None:
        channels = b"echo", *self._handlers
        self._changes = [(b"UNSUBSCRIBE",), *((b"SUBSCRIBE", self._prefix + c) for c in channels)]
        self._work.set()

    async def _stay_connected(self) -> None:
        reported = None
        while True:
            listener, speaker = self._new_connection(), self._new_connection()
            try:
                async with asyncio.timeout(_TIMEOUT_SECONDS):
                    await self._connect(listener, speaker)
                log.info("Redis is connected")
                reported = None
                self._end_first_try(None)
                await self._serve(listener, speaker)
            except* Exception as errors:
                error = errors.exceptions[0]
                cause = str(error).rstrip(".") or "no answer in time"
                if speaker.password:  # Redis quotes the arguments of a command that it lacks
                    cause = cause.replace(speaker.password, "…")
                if isinstance(error, NoPermissionError):
                    cause += ". A node needs the ACL &voronoi:* +publish +subscribe +unsubscribe"
                refusal = None if may_pass(error) else cause
                event = "Redis turns this node down" if refusal else "Redis is out of reach"
                if event != reported and (self._first_try.done() or not refusal):
                    log.warning(event, extra={"cause": cause})
                reported = event
                self._end_first_try(refusal)
            finally:
                self.up, self._publishes, self._changes = False, [], []
                await listener.disconnect(nowait=True)
                await speaker.disconnect(nowait=True)
            await asyncio.sleep(0.5)

    def _end_first_try(self, refusal: str | None) -> None:
        if not self._first_try.done():
            self._first_try.set_result(refusal)

    async def _connect(self, listener: AbstractConnection, speaker: AbstractConnection) -> None:
        """Try each command that is needed, while its refusal can still be read."""
        for connection in (listener, speaker):
            await connection.connect()  # type: ignore[no-untyped-call]
        trial = self._name(f"trial:{self._sender.hex()}")
        await _ask(listener, b"SUBSCRIBE", trial)
        await _ask(listener, b"UNSUBSCRIBE", trial)
        await _ask(speaker, b"PUBLISH", trial, b"")
        # With replies off, a publish costs no read. A dead link shows in the echo instead.
        with suppress(ResponseError):
            await _ask(speaker, b"CLIENT", b"REPLY", b"ON")
            await speaker.send_command(b"CLIENT", b"REPLY", b"OFF")

    async def _serve(self, listener: AbstractConnection, speaker: AbstractConnection) -> None:
        self.up = True
        self._subscribe_afresh()
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._listen(listener))
            tasks.create_task(self._speak(listener, speaker))
            tasks.create_task(_read_replies(speaker))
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
            if own or kind == b"unsubscribe" or not channel.startswith(self._prefix):
                continue
            if subscriber := self._handlers.get(channel[len(self._prefix) :]):
                try:
                    if kind == b"message":
                        subscriber[0](payload[len(self._sender) :])
                    elif kind == b"subscribe":
                        subscriber[1]()
                except Exception:
                    log.exception("a message from another node could not be used")


def _prefix(service: str) -> bytes:
    return f"voronoi:{service}:".encode()


async def _ask(connection: AbstractConnection, *command: bytes) -> None:
    await connection.send_command(*command)
    await connection.read_response()


async def _read_replies(speaker: AbstractConnection) -> None:
    """There are some only where they could not be turned off. A refusal among them raises."""
    while True:
        await speaker.read_response()
