"""Server processes, and what the system says that they have used."""

import asyncio
import sys
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress
from http.client import HTTPConnection
from ipaddress import ip_address
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import psutil
from prometheus_client.parser import text_string_to_metric_families

from voronoi_client.loadtest.temporary import SERVER, UNLIMITED, supervised

from .targets import Unmeasurable


class Running(NamedTuple):
    url: str
    process: psutil.Process

    def kib(self) -> float:
        return self.process.memory_info().rss / 1024

    async def metric(self, name: str) -> float:
        families = text_string_to_metric_families(await asyncio.to_thread(self._metrics))
        return sum(s.value for f in families if f.name == f"voronoi_{name}" for s in f.samples)

    def _metrics(self) -> str:
        connection = HTTPConnection(urlsplit(self.url).netloc, timeout=60)
        try:
            connection.request("GET", "/metrics")
            return connection.getresponse().read().decode()
        finally:
            connection.close()


def cpu_seconds(root: psutil.Process) -> float:
    """User and system time, of every thread and of every child, living or not."""
    total = 0.0
    for process in (root, *root.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            used = process.cpu_times()
            total += used.user + used.system + used.children_user + used.children_system
    return total


@asynccontextmanager
async def launch(*command: str) -> AsyncIterator[Running]:
    async with supervised(*command) as server:
        (process,) = psutil.Process(server.supervisor_pid).children()
        for socket in process.net_connections():
            if socket.laddr and not ip_address(socket.laddr.ip).is_loopback:
                raise Unmeasurable(f"{command[-1]} is on {socket.laddr.ip}, not on loopback.")
        yield Running(server.url, process)


def voronoi_server(*flags: str) -> AbstractAsyncContextManager[Running]:
    """With clocks and default durability. Its database is in the system's temporary folder."""
    return launch(*SERVER, *UNLIMITED, *flags)


def relay_server() -> AbstractAsyncContextManager[Running]:
    return launch(sys.executable, "-P", str(Path(__file__).with_name("relay.py")))
