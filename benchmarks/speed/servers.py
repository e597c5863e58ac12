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
    url: str
    process: psutil.Process

    def kib(self) -> float:
        return self.process.memory_info().rss / 1024

    async def metric(self, name: str) -> float:
        families = text_string_to_metric_families(await asyncio.to_thread(self._metrics))
        return sum(s.value for f in families if f.name == f"voronoi_{name}" for s in f.samples)

    async def buckets(self, name: str) -> dict[float, float]:
        """A histogram's count up to each bound."""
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
    """User and system time, of every thread and of every child, living or not."""
    total = 0.0
    for process in (root, *root.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            used = process.cpu_times()
            total += used.user + used.system + used.children_user + used.children_system
    return total


@asynccontextmanager
async def launch(*command: str) -> AsyncIterator[Running]:
    async with run_server(*command) as (url, pid):
        process = psutil.Process(pid)
        for socket in process.net_connections():
            if socket.laddr and not ip_address(socket.laddr.ip).is_loopback:
                raise Unmeasurable(f"{command[-1]} is on {socket.laddr.ip}, not on loopback.")
        yield Running(url, process)


def voronoi_server(*flags: str) -> AbstractAsyncContextManager[Running]:
    """With clocks and default durability. Its database is in the system's temporary folder."""
    return launch(*SERVER_COMMAND, *LOAD_TEST_FLAGS, *flags)


def other_server(python: str, *flags: str) -> AbstractAsyncContextManager[Running]:
    """`voronoi_server`, from another installation."""
    return launch(os.path.abspath(python), *SERVER_COMMAND[1:], *LOAD_TEST_FLAGS, *flags)


def stored_server(database: Path, python: str, *flags: str) -> AbstractAsyncContextManager[Running]:
    """With the default limits. SIGUSR1 has it collect all its garbage."""
    options = "--port", "0", "--no-house-bots", "--database", str(database), *flags
    return launch(python, "-P", "-c", _COLLECTING_ON_SIGNAL, *options)


def relay_server() -> AbstractAsyncContextManager[Running]:
    return launch(sys.executable, "-P", str(Path(__file__).with_name("relay.py")))
