"""A server on a prepared database, and the ways in which a benchmark loads it."""

import asyncio
from collections import Counter
from itertools import count
from pathlib import Path
from subprocess import DEVNULL, PIPE
from time import monotonic
from urllib.parse import urlsplit

from .cpu_cost import CONNECTING_AT_ONCE, map_concurrently
from .databases import TOKEN
from .player_pairs import PLIES, VoronoiPair
from .prober import BYSTANDER_ADDRESS
from .servers import Running
from .sockets import Message, Socket
from .targets import Unmeasurable

_LIMITED = {"rate_limited", "429"}


class Harness:
    """A server and the connections that a benchmark has open to it.

    Each crowd comes from a loopback address of its own, so no earlier one has used up its limits.
    """

    server: Running

    def __init__(self, database: Path, python: str, scale: float = 1) -> None:
        self._database, self._python, self._scale = database, python, scale
        self._sockets: list[Socket] = []
        self._addresses = (f"127.1.{k // 250}.{k % 250 + 1}" for k in count())

    def scaled(self, number: int, least: int = 2) -> int:
        """Return `number` times the scale, rounded to an even number and at least `least`."""
        return max(least, round(number * self._scale / 2) * 2)

    async def sign_in(self, name: str | None = None, source: str | None = None) -> Socket:
        """Connect as a stored player or else a new guest, from the address `source`."""
        socket = await self.open(source)
        await socket.ask({"type": "hello", **({"name": name, "token": TOKEN} if name else {})})
        return socket

    async def sign_in_with_games(self, name: str) -> tuple[Socket, list[str]]:
        """Connect as a stored player, and return the socket and the ids of their live games."""
        socket = await self.open()
        return socket, (await socket.ask({"type": "hello", "name": name, "token": TOKEN}))["games"]

    async def crowd(self, size: int, name: str | None = None) -> list[Socket]:
        """Open `size` signed-in connections from one new address."""
        source = next(self._addresses)
        return await map_concurrently(
            lambda _: self.sign_in(name, source), range(size), CONNECTING_AT_ONCE
        )

    async def burst(self, sockets: list[Socket], requests: list[Message], *refusals: str) -> str:
        """Send all `requests` in one write on each socket, and return a summary of the replies.

        An error other than a rate limit or one of `refusals` raises `Unmeasurable`.
        """
        outcomes = await asyncio.gather(*(socket.pipeline(requests) for socket in sockets))
        return _summarise(sum(outcomes, Counter[str]()), {"ok", *refusals}, {"cut off"})

    async def get_all(self, paths: list[str], *, wait: float = 0) -> str:
        """Request all the paths at once from one address, and return a summary of the statuses.

        Each reader waits `wait` seconds before it reads.
        """
        source, url = next(self._addresses), urlsplit(self.server.url)

        async def status_of(path: str) -> str:
            reader, writer = await asyncio.open_connection(
                url.hostname, url.port, local_addr=(source, 0)
            )
            try:
                writer.write(f"GET {path} HTTP/1.1\r\nHost: {url.netloc}\r\n\r\n".encode())
                await asyncio.sleep(wait * self._scale)
                status = (await reader.readuntil()).split()[1].decode()
                while await reader.read(2**20):
                    pass
                return status
            finally:
                writer.close()

        return _summarise(Counter(await asyncio.gather(*map(status_of, paths))), {"200"}, set())

    async def run_command(self, *arguments: str) -> None:
        """Run a `voronoi-server` command on the server's database."""
        command = self._python, "-P", "-m", "voronoi_server", *arguments
        child = await asyncio.create_subprocess_exec(
            *command, "--database", self._database, stdout=DEVNULL, stderr=PIPE
        )
        _, stderr = await child.communicate()
        if child.returncode:
            raise Unmeasurable(f"{arguments[0]} failed: {stderr.decode().strip()}")

    async def time_bystanders(self, work: "asyncio.Future[None]") -> str:
        """Have two bystanders play until `work` is done, and describe their slowest move."""
        white, black = [await self.sign_in(source=BYSTANDER_ADDRESS) for _ in range(2)]
        pair, longest, start = VoronoiPair(white, black, 1), 0.0, monotonic()
        while not work.done():
            await pair.pair()
            for _ in range(PLIES):
                began = monotonic()
                await pair.move()
                longest = max(longest, monotonic() - began)
                await asyncio.sleep(0.01)
        await work
        return f"took {monotonic() - start:.0f} s; a move waited {longest * 1000:.0f} ms at most"

    def close(self) -> None:
        """Close all the connections, and leave the server running."""
        while self._sockets:
            self._sockets.pop().close()

    async def open(self, source: str | None = None) -> Socket:
        """Open a connection from `source`, or else from a new address, without signing in."""
        socket = await Socket.open(f"{self.server.url}/ws", source=source or next(self._addresses))
        self._sockets.append(socket)
        return socket


def _summarise(outcomes: Counter[str], wanted: set[str], allowed: set[str]) -> str:
    """Format the counts of outcomes, and raise `Unmeasurable` if any is unexpected.

    At least one must be `wanted`, since a load that was only ever refused has shown nothing.
    """
    text = ", ".join(f"{number} {outcome}" for outcome, number in outcomes.most_common())
    if outcomes.keys() - wanted - allowed - _LIMITED or wanted.isdisjoint(outcomes):
        raise Unmeasurable(f"A load was answered with {text}.")
    return text
