"""The main function of a contest's worker process. It forks bots, so it starts no thread."""

import gc
import os
import signal

from ...processes import system
from ...processes.child import Channel


def run_jobs(pool: Channel) -> None:
    """Run each chunk of jobs that the pool sends, and reply with the list of their results."""
    system.adopt_orphans()
    signal.signal(signal.SIGTERM, _kill_descendants_and_exit)
    gc.freeze()  # a fork's collector then leaves the shared pages alone
    try:
        while True:
            results = []
            for job in pool.receive():
                results.append(job())
                system.end_orphans()
            pool.send(results)
    finally:
        system.end_orphans()


def _kill_descendants_and_exit(*_: object) -> None:
    system.end_orphans()
    os._exit(0)
