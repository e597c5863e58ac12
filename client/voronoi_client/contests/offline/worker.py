"""A worker process: runs the batches of jobs that come over a connection.

Where it can fork, it has no second thread.
"""

import gc
import os
import signal
from contextlib import suppress

from ...bots.external.system import adopt_orphans, end_orphans, inherited_connection


def serve(handle: int) -> None:
    adopt_orphans()
    signal.signal(signal.SIGTERM, _quit)
    gc.freeze()  # a fork's collector then leaves the shared pages alone
    connection = inherited_connection(handle)
    try:
        with suppress(EOFError, ConnectionError):
            while True:
                results = []
                for job in connection.recv():
                    results.append(job())
                    end_orphans()
                connection.send(results)
    finally:
        end_orphans()


def _quit(*_: object) -> None:
    end_orphans()
    os._exit(0)
