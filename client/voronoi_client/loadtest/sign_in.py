"""Signing a load test's clients in, and out again."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable
from contextlib import suppress
from secrets import token_hex

from voronoi_protocol.codecs import MSGPACK
from voronoi_protocol.messages import Hello

from ..online.addresses import parse_addresses
from ..online.client import Client
from ..online.dialer import Dialer
from ..online.errors import ConnectionLost
from .follower import Follower
from .link import Link
from .plan import Workload
from .stats import Stats
from .timeouts import Stalled

_AT_ONCE = 64  # more would overflow a listening socket's backlog
_RETRY_SECONDS = 0.1


class SignIn:
    def __init__(self, workload: Workload, stats: Stats) -> None:
        self._plan, self._servers, self._stats = workload.plan, list(workload.servers), stats
        self._links: list[Link] = []
        self._reader: Client | None = None
        self._at_once = asyncio.Semaphore(_AT_ONCE)
        self._stalled: Stalled | None = None

    async def reader(self, node: int) -> Client:
        """A server that is not there at the start is a mistake, and not an outage to wait out."""
        client = self._reader = Client(self._dialer(node, named=False), None)
        await self._open(client.__aenter__, client.url, client.retries, insist=False)
        return client

    async def follower_at(self, node: int, *, named: bool = False) -> Follower:
        """Sign in, waiting for a server that is down. Once one gives up, so do those in line."""
        async with self._at_once:
            if self._stalled:
                raise self._stalled
            link = Link(self._dialer(node, named=named))
            self._links.append(link)
            await self._open(link.open, link.dialer.address.page, link.retries, insist=True)
            return Follower(link)

    async def close(self) -> None:
        everyone: list[Link | Client] = [*self._links, *filter(None, [self._reader])]
        self._links, self._reader = [], None
        for each in everyone:
            self._stats.reconnects += each.reconnects
            self._stats.retries += each.retries
        await asyncio.gather(*(each.close() for each in everyone))

    def _dialer(self, node: int, *, named: bool) -> Dialer:
        """It prefers this node, and falls back on others. Its token is never saved."""
        first, arena = node % len(self._servers), self._plan.rules.arena
        addresses = parse_addresses(self._servers[first:] + self._servers[:first])
        name, token = (f"load-{token_hex(6)}", token_hex(20)) if named else (None, None)
        hello, heartbeat = Hello(name=name, token=token, bot=True), self._plan.heartbeat
        return Dialer(addresses, hello, MSGPACK, heartbeat, None, None, None, {arena}, {arena})

    async def _open(
        self,
        attempt: Callable[[], Awaitable[object]],
        url: str,
        retries: Counter[str],
        insist: bool,
    ) -> None:
        cause = f"The server at {url} does not answer."
        with suppress(TimeoutError):
            async with asyncio.timeout(self._plan.timeout):
                while True:
                    try:
                        await attempt()
                        return
                    except ConnectionLost as error:
                        if not insist:
                            raise
                        cause = str(error)
                    await asyncio.sleep(_RETRY_SECONDS)
        if retries:
            cause = f"The server at {url} keeps refusing: {', '.join(retries)}."
        self._stalled = Stalled("sign_in", self._plan.timeout, cause)
        raise self._stalled
