"""Reviews of finished games. One child process works them out in turn, so no game waits."""

import asyncio
import logging
import sys
from asyncio.subprocess import PIPE, Process
from collections import OrderedDict
from contextlib import suppress

from voronoi_protocol import Refused
from voronoi_protocol.codecs import JSON

from ..api.router import Router
from ..errors import StoreError, try_again
from ..net.http import HttpRequest, HttpResponse
from ..storage import games
from ..storage.database import Database
from ..tasks import Tasks

log = logging.getLogger(__name__)

MOST_WAITING = 16
MOST_SECONDS = 60.0
CACHE_BYTES = 2**24


class Reviews:
    def __init__(self, db: Database, tasks: Tasks, router: Router) -> None:
        self.worker: Process | None = None
        """Started for the first review, and again after a failure."""
        self._db, self._tasks = db, tasks
        self._lock = asyncio.Lock()
        self._waiting: dict[str, asyncio.Task[bytes | Refused]] = {}
        self._cache: OrderedDict[bytes, bytes] = OrderedDict()
        """By the game's last event, which pruning removes and a restore may change."""
        self._cached_bytes = 0
        router.add("/api/games/{id}/review", self._answer)

    async def close(self) -> None:
        for task in self._waiting.values():
            task.cancel()
        await self._stop_worker()

    async def _answer(self, query: HttpRequest, id: str) -> HttpResponse:
        end = await games.last_digest(self._db, id)
        if end in self._cache:
            self._cache.move_to_end(end)
            return HttpResponse(self._cache[end])
        if id not in self._waiting:
            if len(self._waiting) >= MOST_WAITING:
                raise Refused("rate_limited", "Too many reviews are waiting just now.", 2)
            self._waiting[id] = self._tasks.spawn(self._settle(id, end))
        outcome = await asyncio.shield(self._waiting[id])
        if isinstance(outcome, Refused):
            raise outcome
        return HttpResponse(outcome)

    async def _settle(self, id: str, end: bytes) -> bytes | Refused:
        try:
            body = await self._review(id)
        except Refused as refusal:
            return refusal
        except StoreError:
            return try_again()
        finally:
            del self._waiting[id]
        if end:
            self._cached_bytes += len(body) - len(self._cache.get(end, b""))
            self._cache[end] = body
        while self._cached_bytes > CACHE_BYTES:
            self._cached_bytes -= len(self._cache.popitem(last=False)[1])
        return body

    async def _review(self, id: str) -> bytes:
        game = await games.read_log(self._db, id)
        if game.ended is None:
            raise Refused("game_not_over", "A game is reviewed only once it is over.")
        async with self._lock:
            try:
                async with asyncio.timeout(MOST_SECONDS):
                    return await self._ask(JSON.dump(game.to_dict()))
            except (OSError, EOFError, asyncio.LimitOverrunError) as error:
                log.warning("a review failed", extra={"game": id, "cause": repr(error)})
                await self._stop_worker()
                raise Refused("unavailable", "The review could not be worked out.", 2) from None

    async def _ask(self, record: bytes) -> bytes:
        if self.worker is None or self.worker.returncode is not None:
            command = sys.executable, "-P", "-m", f"{__package__}.reviewer"
            self.worker = await asyncio.create_subprocess_exec(
                *command, stdin=PIPE, stdout=PIPE, limit=CACHE_BYTES
            )
        assert self.worker.stdin and self.worker.stdout
        self.worker.stdin.write(record + b"\n")
        return await self.worker.stdout.readuntil()

    async def _stop_worker(self) -> None:
        worker, self.worker = self.worker, None
        if worker and worker.stdin:
            worker.stdin.close()
            with suppress(ProcessLookupError):
                worker.kill()
            await worker.wait()
