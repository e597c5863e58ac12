"""Reaching a server and signing in, at one address after another."""

import asyncio
import logging
import os
import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from ssl import SSLContext, SSLError
from time import monotonic

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import InvalidStatus, WebSocketException
from websockets.typing import Subprotocol

from voronoi_protocol import BadMessage, Refused
from voronoi_protocol.codecs import JSON, Codec
from voronoi_protocol.messages import Error, Hello, Welcome

from .addresses import Address
from .errors import ConnectionLost
from .proxies import proxy_for, unreachable

log = logging.getLogger("voronoi_client")

# At debug level the library would log frames, and a frame can hold a token.
_QUIET = logging.Logger("websockets.client", logging.CRITICAL)
_LONGEST_PAUSE = 2.0  # well inside the grace that a server gives after an outage
_FAILURES = (OSError, WebSocketException, BadMessage, EOFError)


@dataclass
class Dialer:
    addresses: Sequence[Address]
    hello: Hello
    codec: Codec
    heartbeat: float
    patience: float | None
    ssl: SSLContext | None
    needs: str | None = None
    turn: int = 0
    round_trip: float = 0
    """How long the last `hello` took to answer."""
    retries: Counter[str] = field(default_factory=Counter)

    @property
    def address(self) -> Address:
        return self.addresses[self.turn % len(self.addresses)]

    async def dial(self, *, first: bool) -> tuple[ClientConnection, Welcome]:
        """The first time, a server that is not there is an error. Later it is waited for."""
        began, pause, told = monotonic(), 0.05, False
        while True:
            wait = 0.0
            for _ in self.addresses:
                self.turn += not first  # the one that just failed is tried last
                try:
                    return await self._sign_in()
                except Refused as refusal:
                    if refusal.code == "invalid" and self.hello.read_only:  # an older server
                        self._check_features([])
                        self.hello = self.hello.model_copy(update={"read_only": None})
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

    async def _sign_in(self) -> tuple[ClientConnection, Welcome]:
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
                ssl=(self.ssl or True) if address.secure else None,
            )
        except InvalidStatus as error:
            raise _as_refusal(error) from None
        try:
            sent = monotonic()
            async with asyncio.timeout(timeout):
                await socket.send(self.codec.encode(self.hello), text=not self.codec.binary)
                while not isinstance(
                    answer := self.codec.decode_message(await socket.recv()), Welcome | Error
                ):
                    pass
            if isinstance(answer, Error):
                raise Refused(answer.code, answer.message, answer.retry_after)
            self._check_features(answer.features)
        except BaseException:
            socket.transport.abort()
            raise
        self.round_trip = monotonic() - sent
        if not self.hello.read_only:
            known = {"name": answer.player.name, "token": answer.token or self.hello.token}
            self.hello = self.hello.model_copy(update=known)
        return socket, answer

    def _check_features(self, features: Sequence[str]) -> None:
        if self.needs and self.needs not in features:
            why = f"The server at {self.address.page} is too old for this: it lacks {self.needs!r}."
            raise Refused("unsupported", why)

    def _forgotten(self, refusal: Refused) -> Refused:
        if not (name := self.hello.name or "").startswith("guest-"):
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
    if isinstance(error, OSError) and not isinstance(error, SSLError) and error.strerror:
        # Only asyncio's own text needs replacing: os.strerror misreads the numbers of Windows
        # sockets, and of a failed look-up on macOS.
        is_vague = error.strerror.startswith("Connect call failed")
        return (os.strerror(error.errno or 0) if is_vague else error.strerror).lower().rstrip(".")
    return str(error).rstrip(".") or "the connection was closed"
