"""Opening a WebSocket and signing in, with backoff and failover between addresses."""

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
from .arguments import build
from .errors import ConnectionLost
from .proxies import describe_unreachable, proxy_for

log = logging.getLogger("voronoi_client")

# At debug level `websockets` would log frames, and a frame can hold a token.
_SILENT_LOGGER = logging.Logger("websockets.client", logging.CRITICAL)
_MAX_BACKOFF_SECONDS = 2.0  # well inside the grace that a server gives after an outage
_CONNECTION_ERRORS = (OSError, WebSocketException, BadMessage, EOFError)

_Reply = TypeVar("_Reply", Welcome, OptedIn)


class SignedIn(NamedTuple):
    """A connection that has signed in and opted in to its arenas.

    `welcome` lists the player's games in all those arenas. `events` arrived meanwhile.
    """

    socket: ClientConnection
    welcome: Welcome
    events: list[Message]


@dataclass
class Dialer:
    """The settings with which a client connects and reconnects, and the address in use."""

    addresses: Sequence[Address]
    hello: Hello
    """The request that signs in. It is updated with the name and token that the server gives."""
    codec: Codec
    heartbeat: float
    patience: float | None
    ssl: SSLContext | None
    needs: str | None = None
    """A feature that the server must have."""
    arenas_to_play: set[str] = field(default_factory=set)
    arenas_to_see: set[str] = field(default_factory=set)
    """With `arenas_to_play`, the arenas that each connection opts in to, if its server has them."""
    claim: Hello | None = None
    """The `hello` with which a guest is claiming a name, kept in case its answer is lost."""
    address_index: int = 0
    round_trip_seconds: float = 0
    """The time that the last `hello` took to be answered."""
    retries: Counter[str] = field(default_factory=Counter)
    connection_class: type[ClientConnection] = ClientConnection

    @property
    def address(self) -> Address:
        """The address in use, or being tried."""
        return self.addresses[self.address_index % len(self.addresses)]

    async def dial(self, *, first: bool) -> SignedIn:
        """Connect and sign in, trying each address in order, and retrying with backoff.

        With `first`, raise `ConnectionLost` if no address answers. A reconnection goes on trying
        until `patience` runs out. A refusal that waiting cannot help is raised.
        """
        began, backoff, has_warned = monotonic(), 0.05, False
        while True:
            wait = 0.0
            for _ in self.addresses:
                self.address_index += not first  # the address that was just lost is tried last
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
                        raise self._explain_lost_guest(refusal) from None
                    if refusal.retry_after is None:
                        raise
                    self.retries[refusal.code] += 1
                    cause, wait = str(refusal), refusal.retry_after
                except _CONNECTION_ERRORS as error:
                    cause = describe_unreachable(self.address, _describe_failure(error))
                self.address_index += first
            spent = monotonic() - began
            if (first and not wait) or (self.patience is not None and spent > self.patience):
                raise ConnectionLost(cause)
            if not has_warned and (wait or spent > 1):
                log.warning("%s Trying again.", cause)
                has_warned = True
            await asyncio.sleep(wait + backoff * random.uniform(0.5, 1))
            backoff = min(2 * backoff, _MAX_BACKOFF_SECONDS)

    async def claim_name(self, name: str, token: str) -> None:
        """Claim a name for this guest, and sign in under that name from the next connection on.

        The claim has a connection of its own, so that a refusal leaves the guest as it was.
        """
        guest = {"guest": self.hello.name, "guest_token": self.hello.token}
        self.claim = build(Hello, **dict(self.hello) | guest | {"name": name, "token": token})
        other = replace(self, hello=self.claim, claim=None)
        socket = (await other.dial(first=False)).socket
        self.hello, self.claim = other.hello, None
        await socket.close()

    async def _sign_in(self, first: bool) -> SignedIn:
        """Try once to connect to the current address, sign in and opt in to arenas."""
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
                logger=_SILENT_LOGGER,
                create_connection=self.connection_class,
                ssl=(self.ssl or True) if address.secure else None,
            )
        except InvalidStatus as error:
            raise _as_refusal(error) from None
        events: list[Message] = []
        try:
            sent = monotonic()
            async with asyncio.timeout(timeout):
                welcome = await self._request(socket, self.hello, Welcome, events)
            self.round_trip_seconds = monotonic() - sent
            self._check_features(welcome.features)
            if first:
                self.check_offered(self.arenas_to_play, welcome.arenas)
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
        self, socket: ClientConnection, welcome: Welcome, timeout: float, events: list[Message]
    ) -> Welcome:
        """Enable on a new connection the arenas that the client wants besides circle and line.

        Return `welcome`, updated to list the player's live games in those arenas too.
        """
        extra = set(welcome.arenas).difference(BASE_ARENAS)
        play, see = sorted(self.arenas_to_play & extra), sorted(self.arenas_to_see & extra)
        request = OptIn(play=play, see=see)
        sent = monotonic()
        while request.play or request.see:
            try:
                async with asyncio.timeout(timeout):
                    games = (await self._request(socket, request, OptedIn, events)).games
                now = welcome.now + int((monotonic() - sent) * 1000)
                return welcome.model_copy(update={"games": games, "now": now})
            except Refused as refusal:
                if refusal.retry_after is None:
                    raise
                self.retries[refusal.code] += 1
                await asyncio.sleep(refusal.retry_after)
        return welcome

    async def _request(
        self, socket: ClientConnection, request: Request, kind: type[_Reply], events: list[Message]
    ) -> _Reply:
        """Send a request and return its reply. Events that arrive first are added to `events`."""
        await socket.send(self.codec.encode(request), text=not self.codec.binary)
        while not isinstance(answer := self.codec.decode_message(await socket.recv()), kind):
            if isinstance(answer, Error):
                raise Refused(answer.code, answer.message, answer.retry_after)
            if answer is not None:
                events.append(answer)
        return answer

    def check_offered(self, arenas: Iterable[str], offered: Sequence[str]) -> None:
        """Raise `Refused` if any of `arenas` is not among those that the server offers."""
        if lacking := sorted(set(arenas).difference(offered)):
            raise Refused(
                "unsupported",
                f"The server at {self.address.page} has no {lacking[0]}, only the "
                f"{' and the '.join(offered)}. It needs a newer voronoi-game.",
            )

    def _check_features(self, features: Sequence[str]) -> None:
        """Raise `Refused` if the server lacks the feature that the client needs."""
        if self.needs and self.needs not in features:
            why = f"The server at {self.address.page} is too old for this: it lacks {self.needs!r}."
            raise Refused("unsupported", why)

    def _explain_lost_guest(self, refusal: Refused) -> Refused:
        """Reword a guest's refused sign-in to say that a database restore lost the account.

        The refusal of anybody else is returned unchanged.
        """
        if self.hello.guest or not (name := self.hello.name or "").startswith("guest-"):
            return refusal
        why = f"There is no guest {name} any more: the server's database has gone back."
        return Refused(refusal.code, why)


def _as_refusal(error: InvalidStatus) -> Exception:
    """Convert a handshake's HTTP 429 to `Refused`. Return any other error unchanged."""
    try:
        body = JSON.load(bytes(error.response.body))
        if error.response.status_code == 429:
            return Refused(str(body["code"]), str(body["message"]), float(body["retry_after"]))
    except (BadMessage, KeyError, TypeError, ValueError):
        pass
    return error


def _describe_failure(error: Exception) -> str:
    """Return why a connection failed, as a phrase such as "connection refused"."""
    if isinstance(error, TimeoutError):
        return "it does not answer"
    if str(error).startswith("Multiple exceptions"):  # asyncio's list, with one for each address
        failures = re.findall(r"\[Errno (\d+)\] (.*?)(?=, \[Errno |$)", str(error))
        if causes := [_describe_failure(OSError(int(number), text)) for number, text in failures]:
            return ", ".join(dict.fromkeys(causes))
    if isinstance(error, OSError) and not isinstance(error, SSLError) and error.strerror:
        # Only asyncio's own text needs replacing: os.strerror misreads the numbers of Windows
        # sockets, and of a failed look-up on macOS.
        is_vague = error.strerror.startswith("Connect call failed")
        return (os.strerror(error.errno or 0) if is_vague else error.strerror).lower().rstrip(".")
    return str(error).rstrip(".") or "the connection was closed"
