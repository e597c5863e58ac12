"""What a process with thousands of sockets needs: a fast loop, descriptors and few pauses."""

import asyncio
import gc
import sys
from collections.abc import Coroutine
from typing import Any, TypeVar

_T = TypeVar("_T")
_MOST_DESCRIPTORS = 2**31 - 1  # a descriptor is a C int


def run_tuned(work: Coroutine[Any, Any, _T]) -> _T:
    """`asyncio.run`, on uvloop where it is installed."""
    _raise_descriptor_limit()
    try:
        import uvloop
    except ModuleNotFoundError:
        return asyncio.run(work)
    with asyncio.Runner(loop_factory=uvloop.new_event_loop) as runner:
        return runner.run(work)


def collect_rarely() -> None:
    """Almost all garbage here goes by reference count, and a full collection stops every game."""
    gc.freeze()
    gc.set_threshold(4000, 2, 2000)  # young objects are taken in lots of a few ms each


def _raise_descriptor_limit() -> None:
    if sys.platform != "win32":
        import resource

        granted, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        refused = 1 + (_MOST_DESCRIPTORS if hard == resource.RLIM_INFINITY else hard)
        # macOS reports no hard limit, yet refuses one above `kern.maxfilesperproc`, so bisect.
        while granted != resource.RLIM_INFINITY and refused - granted > 1:
            wanted = (granted + refused) // 2
            try:
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
                granted = wanted
            except (ValueError, OSError):
                refused = wanted
