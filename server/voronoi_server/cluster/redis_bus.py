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
from .redis_address import connection_factory, is_transient

log = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 2.0
_MAX_QUEUED_MESSAGES = 50_000


class RedisBus(Bus):
    """A bus on Redis. Pub/sub ignores database numbers, so channel names include the service's."""

    def __init__(self, address: str, service: str) -> None:
        self._new_connection = connection_factory(address)
        self._prefix = _prefix(service)
        self._sender = secrets.token_bytes(6)  # Redis sends a node its own messages too
        self._handlers: dict[bytes, tuple[Subscriber, Callable[[], None]]] = {}
        self._publishes: list[tuple[Any, ...]] = []
        self._subscription_commands: list[tuple[Any, ...]] = []
        self._has_commands = asyncio.Event()
        self._got_echo = False
        self._first_try: asyncio.Future[str | None] = asyncio.get_running_loop().create_future()
        self._task = asyncio.create_task(self._stay_connected())

    @classmethod
    async def open(cls, address: str, service: str) -> Self:
        """Make a bus and try to connect once, raising `CannotStart` if Redis rejects this node.

        If Redis is only unreachable, the bus keeps retrying in the background.
        """
        bus = cls(address, service)
        try:
            if refusal := await bus._first_try:
                raise CannotStart(f"Cannot use Redis: {refusal}.")
        except BaseException:
            await bus.close()
            raise
        return bus

    def publish(self, channel: str, payload: bytes) -> None:
        if self.is_up and len(self._publishes) < _MAX_QUEUED_MESSAGES:
            self._publishes.append((b"PUBLISH", self._prefixed(channel), self._sender + payload))
            self._has_commands.set()

    def subscribe(self, channel: str, handler: Subscriber, ready: Callable[[], None]) -> None:
        self._handlers[channel.encode()] = handler, ready
        self._queue_subscription_command(b"SUBSCRIBE", channel)

    def unsubscribe(self, channel: str) -> None:
        self._handlers.pop(channel.encode(), None)
        self._queue_subscription_command(b"UNSUBSCRIBE", channel)

    def set_service(self, service: str) -> None:
        """Move all publishing and subscriptions to the channels of the cluster named `service`."""
        if _prefix(service) != self._prefix:
            self._prefix, self._publishes = _prefix(service), []
            self._got_echo = True  # an echo may be on its way to the old name
            self._resubscribe_all()

    async def close(self) -> None:
        self._task.cancel()
        await asyncio.wait([self._task])

    def _prefixed(self, channel: str) -> bytes:
        """Return a channel's full name in Redis, which starts with this cluster's prefix."""
        return self._prefix + channel.encode()

    def _queue_subscription_command(self, command: bytes, channel: str) -> None:
        if self.is_up:
            self._subscription_commands.append((command, self._prefixed(channel)))
            self._has_commands.set()

    def _resubscribe_all(self) -> None:
        channels = b"echo", *self._handlers
        subscribe = [(b"SUBSCRIBE", self._prefix + channel) for channel in channels]
        self._subscription_commands = [(b"UNSUBSCRIBE",), *subscribe]
        self._has_commands.set()

    async def _stay_connected(self) -> None:
        """Keep both connections to Redis open, reconnecting after a failure and logging it."""
        reported = None
        while True:
            receiver, publisher = self._new_connection(), self._new_connection()
            try:
                async with asyncio.timeout(_TIMEOUT_SECONDS):
                    await self._connect(receiver, publisher)
                log.info("Redis is connected")
                reported = None
                self._end_first_try(None)
                await self._serve(receiver, publisher)
            except* Exception as errors:
                error = errors.exceptions[0]
                cause = str(error).rstrip(".") or "no answer in time"
                if publisher.password:  # Redis quotes the arguments of a command that it lacks
                    cause = cause.replace(publisher.password, "…")
                if isinstance(error, NoPermissionError):
                    cause += ". A node needs the ACL &voronoi:* +publish +subscribe +unsubscribe"
                refusal = None if is_transient(error) else cause
                event = "Redis turns this node down" if refusal else "Redis is out of reach"
                if event != reported and (self._first_try.done() or not refusal):
                    log.warning(event, extra={"cause": cause})
                reported = event
                self._end_first_try(refusal)
            finally:
                self.is_up, self._publishes, self._subscription_commands = False, [], []
                await receiver.disconnect(nowait=True)
                await publisher.disconnect(nowait=True)
            await asyncio.sleep(0.5)

    def _end_first_try(self, refusal: str | None) -> None:
        """Wake the caller waiting for the first attempt to connect to Redis, if one still is.

        `refusal` is the reason if Redis rejected this node.
        """
        if not self._first_try.done():
            self._first_try.set_result(refusal)

    async def _connect(self, receiver: AbstractConnection, publisher: AbstractConnection) -> None:
        """Open both Redis connections, and check that they may subscribe and publish.

        Only then are the publisher's replies turned off, since that also hides its errors.
        """
        for connection in (receiver, publisher):
            await connection.connect()  # type: ignore[no-untyped-call]
        trial = self._prefixed(f"trial:{self._sender.hex()}")
        await _execute(receiver, b"SUBSCRIBE", trial)
        await _execute(receiver, b"UNSUBSCRIBE", trial)
        await _execute(publisher, b"PUBLISH", trial, b"")
        # With replies off, a publish costs no read. A dead link shows in the echo instead.
        with suppress(ResponseError):
            await _execute(publisher, b"CLIENT", b"REPLY", b"ON")
            await publisher.send_command(b"CLIENT", b"REPLY", b"OFF")

    async def _serve(self, receiver: AbstractConnection, publisher: AbstractConnection) -> None:
        """Send and receive messages until a connection fails or a heartbeat is not echoed."""
        self.is_up = True
        self._resubscribe_all()
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._listen(receiver))
            tasks.create_task(self._send_queued(receiver, publisher))
            tasks.create_task(_read_replies(publisher))
            while True:
                self._got_echo = False
                await asyncio.sleep(0.5)
                self.publish("echo", b"")
                await asyncio.sleep(_TIMEOUT_SECONDS)
                if not self._got_echo:
                    raise TimeoutError

    async def _send_queued(
        self, receiver: AbstractConnection, publisher: AbstractConnection
    ) -> None:
        """Send the queued subscription changes and messages to Redis, in batches, for ever."""
        while await self._has_commands.wait():
            self._has_commands.clear()
            batches = (receiver, self._subscription_commands), (publisher, self._publishes)
            self._subscription_commands, self._publishes = [], []
            for connection, commands in batches:
                if commands:
                    await connection.send_packed_command(connection.pack_commands(commands), False)

    async def _listen(self, receiver: AbstractConnection) -> None:
        """Pass other nodes' messages and subscription confirmations to their callbacks."""
        while True:
            kind, channel, payload = await receiver.read_response()
            own = kind == b"message" and payload.startswith(self._sender)
            self._got_echo |= own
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
    """Return the prefix of all Redis channel names of the cluster named `service`."""
    return f"voronoi:{service}:".encode()


async def _execute(connection: AbstractConnection, *command: bytes) -> None:
    """Send one Redis command, and wait for its reply."""
    await connection.send_command(*command)
    await connection.read_response()


async def _read_replies(publisher: AbstractConnection) -> None:
    """Read and discard Redis's replies to published messages for ever, raising on an error.

    Only a Redis that does not support `CLIENT REPLY OFF` sends any.
    """
    while True:
        await publisher.read_response()
