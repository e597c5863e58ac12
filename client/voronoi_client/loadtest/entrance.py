"""Signing a load test's clients in, and out again."""

import asyncio
import secrets

from ..client import Client
from ..connecting import connect
from ..errors import ConnectionLost
from .patience import Stalled, within
from .plan import Share
from .tally import Tally

_AT_ONCE = 64  # more would overflow a listening socket's backlog
_RETRY_SECONDS = 0.1


class Entrance:
    def __init__(self, share: Share, tally: Tally) -> None:
        self._plan, self._servers, self._tally = share.plan, list(share.servers), tally
        self._clients: list[Client] = []
        self._turnstile = asyncio.Semaphore(_AT_ONCE)
        self._stalled: Stalled | None = None

    def client(self, node: int, *, named: bool = False) -> Client:
        """One that prefers this node, and falls back on the others. Its token is never saved."""
        first = node % len(self._servers)
        client = connect(
            self._servers[first:] + self._servers[:first],
            f"load-{secrets.token_hex(6)}" if named else None,
            token=secrets.token_hex(20) if named else None,
            heartbeat=self._plan.heartbeat,
        )
        self._clients.append(client)
        return client

    async def admit(self, node: int, *, named: bool = False) -> Client:
        """Sign in, waiting for a server that is down. Once one gives up, so do those in line."""
        async with self._turnstile:
            if self._stalled:
                raise self._stalled
            try:
                client = self.client(node, named=named)
                return await within(self._plan.timeout, "sign_in", _insist(client))
            except Stalled as stalled:
                self._stalled = stalled
                raise

    async def close(self) -> None:
        clients, self._clients = self._clients, []
        for client in clients:
            self._tally.reconnects += client.reconnects
            self._tally.retries += client.retries
        await asyncio.gather(*(client.close() for client in clients))


async def _insist(client: Client) -> Client:
    while True:
        try:
            return await client
        except ConnectionLost:
            await asyncio.sleep(_RETRY_SECONDS)
