"""A server that lasts as long as one load test."""

import asyncio
import os
import re
import sys
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from subprocess import PIPE
from typing import NamedTuple

from voronoi_protocol import VoronoiError

from . import run_until_eof

SERVER = (sys.executable, "-P", "-m", "voronoi_server", "--port", "0")
UNLIMITED = ("--no-rate-limits", "--no-house-bots")

_START_SECONDS = 60


class NoServer(VoronoiError):
    """A temporary server did not start."""


class Supervised(NamedTuple):
    url: str
    supervisor_pid: int


@asynccontextmanager
async def temporary_server() -> AsyncIterator[str]:
    """Yields the address of a new server on loopback, with no rate limits and no house bots."""
    async with supervised(*SERVER, *UNLIMITED) as server:
        yield server.url


@asynccontextmanager
async def supervised(*command: str) -> AsyncIterator[Supervised]:
    """Run a server that prints its URL first. It cannot outlive this process."""
    # The user's settings could point it at their real database, or open it to the network.
    env = {name: value for name, value in os.environ.items() if not name.startswith("VORONOI_")}
    command = (sys.executable, "-I", run_until_eof.__file__, *command)
    with tempfile.TemporaryFile("a+", errors="replace") as log:
        child = await asyncio.create_subprocess_exec(
            *command, stdin=PIPE, stdout=PIPE, stderr=log, env=env, start_new_session=True
        )
        assert child.stdin and child.stdout
        try:
            line = b""
            with suppress(TimeoutError):
                line = await asyncio.wait_for(child.stdout.readline(), _START_SECONDS)
            if not (url := re.search(rb"http://\S+", line)):
                log.seek(0)
                cause = log.read().strip().rpartition("\n")[2].removeprefix("voronoi-server: ")
                raise NoServer(f"Cannot start a temporary server. {cause or 'It does not answer.'}")
            yield Supervised(url[0].decode(), child.pid)
        finally:
            child.stdin.close()
            await child.wait()
