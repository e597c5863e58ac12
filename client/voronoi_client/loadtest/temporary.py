"""A temporary server, which lasts as long as one load test."""

import asyncio
import os
import re
import sys
import tempfile
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, suppress
from subprocess import DEVNULL

from voronoi_protocol import VoronoiError

from ..processes import system
from ..processes.interface import Command, Streams
from ..processes.temporary_folder import temporary_folder

SERVER_COMMAND = (sys.executable, "-P", "-m", "voronoi_server", "--port", "0")
LOAD_TEST_FLAGS = ("--no-rate-limits", "--no-house-bots")

_START_SECONDS = 60


class NoServer(VoronoiError):
    """A temporary server did not start."""


@asynccontextmanager
async def temporary_server() -> AsyncIterator[str]:
    """Start a server on loopback, with no rate limits and no house bots, and yield its URL."""
    async with run_server(*SERVER_COMMAND, *LOAD_TEST_FLAGS) as (url, _):
        yield url


@asynccontextmanager
async def run_server(*words: str) -> AsyncIterator[tuple[str, int]]:
    """Run a server command in a temporary folder, and yield the URL that it prints and its pid.

    Neither the server nor the folder outlives this process.
    """
    # The user's settings could point it at their real database, or open it to the network.
    env = {name: value for name, value in os.environ.items() if not name.startswith("VORONOI_")}
    stack = ExitStack()
    try:
        command = Command(words, stack.enter_context(temporary_folder()), environment=env)
        log = stack.enter_context(tempfile.TemporaryFile("a+", errors="replace"))  # noqa: SIM115
        ours, theirs = os.pipe()
        output = stack.enter_context(open(ours, "rb"))  # noqa: SIM115
        with open(theirs, "wb"):
            # The stack unwinds in reverse, so the server is killed before it is waited for.
            reaping, group = stack.enter_context(ExitStack()), system.ProcessGroup()
            stack.callback(group.close)
            server = group.start(command, Streams(DEVNULL, theirs, log.fileno()))
            reaping.callback(server.wait)
        line = b""
        with suppress(TimeoutError):
            line = await asyncio.wait_for(asyncio.to_thread(output.readline), _START_SECONDS)
        if not (url := re.search(rb"http://\S+", line)):
            log.seek(0)
            cause = log.read().strip().rpartition("\n")[2].removeprefix("voronoi-server: ")
            raise NoServer(f"Cannot start a temporary server. {cause or 'It does not answer.'}")
        yield url[0].decode(), server.pid
    finally:
        await asyncio.to_thread(stack.close)
