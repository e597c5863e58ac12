"""A person's connection to a server, with its problems shown on the console."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress

from voronoi_protocol import VoronoiError

from ..errors import Mistake
from ..online.addresses import parse_addresses
from ..online.client import Client
from ..online.connecting import connect
from ..online.errors import ConnectionLost
from ..online.tokens import has_token
from .console import Console

_POLL_SECONDS = 0.1
_BEST_EFFORT_SECONDS = 3
_HEARTBEAT_SECONDS = 4  # a person on the clock should soon learn of a dead connection


@asynccontextmanager
async def connected(
    console: Console, server: str, name: str | None, advice: str = "", *, read_only: bool = False
) -> AsyncIterator[Client]:
    """Connect as a person for a `with` block, and show connection problems on the console.

    `advice` is added to the error if no server answers. With `read_only`, no account is made.
    """
    if read_only and name is not None and not has_token(parse_addresses(server), name):
        name = None
    client = connect(server, name, bot=False, heartbeat=_HEARTBEAT_SECONDS, read_only=read_only)
    log, handler = logging.getLogger("voronoi_client"), _ConsoleLogHandler(console, client)
    async with AsyncExitStack() as cleanup:
        log.addHandler(handler)
        cleanup.callback(log.removeHandler, handler)
        slow = asyncio.get_running_loop().call_later(2, console.alert, "Still connecting.")
        try:
            await cleanup.enter_async_context(client)
        except ConnectionLost as error:
            raise Mistake(f"{error} {advice}".rstrip()) from None
        finally:
            slow.cancel()
        console.alert(None)
        cleanup.callback(asyncio.create_task(_report_disconnections(console, client)).cancel)
        yield client


@asynccontextmanager
async def best_effort() -> AsyncIterator[None]:
    """Give a `with` block's requests a few seconds, and ignore a timeout or a `VoronoiError`."""
    with suppress(VoronoiError, TimeoutError):
        async with asyncio.timeout(_BEST_EFFORT_SECONDS):
            yield


class _ConsoleLogHandler(logging.Handler):
    """A logging handler that shows the library's warnings on the console."""

    def __init__(self, console: Console, client: Client) -> None:
        super().__init__(logging.WARNING)
        self._console, self._client = console, client

    def emit(self, record: logging.LogRecord) -> None:
        if self._client.is_connected:
            self._console.say(record.getMessage(), "alarm")
        else:
            self._console.alert(f"Not connected. {record.getMessage()}")


async def _report_disconnections(console: Console, client: Client) -> None:
    """Poll the client, and say on the console when it loses or regains its connection."""
    while True:
        while client.is_connected:
            await asyncio.sleep(_POLL_SECONDS)
        console.alert("Not connected. Trying again.")
        while not client.is_connected:
            await asyncio.sleep(_POLL_SECONDS)
        console.alert(None)
        console.say("Connected again.")
