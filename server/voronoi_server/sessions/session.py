"""One WebSocket's session: frames become requests, and each request gets one reply."""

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
from voronoi_protocol.messages.requests import READ_ONLY_REQUESTS

from ..errors import StoreError, unavailable_refusal
from ..settings import Limits, Settings
from ..tasks import Tasks
from ..token_buckets import Bucket
from .opt_in import BASE
from .packets import Packet, acknowledgement

log = logging.getLogger(__name__)

Outcome = Reply | Coroutine[Any, Any, Reply | None] | None
"""A handler's result: the reply, a coroutine for it, or None if the handler will call `finish`."""
Handler = Callable[["Session", Any], Outcome]

NOBODY = Player(name="")
READER = Player(name="_reader", guest=True)
"""The player of every read-only session. Nobody can claim the name."""
_BYTES_PER_MESSAGE = 100  # a longer one counts as several, since big numbers parse slowly
_REPLY_BYTES_PER_MESSAGE = 1000
_MAX_VIOLATIONS = 5000  # unreadable or over-rate frames; a tenth is forgiven each second


class Transport(Protocol):
    """What a session needs of its WebSocket."""

    codec: Codec
    is_open: bool
    lag_ms: int
    waited_ms: int
    """An upper bound on how long the server kept the latest message waiting."""

    def send(self, packet: Packet) -> None: ...
    def on_signed_in(self) -> None:
        """Lift the message size limit that applies before sign-in, and ping to measure the lag."""
        ...

    def continue_reading(self) -> None:
        """Go on handling the connection's input, which waits while a sign-in is in progress."""
        ...

    def release_address(self) -> None:
        """Stop counting this connection against its IP address's limit on connections."""
        ...

    def close(self, code: int, reason: str) -> None: ...


class Dispatching(Protocol):
    """What a session needs from the dispatcher of its requests."""

    settings: Settings
    limits: Limits
    tasks: Tasks
    handlers: dict[type[Request], Handler]
    refusals: Counter[str]

    def after_welcome(self, session: "Session") -> None:
        """Finish a sign-in: send pending challenges, and allow full-sized messages."""
        ...

    def leave(self, session: "Session") -> None:
        """Remove a closed session from its games, the lobby and the list of who is online."""
        ...


class Session:
    __slots__ = (
        "_dispatcher",
        "_in_flight",
        "_lock",
        "_rate_limit",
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
        """The player's guest name before claiming a name, while games or tournaments use it."""
        self.arenas = BASE
        self.is_signing_in = False
        """Whether a hello is being answered, during which later messages wait."""
        self.max_games: int | None = None
        self.watched: set[str] = set()
        """The ids of the live games whose events this session is sent."""
        self._dispatcher = dispatcher
        self._in_flight = 0
        rate = dispatcher.limits.messages_per_second
        limited = dispatcher.settings.rate_limits
        self._rate_limit = Bucket(rate, max(rate, 1), monotonic()) if limited else None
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
        """The names that the player's games are stored under: their own, and any former one."""
        return (self.player.name, self.former_name) if self.former_name else (self.player.name,)

    def receive(self, payload: bytes, is_text: bool) -> None:
        """Decode one message, check it against the rate limits, and run its handler."""
        cost = 1 + len(payload) // _BYTES_PER_MESSAGE
        wait = self._rate_limit.take(cost, monotonic()) if self._rate_limit else 0
        codec = self.connection.codec
        try:
            request = codec.decode_request("" if is_text and codec.binary else payload)
        except BadMessage as error:
            self._send_reply(error.request_id, error)
            self._count_violation(min(cost, 1000))
            return
        if wait:
            self._send_reply(request.id, self._rate_limited("messages_per_second", wait))
            self._count_violation(min(cost, 1000))
        elif self._in_flight >= self._dispatcher.limits.requests_in_flight:
            self._send_reply(request.id, self._rate_limited("requests_in_flight", 0.5))
            self._count_violation(1)
        else:
            self._in_flight += 1
            self._handle(request)

    def count_frame(self) -> None:
        """Count a ping, a stray pong or a fragment as one message against the rate limit."""
        if self._rate_limit and self._rate_limit.take(1, monotonic()):
            self._count_violation(1)

    def charge(self, messages: float) -> None:
        """Count a costly request as this many more messages against the rate limit."""
        if self._rate_limit:
            self._rate_limit.charge(messages)

    @asynccontextmanager
    async def costly_work(self) -> AsyncIterator[None]:
        """Hold the session's lock around work that is charged to its rate limit only afterwards.

        Work that had to wait for the lock is refused if the limit is overdrawn by then. Other work
        never is, or a request that costs more than the whole limit could never succeed.
        """
        self._lock = self._lock or asyncio.Lock()
        queued = self._lock.locked()
        async with self._lock:
            if queued and self._rate_limit and (wait := self._rate_limit.take(0, monotonic())):
                raise self._rate_limited("messages_per_second", wait)
            yield

    def finish(self, id: int | None, refusal: CodedError | None) -> None:
        """Send the deferred reply to the request `id`: the refusal, if any, or else `ok`."""
        self._in_flight -= 1
        if refusal:
            self._send_reply(id, refusal)
        else:
            self.send(acknowledgement(id))

    def disable_rate_limit(self) -> None:
        self._rate_limit = None

    def end(self) -> None:
        """Have the dispatcher clean up after this session, whose connection has closed."""
        self._dispatcher.leave(self)

    def _handle(self, request: Request) -> None:
        """Check that the session may make a request, run its handler, and arrange the reply."""
        try:
            if self.player is NOBODY:
                if type(request) is Hello:
                    self.is_signing_in = True
                elif type(request) is not Ping:
                    raise Refused("not_signed_in", "Send hello first.")
            elif self.player is READER and not isinstance(request, READ_ONLY_REQUESTS):
                raise Refused("read_only", "This connection is read-only: sign in to do that.")
            outcome = self._dispatcher.handlers[type(request)](self, request)
        except Exception as error:
            self._complete(request, as_refusal(error))
            return
        if outcome is None:
            return
        if isinstance(outcome, Reply):
            self._complete(request, outcome)
        else:
            self._dispatcher.tasks.spawn_sliced(self.address, self._await_reply(request, outcome))

    async def _await_reply(
        self, request: Request, outcome: Coroutine[Any, Any, Reply | None]
    ) -> None:
        """Await a handler's coroutine, and send its reply or its error."""
        try:
            if reply := await outcome:
                self._complete(request, reply)
        except Exception as error:
            self._complete(request, as_refusal(error))

    def _complete(self, request: Request, answer: Reply | CodedError) -> None:
        """Send a request's reply, and after a hello resume reading the connection."""
        self._in_flight -= 1
        self._send_reply(request.id, answer)
        if type(request) is Hello and self.is_signing_in:
            self.is_signing_in = False
            if self.is_signed_in:
                self._dispatcher.after_welcome(self)
            self.connection.continue_reading()

    def _send_reply(self, id: int | None, answer: Reply | CodedError) -> None:
        """Send a reply or an error under a request's id, and charge the rate limit for its size."""
        if isinstance(answer, CodedError):
            self._dispatcher.refusals[answer.code] += 1
            wait = answer.retry_after if isinstance(answer, Refused) else None
            answer = Error(id=id, code=answer.code, message=str(answer), retry_after=wait)
        elif answer.id != id:
            answer = answer.model_copy(update={"id": id})
        self.send(packet := Packet(answer))
        self.charge(len(packet[self.connection.codec]) // _REPLY_BYTES_PER_MESSAGE)

    def _rate_limited(self, limit: str, wait: float) -> Refused:
        """Return the refusal for exceeding the limit named `limit`, with the seconds to wait."""
        value, wait = getattr(self._dispatcher.limits, limit), round(max(wait, 0.05), 3)
        message = f"You have reached the limit {limit} = {value:g}. Wait {wait:g} s."
        return Refused("rate_limited", message, wait)

    def _count_violation(self, cost: int) -> None:
        """Count an unreadable or over-rate message, and close the connection after too many."""
        now = monotonic()
        self._violations = self._violations or Bucket(_MAX_VIOLATIONS / 10, _MAX_VIOLATIONS, now)
        if self._violations.take(cost, now):
            reason = "Too many messages were unreadable or over messages_per_second."
            self.connection.close(CloseCode.POLICY_VIOLATION, reason)


def as_refusal(error: Exception) -> CodedError:
    """Convert an exception to the error that a client is sent, logging an unexpected one."""
    if isinstance(error, CodedError):
        return error
    if isinstance(error, StoreError):
        return unavailable_refusal()
    log.error("a request failed", exc_info=error)
    return Refused("internal", "The server failed on this request. Its log has the cause.")
