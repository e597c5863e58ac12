"""Running work that is too slow for the event loop in a child process, so that no game waits."""

import asyncio
import logging
from collections import OrderedDict
from collections.abc import Awaitable, Callable, Sequence
from hashlib import blake2s

from voronoi_client.processes.async_child import AsyncChildProcess
from voronoi_client.processes.child import Disconnected
from voronoi_protocol import Refused
from voronoi_protocol.codecs import JSON

from ..errors import StoreError, unavailable_refusal
from ..tasks import Tasks

log = logging.getLogger(__name__)

MAX_QUEUED_JOBS = 16
"""The limit on queued jobs of each kind, so that no kind can shut another out."""
JOB_TIMEOUT_SECONDS = 60.0
CACHE_BYTES = 2**24

_Key = tuple[str, bytes]
_Loader = Callable[[], Awaitable[Sequence[object]]]


class AnalysisWorker:
    """A queue of the jobs in `jobs.py`, run one at a time, with a cache of their answers.

    Requests for the same job share one computation.
    """

    def __init__(self, tasks: Tasks) -> None:
        self.process: AsyncChildProcess | None = None
        """The worker process. It is started for the first job, and again after a failure."""
        self._tasks = tasks
        self._lock = asyncio.Lock()
        self._queued: dict[_Key, asyncio.Task[bytes | Refused]] = {}
        self._cache: OrderedDict[_Key, bytes] = OrderedDict()
        self._cached_bytes = 0

    async def close(self) -> None:
        """Cancel the queued jobs, and kill the worker process."""
        for task in self._queued.values():
            task.cancel()
        await self._stop_process()

    async def answer(self, kind: str, *arguments: object) -> bytes:
        """Return the HTTP response body for a slow job, such as a game's review or picture.

        It comes from the cache, or else from the worker process. Raises `Refused` on failure.
        """

        async def load_arguments() -> Sequence[object]:
            return arguments

        digest = blake2s(JSON.dump(arguments)).digest()
        return await self.answer_lazily(kind, digest, load_arguments)

    async def answer_lazily(self, kind: str, digest: bytes, load: _Loader) -> bytes:
        """Return a job's response body, calling `load` for its arguments only on a cache miss.

        `digest` identifies those arguments. Raise `Refused` if the job fails or the queue is full.
        """
        key = kind, digest
        if key in self._cache:
            self._cache.move_to_end(key)
            return self._cache[key]
        if key not in self._queued:
            if sum(other == kind for other, _ in self._queued) >= MAX_QUEUED_JOBS:
                raise Refused("rate_limited", f"Too many {kind} requests are waiting just now.", 2)
            self._queued[key] = self._tasks.spawn(self._compute_and_cache(key, load))
        outcome = await asyncio.shield(self._queued[key])
        if isinstance(outcome, Refused):
            raise outcome
        return outcome

    async def _compute_and_cache(self, key: _Key, load: _Loader) -> bytes | Refused:
        """Load a job's arguments, run it, and cache and return its answer, or return a refusal."""
        try:
            outcome = await self._run_job(key[0], await load())
        except Refused as refusal:
            return refusal
        except StoreError:
            return unavailable_refusal()
        finally:
            del self._queued[key]
        if isinstance(outcome, bytes):
            self._cached_bytes += len(outcome)
            self._cache[key] = outcome
            while self._cached_bytes > CACHE_BYTES:
                self._cached_bytes -= len(self._cache.popitem(last=False)[1])
        return outcome

    async def _run_job(self, kind: str, arguments: Sequence[object]) -> bytes | Refused:
        """Run one job in the worker process, once it is free. Kill a worker that fails or hangs."""
        async with self._lock:
            try:
                if self.process is None or self.process.poll() is not None:
                    await self._stop_process()
                    self.process = AsyncChildProcess(f"{__package__}.jobs:run_jobs")
                self.process.send((kind, arguments))
                async with asyncio.timeout(JOB_TIMEOUT_SECONDS):
                    outcome: bytes | Refused = await self.process.receive()
            except (OSError, RuntimeError, Disconnected) as error:  # OSError includes the timeout
                log.warning("the worker failed", extra={"job": kind, "cause": repr(error)})
                await self._stop_process()
                return Refused("unavailable", f"The {kind} could not be worked out.", 2)
        return outcome

    async def _stop_process(self) -> None:
        process, self.process = self.process, None
        if process:
            await process.close()
