"""Worker processes whose results come back in the order of their jobs."""

import math
import os
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from itertools import islice
from multiprocessing.connection import wait
from pathlib import Path
from subprocess import DEVNULL
from typing import Any, TypeVar

from voronoi_protocol.contests.errors import InvalidContest

from ...bots.external.system import Command, ProcessGroup, Streams, connection_pair

T = TypeVar("T")

# A pair between built-in bots takes about a millisecond, which is too little to send by itself.
_BATCH_SECONDS, _LARGEST_BATCH = 0.05, 32
_DEFAULTS = {
    "OMP_NUM_THREADS": "1",  # or numerical libraries start a thread for each core, in each bot
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",  # sets iterate alike in every worker
    "PYTHONIOENCODING": "utf-8:backslashreplace",  # no text makes `print` raise
}
_SERVE = f"import sys; from {__package__}.worker import serve; serve(int(sys.argv[1]))"


def usable_cores() -> int:
    """The cores that this process may use, which in a container is fewer than the machine has."""
    cores = os.cpu_count() or 1
    if sys.platform == "linux":
        cores = len(os.sched_getaffinity(0))
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


class _Worker:
    def __init__(self, group: ProcessGroup) -> None:
        self.connection, theirs = connection_pair()
        with closing(theirs):
            command = Command(
                [sys.executable, "-P", "-u", "-c", _SERVE, str(theirs.fileno())],
                environment=_DEFAULTS | dict(os.environ),
                handles=[theirs.fileno()],
            )
            self.process = group.start(command, Streams(DEVNULL, DEVNULL, None))
        self.batches: deque[list[int]] = deque()
        self.batch_size, self._since = 1, time.monotonic()

    @property
    def has_room(self) -> bool:
        """Quick jobs are queued ahead. A slow one is not, since another worker may free up."""
        return len(self.batches) < (2 if self.batch_size > 1 else 1)

    def send(self, batch: Mapping[int, object]) -> None:
        self.connection.send(list(batch.values()))
        self.batches.append(list(batch))

    def receive(self) -> Iterator[tuple[int, Any]]:
        results, now = self.connection.recv(), time.monotonic()
        fitting = int(len(results) * _BATCH_SECONDS / max(now - self._since, 1e-6))
        self.batch_size = max(1, min(fitting, 2 * len(results), _LARGEST_BATCH))
        self._since = now
        return zip(self.batches.popleft(), results, strict=True)


class Pool:
    """Up to `size` workers, started as needed. They end with this process, even on SIGKILL."""

    def __init__(self, size: int | None = None) -> None:
        if size is not None and not 1 <= size <= 256:
            raise InvalidContest(f"The concurrency is from 1 to 256, not {size}.")
        self._size = size or usable_cores()
        self._group = ProcessGroup(gentle=True)  # which lets a worker end its own children first
        self._workers: dict[object, _Worker] = {}

    def run(self, jobs: Iterable[Callable[[], T]]) -> Iterator[T]:
        """Each job's result. Once this is left unfinished, the pool can only be closed."""
        waiting, done, turn = enumerate(jobs), dict[int, T](), 0
        for worker in self._workers.values():
            worker.batch_size = 1  # or one worker could take all of a short round
        try:
            while busy := self._hand_out(waiting):
                for connection in wait(busy):
                    done.update(self._workers[connection].receive())
                while turn in done:
                    yield done.pop(turn)
                    turn += 1
        except (EOFError, ConnectionError):
            raise InvalidContest("A worker process died, perhaps for lack of memory.") from None

    def close(self) -> None:
        self._group.close()
        for worker in self._workers.values():
            worker.connection.close()
            worker.process.wait()

    def _hand_out(self, waiting: Iterator[tuple[int, object]]) -> list[Any]:
        """Give out jobs while there is room, and return the connections to wait on."""
        while True:
            free = [worker for worker in self._workers.values() if worker.has_room]
            worker = min(free, key=lambda worker: len(worker.batches), default=None)
            may_grow = len(self._workers) < self._size
            if may_grow and worker and worker.batches:
                worker = None
            size = worker.batch_size if worker else int(may_grow)
            if not (batch := dict(islice(waiting, size))):
                return [worker.connection for worker in self._workers.values() if worker.batches]
            if worker is None:
                worker = _Worker(self._group)
                self._workers[worker.connection] = worker
            worker.send(batch)
