"""Tuning a process for thousands of sockets: its event loop, descriptors and garbage collection."""

import asyncio
import gc
import sys
from collections.abc import Coroutine
from typing import Any, TypeVar

_T = TypeVar("_T")
_MOST_DESCRIPTORS = 2**31 - 1  # a descriptor is a C int


def run_tuned(work: Coroutine[Any, Any, _T]) -> _T:
    """Run a coroutine as `asyncio.run` does, with the descriptor limit raised and uvloop if any."""
    _raise_descriptor_limit()
    try:
        import uvloop
    except ModuleNotFoundError:
        return asyncio.run(work)
    with asyncio.Runner(loop_factory=uvloop.new_event_loop) as runner:
        return runner.run(work)


def reduce_gc_pauses() -> None:
    """Make garbage collections rare and short, since a full one pauses every game.

    Reference counting frees almost all the garbage of a server or a load test.
    """
    gc.freeze()
    gc.set_threshold(4000, 2, 2000)  # a collection of 4,000 young objects takes a few ms


def _raise_descriptor_limit() -> None:
    """Raise the limit on open files and sockets as far as the system allows. It never falls."""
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
