"""One WebSocket's conversation: frames become requests, and each request gets one reply."""

import asyncio
import logging
from collections import Counter
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager
from time import monotonic
from typing import Any, Protocol

from websockets.frames import CloseCode

from voronoi_protocol import BadMessage, Refused
from voronoi_protocol.codecs import Codec
from voronoi_protocol.errors import CodedError
from voronoi_protocol.messages import Error, Hello, Ping, Player, Reply, Request
from voronoi_protocol.messages.requests import READS

from ..errors import StoreError, try_again
from ..settings import Limits, Settings
from ..tasks import Tasks
from ..token_buckets import Bucket
from .arenas import BASE
from .packets import Packet, acknowledgement

log = logging.getLogger(__name__)

Outcome = Reply | Coroutine[Any, Any, Reply | None] | None
"""What a handler returns: the reply, a wait for it, or None if it will call `finish` itself."""
Handler = Callable[["Session", Any], Outcome]

NOBODY = Player(name="")
READER = Player(name="_reader", guest=True)
"""Whoever has signed in as read-only. Nobody can claim the name."""
_BYTES_A_MESSAGE = 100  # a longer one counts as several, since big numbers are slow to read
_REPLY_BYTES_A_MESSAGE = 1000
_VIOLATIONS = 5000  # frames over the rate or unreadable, of which a tenth is forgiven each second


class Transport(Protocol):
    """What a session needs of its WebSocket."""

    codec: Codec
    is_open: bool
    lag_ms: int
    waited_ms: int
    """The most that the server has kept its latest message waiting."""

    def send(self, packet: Packet) -> None: ...
    def signed_in(self) -> None: ...
    def read_on(self) -> None: ...
    def exempt(self) -> None: ...
    def close(self, code: int, reason: str) -> None: ...


class Dispatching(Protocol):
    """What answers a session's requests."""

    settings: Settings
    limits: Limits
    tasks: Tasks
    handlers: dict[type[Request], Handler]
    refusals: Counter[str]

    def greet(self, session: "Session") -> None: ...
    def leave(self, session: "Session") -> None: ...


class Session:
    __slots__ = (
        "_dispatcher",
        "_in_flight",
        "_lock",
        "_messages",
        "_violations",
        "address",
        "arenas",
        "connection",
        "former_name",
        "is_signing_in",
        "max_games",
        "player",
        "send",
        "watched",
    )

    def __init__(self, dispatcher: Dispatching, connection: Transport, address: str) -> None:
        self.connection, self.address = connection, address
        self.send = connection.send
        self.player = NOBODY
        self.former_name: str | None = None
        """That of the guest who claimed this name, while games or tournaments still have it."""
        self.arenas = BASE
        self.is_signing_in = False
        """What follows a hello waits for its answer."""
        self.max_games: int | None = None
        self.watched: set[str] = set()
        """The ids of live games."""
        self._dispatcher = dispatcher
        self._in_flight = 0
        rate = dispatcher.limits.messages_per_second
        limited = dispatcher.settings.rate_limits
        self._messages = Bucket(rate, max(rate, 1), monotonic()) if limited else None
        self._violations: Bucket | None = None
        self._lock: asyncio.Lock | None = None

    @property
    def is_open(self) -> bool:
        return self.connection.is_open

    @property
    def is_signed_in(self) -> bool:
        return self.player is not NOBODY

    @property
    def names(self) -> tuple[str, ...]:
        """Those that the player's games are under."""
        return (self.player.name, self.former_name) if self.former_name else (self.player.name,)

    def receive(self, payload: bytes, is_text: bool) -> None:
        cost = 1 + len(payload) // _BYTES_A_MESSAGE
        wait = self._messages.take(cost, monotonic()) if self._messages else 0
        codec = self.connection.codec
        try:
            request = codec.decode_request("" if is_text and codec.binary else payload)
        except BadMessage as error:
            self._answer(error.request_id, error)
            self._count_violation(min(cost, 1000))
            return
        if wait:
            self._answer(request.id, self._over("messages_per_second", wait))
            self._count_violation(min(cost, 1000))
        elif self._in_flight >= self._dispatcher.limits.requests_in_flight:
            self._answer(request.id, self._over("requests_in_flight", 0.5))
            self._count_violation(1)
        else:
            self._in_flight += 1
            self._handle(request)

    def count_frame(self) -> None:
        """A ping, a stray pong or a fragment counts as a message too."""
        if self._messages and self._messages.take(1, monotonic()):
            self._count_violation(1)

    def charge(self, messages: float) -> None:
        """Count a costly request as so many more messages."""
        if self._messages:
            self._messages.owe(messages)

    @asynccontextmanager
    async def costly_work(self) -> AsyncIterator[None]:
        """For work whose cost shows afterwards, one piece at a time.

        One that queued is refused if those before it ran up a debt. The first never is, or a
        request that is dearer than the bucket is deep could not succeed however long it waited.
        """
        self._lock = self._lock or asyncio.Lock()
        queued = self._lock.locked()
        async with self._lock:
            if queued and self._messages and (wait := self._messages.take(0, monotonic())):
                raise self._over("messages_per_second", wait)
            yield

    def finish(self, id: int | None, refusal: CodedError | None) -> None:
        self._in_flight -= 1
        if refusal:
            self._answer(id, refusal)
        else:
            self.send(acknowledgement(id))

    def lift_rate_limit(self) -> None:
        self._messages = None

    def end(self) -> None:
        self._dispatcher.leave(self)

    def _handle(self, request: Request) -> None:
        try:
            if self.player is NOBODY:
                if type(request) is Hello:
                    self.is_signing_in = True
                elif type(request) is not Ping:
                    raise Refused("not_signed_in", "Send hello first.")
            elif self.player is READER and not isinstance(request, READS):
                raise Refused("read_only", "This connection is read-only: sign in to do that.")
            outcome = self._dispatcher.handlers[type(request)](self, request)
        except Exception as error:
            self._conclude(request, as_refusal(error))
            return
        if outcome is None:
            return
        if isinstance(outcome, Reply):
            self._conclude(request, outcome)
        else:
            self._dispatcher.tasks.spawn_in_turns(self.address, self._await(request, outcome))

    async def _await(self, request: Request, outcome: Coroutine[Any, Any, Reply | None]) -> None:
        try:
            if reply := await outcome:
                self._conclude(request, reply)
        except Exception as error:
            self._conclude(request, as_refusal(error))

    def _conclude(self, request: Request, answer: Reply | CodedError) -> None:
        self._in_flight -= 1
        self._answer(request.id, answer)
        if type(request) is Hello and self.is_signing_in:
            self.is_signing_in = False
            if self.is_signed_in:
                self._dispatcher.greet(self)
            self.connection.read_on()

    def _answer(self, id: int | None, answer: Reply | CodedError) -> None:
        if isinstance(answer, CodedError):
            self._dispatcher.refusals[answer.code] += 1
            wait = answer.retry_after if isinstance(answer, Refused) else None
            answer = Error(id=id, code=answer.code, message=str(answer), retry_after=wait)
        elif answer.id != id:
            answer = answer.model_copy(update={"id": id})
        self.send(packet := Packet(answer))
        self.charge(len(packet[self.connection.codec]) // _REPLY_BYTES_A_MESSAGE)

    def _over(self, limit: str, wait: float) -> Refused:
        value, wait = getattr(self._dispatcher.limits, limit), round(max(wait, 0.05), 3)
        message = f"You have reached the limit {limit} = {value:g}. Wait {wait:g} s."
        return Refused("rate_limited", message, wait)

    def _count_violation(self, cost: int) -> None:
        now = monotonic()
        self._violations = self._violations or Bucket(_VIOLATIONS / 10, _VIOLATIONS, now)
        if self._violations.take(cost, now):
            reason = "Too many messages were unreadable or over messages_per_second."
            self.connection.close(CloseCode.POLICY_VIOLATION, reason)


def as_refusal(error: Exception) -> CodedError:
    if isinstance(error, CodedError):
        return error
    if isinstance(error, StoreError):
        return try_again()
    log.error("a request failed", exc_info=error)
    return Refused("internal", "The server failed on this request. Its log has the cause.")
