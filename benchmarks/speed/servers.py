"""Server processes, and what the system says that they have used."""

import asyncio
import os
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

from voronoi_client.loadtest.temporary import LOAD_TEST_FLAGS, SERVER_COMMAND, run_server

from .targets import Unmeasurable

_COLLECTING_ON_SIGNAL = """
import gc, signal
from voronoi_server.__main__ import main
signal.signal(signal.SIGUSR1, lambda *_: gc.collect())
main()
"""


class Running(NamedTuple):
    """A running server's URL and process."""

    url: str
    process: psutil.Process

    def kib(self) -> float:
        """Return the server's resident memory in KiB."""
        return self.process.memory_info().rss / 1024

    async def metric(self, name: str) -> float:
        """Return the sum of a Prometheus metric's samples, over all labels."""
        families = text_string_to_metric_families(await asyncio.to_thread(self._metrics))
        return sum(s.value for f in families if f.name == f"voronoi_{name}" for s in f.samples)

    async def buckets(self, name: str) -> dict[float, float]:
        """Return a Prometheus histogram's count up to each bound."""
        families = text_string_to_metric_families(await asyncio.to_thread(self._metrics))
        samples = (s for f in families for s in f.samples if s.name == f"voronoi_{name}_bucket")
        return {float(sample.labels["le"]): sample.value for sample in samples}

    def _metrics(self) -> str:
        connection = HTTPConnection(urlsplit(self.url).netloc, timeout=60)
        try:
            connection.request("GET", "/metrics")
            return connection.getresponse().read().decode()
        finally:
            connection.close()


def cpu_seconds(root: psutil.Process) -> float:
    """Return the user and system time of a process and its descendants, living or not."""
    total = 0.0
    for process in (root, *root.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            used = process.cpu_times()
            total += used.user + used.system + used.children_user + used.children_system
    return total


@asynccontextmanager
async def launch(*command: str) -> AsyncIterator[Running]:
    """Run a server command in a temporary folder, and check that it listens only on loopback."""
    async with run_server(*command) as (url, pid):
        process = psutil.Process(pid)
        for socket in process.net_connections():
            if socket.laddr and not ip_address(socket.laddr.ip).is_loopback:
                raise Unmeasurable(f"{command[-1]} is on {socket.laddr.ip}, not on loopback.")
        yield Running(url, process)


def voronoi_server(*flags: str) -> AbstractAsyncContextManager[Running]:
    """Launch our server without rate limits, on a temporary database with default durability."""
    return launch(*SERVER_COMMAND, *LOAD_TEST_FLAGS, *flags)


def other_server(python: str, *flags: str) -> AbstractAsyncContextManager[Running]:
    """Launch `voronoi_server` from another Python installation, without rate limits."""
    return launch(os.path.abspath(python), *SERVER_COMMAND[1:], *LOAD_TEST_FLAGS, *flags)


def stored_server(database: Path, python: str, *flags: str) -> AbstractAsyncContextManager[Running]:
    """Launch a server on an existing database, with default limits. SIGUSR1 runs its collector."""
    options = "--port", "0", "--no-house-bots", "--database", str(database), *flags
    return launch(python, "-P", "-c", _COLLECTING_ON_SIGNAL, *options)


def relay_server() -> AbstractAsyncContextManager[Running]:
    """Launch the bare WebSocket relay that the server is compared with."""
    return launch(sys.executable, "-P", str(Path(__file__).with_name("relay.py")))
