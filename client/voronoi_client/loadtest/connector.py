"""Opening and closing a load test's connections."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from secrets import token_hex

from voronoi_protocol.codecs import MSGPACK
from voronoi_protocol.messages import Hello

from ..online.addresses import parse_addresses
from ..online.client import Client
from ..online.dialer import Dialer
from ..online.errors import ConnectionLost
from .game_tracker import GameTracker
from .plan import Workload
from .raw_connection import RawConnection
from .stats import Stats
from .timeouts import StepTimeout

_CONCURRENCY = 64  # more would overflow a listening socket's backlog
_RETRY_SECONDS = 0.1


class Connector:
    """The owner of one process's connections, which limits how many sign in at once."""

    def __init__(self, workload: Workload, stats: Stats) -> None:
        self._plan, self._servers, self._stats = workload.plan, list(workload.servers), stats
        self._connections: list[RawConnection | Client] = []
        self._semaphore = asyncio.Semaphore(_CONCURRENCY)
        self._timeout: StepTimeout | None = None

    async def connect_reader(self, server_index: int) -> Client:
        """Connect the client that checks the stored games after a load test, with no retry."""
        dialer = self._dialer(server_index, named=False)
        self._connections.append(client := Client(dialer, None))
        await self._sign_in(client.__aenter__, dialer, retry=False)
        return client

    async def connect_tracker(self, server_index: int, *, named: bool = False) -> GameTracker:
        """Sign in one of the load test's players or spectators, retrying while the server is down.

        Once one sign-in has timed out, the others that are queued fail at once.
        """
        async with self._semaphore:
            if self._timeout:
                raise self._timeout
            connection = RawConnection(self._dialer(server_index, named=named))
            self._connections.append(connection)
            await self._sign_in(connection.open, connection.dialer, retry=True)
            return GameTracker(connection)

    async def close(self) -> None:
        """Close every connection, and add their reconnects and retries to the statistics."""
        for each in self._connections:
            self._stats.reconnects += each.reconnects
            self._stats.retries += each.retries
        await asyncio.gather(*(each.close() for each in self._connections))

    def _dialer(self, server_index: int, *, named: bool) -> Dialer:
        """Return the connection settings for a load test client: one server first, then the rest.

        With `named` it has a random name and token, never saved. Otherwise it is a guest.
        """
        first, arena = server_index % len(self._servers), self._plan.rules.arena
        addresses = parse_addresses(self._servers[first:] + self._servers[:first])
        name, token = (f"load-{token_hex(6)}", token_hex(20)) if named else (None, None)
        hello, heartbeat = Hello(name=name, token=token, bot=True), self._plan.heartbeat
        return Dialer(addresses, hello, MSGPACK, heartbeat, None, None, None, {arena}, {arena})

    async def _sign_in(
        self, attempt: Callable[[], Awaitable[object]], dialer: Dialer, *, retry: bool
    ) -> None:
        """Call `attempt` within the plan's timeout, and with `retry` again after each failure."""
        url = dialer.address.page
        cause = f"The server at {url} does not answer."
        with suppress(TimeoutError):
            async with asyncio.timeout(self._plan.timeout):
                while True:
                    try:
                        await attempt()
                        return
                    except ConnectionLost as error:
                        if not retry:
                            raise
                        cause = str(error)
                    await asyncio.sleep(_RETRY_SECONDS)
        if dialer.retries:
            cause = f"The server at {url} keeps refusing: {', '.join(dialer.retries)}."
        self._timeout = StepTimeout("sign_in", self._plan.timeout, cause)
        raise self._timeout
