"""What a process with thousands of sockets needs: a fast loop, descriptors and few pauses."""

import asyncio
import gc
import sys
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any, TypeVar

_T = TypeVar("_T")


def run_tuned(work: Coroutine[Any, Any, _T]) -> _T:
    """`asyncio.run`, on uvloop where it is installed."""
    _allow_many_sockets()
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


def _allow_many_sockets() -> None:
    if sys.platform != "win32":
        import resource

        _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):
            wanted = 10_240 if most == resource.RLIM_INFINITY else most
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
