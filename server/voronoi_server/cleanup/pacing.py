"""Throttling of clean-up work, so that games can still write to the database."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from time import monotonic

_MIN_PAUSE_SECONDS = 0.005


@asynccontextmanager
async def throttled() -> AsyncIterator[None]:
    """Run a block of database work, and then sleep for twice as long as it took.

    A writer that found SQLite locked only polls, so it needs a long gap to get in.
    """
    began = monotonic()
    yield
    await asyncio.sleep(max(_MIN_PAUSE_SECONDS, 2 * (monotonic() - began)))
