"""Reaching a server and signing in, at one address after another."""

import asyncio
import logging
import os
import random
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from ssl import SSLContext, SSLError
from time import monotonic
from typing import NamedTuple, TypeVar

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import InvalidStatus, WebSocketException
from websockets.typing import Subprotocol

from voronoi_protocol import BadMessage, Refused
from voronoi_protocol.arenas import BASE_ARENAS
from voronoi_protocol.codecs import JSON, Codec
from voronoi_protocol.messages import Error, Hello, Message, OptedIn, OptIn, Request, Welcome

from .addresses import Address
from .errors import ConnectionLost
from .proxies import proxy_for, unreachable
from .terms import build

log = logging.getLogger("voronoi_client")

# At debug level the library would log frames, and a frame can hold a token.
_QUIET = logging.Logger("websockets.client", logging.CRITICAL)
_LONGEST_PAUSE = 2.0  # well inside the grace that a server gives after an outage
_FAILURES = (OSError, WebSocketException, BadMessage, EOFError)

_Reply = TypeVar("_Reply", Welcome, OptedIn)


class SignedIn(NamedTuple):
    """`welcome` has the games of all arenas opted in to. `events` came while that was arranged."""

    socket: ClientConnection
    welcome: Welcome
    events: list[Message]


@dataclass
class Dialer:
    addresses: Sequence[Address]
    hello: Hello
    codec: Codec
    heartbeat: float
    patience: float | None
    ssl: SSLContext | None
    needs: str | None = None
    played: set[str] = field(default_factory=set)
    seen: set[str] = field(default_factory=set)
    """The arenas that each connection opts in to, as far as its server has them."""
    claim: Hello | None = None
    """That of a guest who is claiming a name, in case it succeeds and its answer is lost."""
    turn: int = 0
    round_trip: float = 0
    """How long the last `hello` took to answer."""
    retries: Counter[str] = field(default_factory=Counter)
    connection_class: type[ClientConnection] = ClientConnection

    @property
    def address(self) -> Address:
        return self.addresses[self.turn % len(self.addresses)]

    async def dial(self, *, first: bool) -> SignedIn:
        """The first time, a server that is not there is an error. Later it is waited for."""
        began, pause, told = monotonic(), 0.05, False
        while True:
            wait = 0.0
            for _ in self.addresses:
                self.turn += not first  # the one that just failed is tried last
                try:
                    return await self._sign_in(first)
                except Refused as refusal:
                    if refusal.code == "invalid" and self.hello.read_only:  # an older server
                        self._check_features([])
                        self.hello = self.hello.model_copy(update={"read_only": None})
                        return await self.dial(first=first)
                    if refusal.code == "name_changed" and self.claim:
                        self.hello, self.claim = self.claim, None
                        return await self.dial(first=first)
                    if refusal.code == "name_reserved" and not first:
                        raise self._forgotten(refusal) from None
                    if refusal.retry_after is None:
                        raise
                    self.retries[refusal.code] += 1
                    cause, wait = str(refusal), refusal.retry_after
                except _FAILURES as error:
                    cause = unreachable(self.address, _why(error))
                self.turn += first
            spent = monotonic() - began
            if (first and not wait) or (self.patience is not None and spent > self.patience):
                raise ConnectionLost(cause)
            if not told and (wait or spent > 1):
                log.warning("%s Trying again.", cause)
                told = True
            await asyncio.sleep(wait + pause * random.uniform(0.5, 1))
            pause = min(2 * pause, _LONGEST_PAUSE)

    async def claim_name(self, name: str, token: str) -> None:
        """On a connection of its own, so that a refusal leaves the guest as it was."""
        guest = {"guest": self.hello.name, "guest_token": self.hello.token}
        self.claim = build(Hello, **dict(self.hello) | guest | {"name": name, "token": token})
        other = replace(self, hello=self.claim, claim=None)
        socket = (await other.dial(first=False)).socket
        self.hello, self.claim = other.hello, None
        await socket.close()

    async def _sign_in(self, first: bool) -> SignedIn:
        address = self.address
        # With other addresses to try, a server that hangs must not be waited for as long.
        timeout = max(self.heartbeat, 10 if len(self.addresses) == 1 else 2)
        try:
            socket = await connect(
                address.websocket,
                subprotocols=[Subprotocol(self.codec.subprotocol)],
                compression=None,
                proxy=proxy_for(address),
                open_timeout=timeout,
                ping_interval=self.heartbeat,
                ping_timeout=self.heartbeat,
                close_timeout=0.5,
                max_size=2**25,
                logger=_QUIET,
                create_connection=self.connection_class,
                ssl=(self.ssl or True) if address.secure else None,
            )
        except InvalidStatus as error:
            raise _as_refusal(error) from None
        events: list[Message] = []
        try:
            sent = monotonic()
            async with asyncio.timeout(timeout):
                welcome = await self._ask(socket, self.hello, Welcome, events)
            self.round_trip = monotonic() - sent
            self._check_features(welcome.features)
            if first:
                self.check_offered(self.played, welcome.arenas)
            if not self.hello.read_only:
                known = {"name": welcome.player.name, "token": welcome.token or self.hello.token}
                known |= {"guest": None, "guest_token": None}
                self.hello = self.hello.model_copy(update=known)
            welcome = await self._opt_in(socket, welcome, timeout, events)
        except BaseException:
            socket.transport.abort()
            raise
        return SignedIn(socket, welcome, events)

    async def _opt_in(
        self, socket: ClientConnection, welcome: Welcome, patience: float, events: list[Message]
    ) -> Welcome:
        further = set(welcome.arenas).difference(BASE_ARENAS)
        request = OptIn(play=sorted(self.played & further), see=sorted(self.seen & further))
        sent = monotonic()
        while request.play or request.see:
            try:
                async with asyncio.timeout(patience):
                    games = (await self._ask(socket, request, OptedIn, events)).games
                now = welcome.now + int((monotonic() - sent) * 1000)
                return welcome.model_copy(update={"games": games, "now": now})
            except Refused as refusal:
                if refusal.retry_after is None:
                    raise
                self.retries[refusal.code] += 1
                await asyncio.sleep(refusal.retry_after)
        return welcome

    async def _ask(
        self, socket: ClientConnection, request: Request, kind: type[_Reply], events: list[Message]
    ) -> _Reply:
        await socket.send(self.codec.encode(request), text=not self.codec.binary)
        while not isinstance(answer := self.codec.decode_message(await socket.recv()), kind):
            if isinstance(answer, Error):
                raise Refused(answer.code, answer.message, answer.retry_after)
            if answer is not None:
                events.append(answer)
        return answer

    def check_offered(self, arenas: Iterable[str], offered: Sequence[str]) -> None:
        if lacking := sorted(set(arenas).difference(offered)):
            raise Refused(
                "unsupported",
                f"The server at {self.address.page} has no {lacking[0]}, only the "
                f"{' and the '.join(offered)}. It needs a newer voronoi-game.",
            )

    def _check_features(self, features: Sequence[str]) -> None:
        if self.needs and self.needs not in features:
            why = f"The server at {self.address.page} is too old for this: it lacks {self.needs!r}."
            raise Refused("unsupported", why)

    def _forgotten(self, refusal: Refused) -> Refused:
        if self.hello.guest or not (name := self.hello.name or "").startswith("guest-"):
            return refusal
        why = f"There is no guest {name} any more: the server's database has gone back."
        return Refused(refusal.code, why)


def _as_refusal(error: InvalidStatus) -> Exception:
    try:
        body = JSON.load(bytes(error.response.body))
        if error.response.status_code == 429:
            return Refused(str(body["code"]), str(body["message"]), float(body["retry_after"]))
    except (BadMessage, KeyError, TypeError, ValueError):
        pass
    return error


def _why(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return "it does not answer"
    if str(error).startswith("Multiple exceptions"):  # asyncio's list, with one for each address
        failures = re.findall(r"\[Errno (\d+)\] (.*?)(?=, \[Errno |$)", str(error))
        if causes := [_why(OSError(int(number), text)) for number, text in failures]:
            return ", ".join(dict.fromkeys(causes))
    if isinstance(error, OSError) and not isinstance(error, SSLError) and error.strerror:
        # Only asyncio's own text needs replacing: os.strerror misreads the numbers of Windows
        # sockets, and of a failed look-up on macOS.
        is_vague = error.strerror.startswith("Connect call failed")
        return (os.strerror(error.errno or 0) if is_vague else error.strerror).lower().rstrip(".")
    return str(error).rstrip(".") or "the connection was closed"
