"""A server on a seeded store, and the ways in which a benchmark leans on it."""

import asyncio
from collections import Counter
from itertools import count
from pathlib import Path
from subprocess import DEVNULL, PIPE
from time import monotonic
from urllib.parse import urlsplit

from .cpu_cost import CONNECTING_AT_ONCE, each
from .player_pairs import PLIES, RefereedPair
from .prober import BYSTANDER
from .servers import Running
from .sockets import Data, Socket
from .stores import TOKEN
from .targets import Unmeasurable

_LIMITED = {"rate_limited", "429"}


class Scene:
    """Each crowd comes from a loopback address of its own, so it starts with a full allowance."""

    server: Running

    def __init__(self, database: Path, python: str, scale: float = 1) -> None:
        self._database, self._python, self._scale = database, python, scale
        self._sockets: list[Socket] = []
        self._addresses = (f"127.1.{k // 250}.{k % 250 + 1}" for k in count())

    def scaled(self, number: int, least: int = 2) -> int:
        """An even number."""
        return max(least, round(number * self._scale / 2) * 2)

    async def sign_in(self, name: str | None = None, source: str | None = None) -> Socket:
        socket = await self.open(source)
        await socket.ask({"type": "hello", **({"name": name, "token": TOKEN} if name else {})})
        return socket

    async def take_seat(self, name: str) -> tuple[Socket, list[str]]:
        """With the games that the player is in already."""
        socket = await self.open()
        return socket, (await socket.ask({"type": "hello", "name": name, "token": TOKEN}))["games"]

    async def crowd(self, size: int, name: str | None = None) -> list[Socket]:
        source = next(self._addresses)
        return await each(lambda _: self.sign_in(name, source), range(size), CONNECTING_AT_ONCE)

    async def burst(self, sockets: list[Socket], requests: list[Data], *refusals: str) -> str:
        """Each sends all of these in one write. It may be refused for the rate, or as named."""
        outcomes = await asyncio.gather(*(socket.pipeline(requests) for socket in sockets))
        return _tally(sum(outcomes, Counter[str]()), {"ok", *refusals}, {"cut off"})

    async def get(self, paths: list[str], *, wait: float = 0) -> str:
        """All at once, from one address, by readers who `wait` before they read."""
        source, url = next(self._addresses), urlsplit(self.server.url)

        async def get(path: str) -> str:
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

        return _tally(Counter(await asyncio.gather(*map(get, paths))), {"200"}, set())

    async def operate(self, *arguments: str) -> None:
        command = self._python, "-P", "-m", "voronoi_server", *arguments
        child = await asyncio.create_subprocess_exec(
            *command, "--database", self._database, stdout=DEVNULL, stderr=PIPE
        )
        _, complaint = await child.communicate()
        if child.returncode:
            raise Unmeasurable(f"{arguments[0]} failed: {complaint.decode().strip()}")

    async def beside_play(self, work: "asyncio.Future[None]") -> str:
        """Two bystanders play until the work is done."""
        white, black = [await self.sign_in(source=BYSTANDER) for _ in range(2)]
        pair, longest, start = RefereedPair(white, black, 1), 0.0, monotonic()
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
        while self._sockets:
            self._sockets.pop().close()

    async def open(self, source: str | None = None) -> Socket:
        socket = await Socket.open(f"{self.server.url}/ws", source=source or next(self._addresses))
        self._sockets.append(socket)
        return socket


def _tally(outcomes: Counter[str], wanted: set[str], allowed: set[str]) -> str:
    """A load that was only ever refused has shown nothing."""
    text = ", ".join(f"{number} {outcome}" for outcome, number in outcomes.most_common())
    if outcomes.keys() - wanted - allowed - _LIMITED or wanted.isdisjoint(outcomes):
        raise Unmeasurable(f"A load was answered with {text}.")
    return text
