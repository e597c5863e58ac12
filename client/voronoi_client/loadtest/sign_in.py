"""Signing a load test's clients in, and out again."""

import asyncio
import secrets
from contextlib import suppress

from ..online.client import Client
from ..online.connecting import connect
from ..online.errors import ConnectionLost
from .plan import Workload
from .stats import Stats
from .timeouts import Stalled

_AT_ONCE = 64  # more would overflow a listening socket's backlog
_RETRY_SECONDS = 0.1


class SignIn:
    def __init__(self, workload: Workload, stats: Stats) -> None:
        self._plan, self._servers, self._stats = workload.plan, list(workload.servers), stats
        self._clients: list[Client] = []
        self._at_once = asyncio.Semaphore(_AT_ONCE)
        self._stalled: Stalled | None = None

    async def first_client(self, node: int) -> Client:
        """A server that is not there at the start is a mistake, and not an outage to wait out."""
        return await self._connect(node, named=False, insist=False)

    async def client_at(self, node: int, *, named: bool = False) -> Client:
        """Sign in, waiting for a server that is down. Once one gives up, so do those in line."""
        async with self._at_once:
            if self._stalled:
                raise self._stalled
            return await self._connect(node, named=named, insist=True)

    async def close(self) -> None:
        clients, self._clients = self._clients, []
        for client in clients:
            self._stats.reconnects += client.reconnects
            self._stats.retries += client.retries
        await asyncio.gather(*(client.close() for client in clients))

    async def _connect(self, node: int, *, named: bool, insist: bool) -> Client:
        """A client that prefers this node, and falls back on others. Its token is never saved."""
        first = node % len(self._servers)
        client = connect(
            self._servers[first:] + self._servers[:first],
            f"load-{secrets.token_hex(6)}" if named else None,
            token=secrets.token_hex(20) if named else None,
            heartbeat=self._plan.heartbeat,
            arenas=self._plan.rules.arena,
        )
        self._clients.append(client)
        cause = f"The server at {client.url} does not answer."
        with suppress(TimeoutError):
            async with asyncio.timeout(self._plan.timeout):
                while True:
                    try:
                        return await client
                    except ConnectionLost as error:
                        if not insist:
                            raise
                        cause = str(error)
                    await asyncio.sleep(_RETRY_SECONDS)
        if client.retries:
            cause = f"The server at {client.url} keeps refusing: {', '.join(client.retries)}."
        self._stalled = Stalled("sign_in", self._plan.timeout, cause)
        raise self._stalled
