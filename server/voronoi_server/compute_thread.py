"""A background thread for CPU work that would block the event loop."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar, TypeVarTuple

_T = TypeVar("_T")
_Arguments = TypeVarTuple("_Arguments")

# Only one thread: more would finish no sooner, and the loop would wait behind each for the GIL.
_THREAD = ThreadPoolExecutor(1, "compute")


async def compute(work: Callable[[*_Arguments], _T], *arguments: *_Arguments) -> _T:
    """Run a function in the shared background thread, and return its result."""
    return await asyncio.get_running_loop().run_in_executor(_THREAD, work, *arguments)
