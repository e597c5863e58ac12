"""Waiting for a condition, which tests do instead of sleeping."""

import asyncio
import inspect
import time


async def until(condition, seconds=30):
    """The first true value of `condition()`, which may be async."""
    deadline = time.monotonic() + seconds
    while True:
        value = condition()
        if inspect.isawaitable(value):
            value = await value
        if value:
            return value
        assert time.monotonic() < deadline, f"never true: {inspect.getsource(condition).strip()}"
        await asyncio.sleep(0.01)
