"""Waiting for whichever of several things happens first."""

import asyncio
from collections.abc import Awaitable
from typing import TypeVar

_T = TypeVar("_T")


async def first_of(*awaitables: Awaitable[_T]) -> _T:
    """Wait for the first awaitable to finish, cancel the rest, and return or raise its outcome.

    Of several that finish together, the first listed wins.
    """
    tasks = [asyncio.ensure_future(awaitable) for awaitable in awaitables]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    return next(task for task in tasks if task in done).result()
