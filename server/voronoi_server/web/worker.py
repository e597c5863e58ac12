"""Work that is too slow for the event loop. One child process does it in turn, so no game waits."""

import asyncio
import logging
import sys
from asyncio.subprocess import PIPE, Process
from collections import OrderedDict
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from hashlib import blake2s

from voronoi_protocol import Refused
from voronoi_protocol.codecs import JSON

from ..errors import StoreError, try_again
from ..tasks import Tasks

log = logging.getLogger(__name__)

MOST_WAITING = 16
"""Of each kind of job, so that no kind can shut another out."""
MOST_SECONDS = 60.0
CACHE_BYTES = 2**24

_Key = tuple[str, bytes]
_Loader = Callable[[], Awaitable[Sequence[object]]]


class Worker:
    """The kinds of job, and their arguments, are those of `jobs.py`. Answers are JSON."""

    def __init__(self, tasks: Tasks) -> None:
        self.process: Process | None = None
        """Started for the first job, and again after a failure."""
        self._tasks = tasks
        self._lock = asyncio.Lock()
        self._waiting: dict[_Key, asyncio.Task[bytes | Refused]] = {}
        self._cache: OrderedDict[_Key, bytes] = OrderedDict()
        self._cached_bytes = 0

    async def close(self) -> None:
        for task in self._waiting.values():
            task.cancel()
        await self._stop()

    async def answer(self, kind: str, *arguments: object) -> bytes:
        async def given() -> Sequence[object]:
            return arguments

        return await self.answer_stored(kind, blake2s(JSON.dump(arguments)).digest(), given)

    async def answer_stored(self, kind: str, digest: bytes, load: _Loader) -> bytes:
        """`digest` stands for the arguments, which are loaded only if the answer is not known."""
        key = kind, digest
        if key in self._cache:
            self._cache.move_to_end(key)
            return self._cache[key]
        if key not in self._waiting:
            if sum(other == kind for other, _ in self._waiting) >= MOST_WAITING:
                raise Refused("rate_limited", f"Too many {kind} requests are waiting just now.", 2)
            self._waiting[key] = self._tasks.spawn(self._settle(key, load))
        outcome = await asyncio.shield(self._waiting[key])
        if isinstance(outcome, Refused):
            raise outcome
        return outcome

    async def _settle(self, key: _Key, load: _Loader) -> bytes | Refused:
        try:
            body = await self._work(key[0], await load())
        except Refused as refusal:
            return refusal
        except StoreError:
            return try_again()
        finally:
            del self._waiting[key]
        self._cached_bytes += len(body)
        self._cache[key] = body
        while self._cached_bytes > CACHE_BYTES:
            self._cached_bytes -= len(self._cache.popitem(last=False)[1])
        return body

    async def _work(self, kind: str, arguments: Sequence[object]) -> bytes:
        async with self._lock:
            try:
                async with asyncio.timeout(MOST_SECONDS):
                    line = await self._ask(JSON.dump([kind, *arguments]))
            except (OSError, EOFError, asyncio.LimitOverrunError) as error:
                log.warning("the worker failed", extra={"job": kind, "cause": repr(error)})
                await self._stop()
                raise Refused("unavailable", f"The {kind} could not be worked out.", 2) from None
        if line.startswith(b"!"):
            raise Refused(*JSON.load(line[1:]))
        return line

    async def _ask(self, job: bytes) -> bytes:
        if self.process is None or self.process.returncode is not None:
            command = sys.executable, "-P", "-m", f"{__package__}.jobs"
            self.process = await asyncio.create_subprocess_exec(
                *command, stdin=PIPE, stdout=PIPE, limit=CACHE_BYTES
            )
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(job + b"\n")
        return await self.process.stdout.readuntil()

    async def _stop(self) -> None:
        process, self.process = self.process, None
        if process and process.stdin:
            process.stdin.close()
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
