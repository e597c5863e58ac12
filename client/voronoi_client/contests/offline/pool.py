"""A pool of worker processes that returns results in the order of their jobs."""

import gc
import math
import os
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, TypeVar

from voronoi_protocol.contests import InvalidContest

from ...processes import system
from ...processes.child import Channel, ChildProcess, Disconnected

T = TypeVar("T")

# A pair between built-in bots takes about a millisecond, which is too little to send by itself.
_CHUNK_SECONDS, _MAX_CHUNK_SIZE = 0.05, 32
_DEFAULT_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",  # or numerical libraries start a thread for each core, in each bot
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",  # sets iterate alike in every worker
    "PYTHONIOENCODING": "utf-8:backslashreplace",  # no text makes `print` raise
}


def usable_cores() -> int:
    """Return how many cores this process may use, allowing for a container's CPU quota."""
    cores = os.cpu_count() or 1
    if sys.platform == "linux":
        cores = len(os.sched_getaffinity(0))
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


class _Worker:
    """One worker process, and the indexes of the jobs in each chunk that it has yet to answer."""

    def __init__(self) -> None:
        self.child = ChildProcess(
            f"{__name__}:run_jobs",
            environment=_DEFAULT_ENVIRONMENT | dict(os.environ),
            stop_with="SIGTERM",  # which lets a worker kill its own children first
        )
        self.chunks: deque[list[int]] = deque()
        self.chunk_size, self._last_reply_at = 1, time.monotonic()

    @property
    def has_room(self) -> bool:
        """Whether the worker may be sent another chunk of jobs.

        Quick jobs are queued ahead. A slow one is not, since another worker may be free sooner.
        """
        return len(self.chunks) < (2 if self.chunk_size > 1 else 1)

    def send(self, chunk: Mapping[int, object]) -> None:
        """Send the worker a chunk of jobs, keyed by their indexes."""
        self.child.send(list(chunk.values()))
        self.chunks.append(list(chunk))

    def receive(self) -> Iterator[tuple[int, Any]]:
        """Wait for the worker's oldest chunk of jobs, and return its (job index, result) pairs.

        The time that it took sets how many jobs go into the next chunk.
        """
        results, now = self.child.receive(), time.monotonic()
        fitting = int(len(results) * _CHUNK_SECONDS / max(now - self._last_reply_at, 1e-6))
        self.chunk_size = max(1, min(fitting, 2 * len(results), _MAX_CHUNK_SIZE))
        self._last_reply_at = now
        return zip(self.chunks.popleft(), results, strict=True)


class Pool:
    """Up to `size` workers, started as needed. They end with this process, even on SIGKILL."""

    def __init__(self, size: int | None = None) -> None:
        if size is not None and not 1 <= size <= 256:
            raise InvalidContest(f"The concurrency is from 1 to 256, not {size}.")
        self._size = size or usable_cores()
        self._workers: dict[Any, _Worker] = {}

    def run(self, jobs: Iterable[Callable[[], T]]) -> Iterator[T]:
        """Run jobs in the workers, and yield their results in the jobs' order.

        If the iterator is abandoned, the pool can only be closed.
        """
        unsent, done, next_index = enumerate(jobs), dict[int, T](), 0
        for worker in self._workers.values():
            worker.chunk_size = 1  # or one worker could take all of a short round
        try:
            while busy := self._dispatch_jobs(unsent):
                for connection in wait(busy):
                    done.update(self._workers[connection].receive())
                while next_index in done:
                    yield done.pop(next_index)
                    next_index += 1
        except Disconnected:
            raise InvalidContest("A worker process died, perhaps for lack of memory.") from None

    def close(self) -> None:
        """Stop the workers, even in mid-job, and wait for them to exit."""
        for worker in self._workers.values():
            worker.child.group.interrupt()  # so that they exit side by side
        for worker in self._workers.values():
            worker.child.close()

    def _dispatch_jobs(self, unsent: Iterator[tuple[int, object]]) -> list[Any]:
        """Send `unsent` jobs to workers that have room, starting more up to the pool's size.

        Return the connections of the workers that have jobs outstanding.
        """
        while True:
            free = [worker for worker in self._workers.values() if worker.has_room]
            worker = min(free, key=lambda worker: len(worker.chunks), default=None)
            may_grow = len(self._workers) < self._size
            if may_grow and worker and worker.chunks:
                worker = None
            size = worker.chunk_size if worker else int(may_grow)
            if not (chunk := dict(islice(unsent, size))):
                return [connection for connection, each in self._workers.items() if each.chunks]
            if worker is None:
                worker = _Worker()
                self._workers[worker.child.connection] = worker
            worker.send(chunk)


def run_jobs(pool: Channel) -> None:
    """Run each chunk of jobs that the pool sends, and reply with the list of their results.

    This is a worker's main function. A worker forks bots, so it starts no thread.
    """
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
