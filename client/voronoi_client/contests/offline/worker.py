"""A worker process: runs the batches of jobs that come over a connection.

It has no second thread, so it can fork.
"""

import ctypes
import gc
import os
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

_PR_SET_CHILD_SUBREAPER = 36


def serve(descriptor: int) -> None:
    if sys.platform == "linux":  # inherit what a bot leaves behind, even outside its group
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signal.signal(signal.SIGTERM, _quit)
    gc.freeze()  # a fork's collector then leaves the shared pages alone
    connection = Connection(descriptor)
    try:
        with suppress(EOFError, ConnectionError):
            while True:
                results = []
                for job in connection.recv():
                    results.append(job())
                    _end_children()
                connection.send(results)
    finally:
        _end_children()


def _quit(*_: object) -> None:
    _end_children()
    os._exit(0)


def _end_children() -> None:
    """Each one killed hands its own children up, so this reaches every descendant."""
    with suppress(OSError):  # no child is left, or the system does not list them
        while True:
            os.waitpid(-1, os.WNOHANG)
            for child in Path(f"/proc/self/task/{os.getpid()}/children").read_text().split():
                os.kill(int(child), signal.SIGKILL)
                os.waitpid(int(child), 0)
