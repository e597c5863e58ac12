"""Sharing the store with the games."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from time import monotonic

_LEAST_SECONDS = 0.005


@asynccontextmanager
async def step() -> AsyncIterator[None]:
    """Rest afterwards for twice as long, since a writer that found SQLite locked only polls."""
    began = monotonic()
    yield
    await asyncio.sleep(max(_LEAST_SECONDS, 2 * (monotonic() - began)))
