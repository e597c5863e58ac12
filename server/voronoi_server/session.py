"""One WebSocket's conversation: frames become requests, and each request gets one reply."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager
from time import monotonic
from typing import TYPE_CHECKING, Any

from websockets.frames import CloseCode

from voronoi_protocol import BadMessage, Refused
from voronoi_protocol.errors import CodedError
from voronoi_protocol.messages import Error, Hello, Ping, Player, Reply, Request

from .errors import StoreError, try_again
from .net.buckets import Bucket
from .net.connection import Connection
from .net.packets import Packet

if TYPE_CHECKING:
    from .desk import Desk
    from .games.table import Table

log = logging.getLogger(__name__)

Outcome = Reply | Coroutine[Any, Any, Reply] | None
"""What a handler returns: the reply, a wait for it, or None if it will call `finish` itself."""
Handler = Callable[["Session", Any], Outcome]

NOBODY = Player(name="")
_BYTES_A_MESSAGE = 100  # a longer one counts as several, since big numbers are slow to read
_STRIKES = 5000  # frames over the rate or unreadable, of which a tenth is forgiven each second


class Session:
    __slots__ = (
        "_backlog",
        "_desk",
        "_in_flight",
        "_messages",
        "_strikes",
        "_turn",
        "address",
        "connection",
        "max_games",
        "player",
        "send",
        "tables",
    )

    def __init__(self, desk: "Desk", connection: Connection, address: str) -> None:
        self.connection, self.address = connection, address
        self.send = connection.send
        self.player = NOBODY
        self.max_games: int | None = None
        self.tables: set[Table] = set()
        self._desk = desk
        self._in_flight = 0
        self._backlog: list[Request] | None = None  # what follows a hello waits for its answer
        rate = desk.limits.messages_per_second
        limited = desk.settings.rate_limits
        self._messages = Bucket(rate, max(rate, 1), monotonic()) if limited else None
        self._strikes: Bucket | None = None
        self._turn: asyncio.Lock | None = None

    @property
    def is_open(self) -> bool:
        return self.connection.is_open

    @property
    def is_signed_in(self) -> bool:
        return self.player is not NOBODY

    def receive(self, payload: bytes, is_text: bool) -> None:
        cost = 1 + len(payload) // _BYTES_A_MESSAGE
        wait = self._messages.take(cost, monotonic()) if self._messages else 0
        codec = self.connection.codec
        try:
            request = codec.decode_request("" if is_text and codec.binary else payload)
        except BadMessage as error:
            self._answer(error.request_id, error)
            self._strike(min(cost, 1000))
            return
        if wait:
            self._answer(request.id, self._over("messages_per_second", wait))
            self._strike(min(cost, 1000))
        elif self._in_flight >= self._desk.limits.requests_in_flight:
            self._answer(request.id, self._over("requests_in_flight", 0.5))
            self._strike(1)
        else:
            self._in_flight += 1
            if self._backlog is None:
                self._handle(request)
            else:
                self._backlog.append(request)

    def count_frame(self) -> None:
        """A ping, a stray pong or a fragment counts as a message too."""
        if self._messages and self._messages.take(1, monotonic()):
            self._strike(1)

    def charge(self, messages: float) -> None:
        """Count a costly request as so many more messages."""
        if self._messages:
            self._messages.owe(messages)

    @asynccontextmanager
    async def costly_turn(self) -> AsyncIterator[None]:
        """For work whose cost shows afterwards, one piece at a time.

        One that queued is refused if those before it ran up a debt. The first never is, or a
        request that is dearer than the bucket is deep could not succeed however long it waited.
        """
        self._turn = self._turn or asyncio.Lock()
        queued = self._turn.locked()
        async with self._turn:
            if queued and self._messages and (wait := self._messages.take(0, monotonic())):
                raise self._over("messages_per_second", wait)
            yield

    def finish(self, id: int | None, refusal: CodedError | None) -> None:
        self._in_flight -= 1
        if refusal:
            self._answer(id, refusal)
        else:
            self.connection.acknowledge(id)

    def lift_rate_limit(self) -> None:
        self._messages = None

    def end(self) -> None:
        self._desk.leave(self)

    def _handle(self, request: Request) -> None:
        try:
            if self.player is NOBODY:
                if type(request) is Hello:
                    self._backlog = []
                elif type(request) is not Ping:
                    raise Refused("not_signed_in", "Send hello first.")
            outcome = self._desk.handlers[type(request)](self, request)
        except Exception as error:
            self._conclude(request, _as_refusal(error))
            return
        if outcome is None:
            return
        if isinstance(outcome, Reply):
            self._conclude(request, outcome)
        else:
            self._desk.chores.spawn(self._await(request, outcome))

    async def _await(self, request: Request, outcome: Coroutine[Any, Any, Reply]) -> None:
        try:
            self._conclude(request, await outcome)
        except Exception as error:
            self._conclude(request, _as_refusal(error))

    def _conclude(self, request: Request, answer: Reply | CodedError) -> None:
        self._in_flight -= 1
        self._answer(request.id, answer)
        if type(request) is Hello and (backlog := self._backlog) is not None:
            self._backlog = None
            if self.is_signed_in:
                self._desk.greet(self)
            while backlog and self._backlog is None:
                self._handle(backlog.pop(0))
            if self._backlog is not None:
                self._backlog += backlog

    def _answer(self, id: int | None, answer: Reply | CodedError) -> None:
        if isinstance(answer, CodedError):
            self._desk.refusals[answer.code] += 1
            wait = answer.retry_after if isinstance(answer, Refused) else None
            answer = Error(id=id, code=answer.code, message=str(answer), retry_after=wait)
        elif answer.id != id:
            answer = answer.model_copy(update={"id": id})
        self.send(Packet(answer))

    def _over(self, limit: str, wait: float) -> Refused:
        value, wait = getattr(self._desk.limits, limit), round(max(wait, 0.05), 3)
        message = f"You have reached the limit {limit} = {value:g}. Wait {wait:g} s."
        return Refused("rate_limited", message, wait)

    def _strike(self, cost: int) -> None:
        now = monotonic()
        self._strikes = self._strikes or Bucket(_STRIKES / 10, _STRIKES, now)
        if self._strikes.take(cost, now):
            reason = "Too many messages were unreadable or over messages_per_second."
            self.connection.close(CloseCode.POLICY_VIOLATION, reason)


def _as_refusal(error: Exception) -> CodedError:
    if isinstance(error, CodedError):
        return error
    if isinstance(error, StoreError):
        return try_again()
    log.error("a request failed", exc_info=error)
    return Refused("internal", "The server failed on this request. Its log has the cause.")
