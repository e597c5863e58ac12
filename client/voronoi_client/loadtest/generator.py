"""One process's share of a load test: play, then check."""

import asyncio
from collections.abc import Awaitable, Callable
from time import monotonic, thread_time

from voronoi_protocol import VoronoiError

from ..online.client import Client
from .audit import Audit
from .plan import Workload
from .sign_in import SignIn
from .slots import Slots
from .stats import Stats
from .timeouts import within

_LAG_PROBE_SECONDS = 0.02


class LoadGenerator:
    def __init__(self, workload: Workload) -> None:
        self._workload, self._plan, self.stats = workload, workload.plan, Stats()
        self._sign_in = SignIn(workload, self.stats)
        self._slots = Slots(workload, self._sign_in, self.stats)
        self.progress, self.stop = self.stats.progress, self._slots.stop

    async def run(self, wait_for_others: Callable[[], Awaitable[object]]) -> Stats:
        """The check waits for the other processes, whose timings it would spoil."""
        try:
            reader = await self._sign_in.reader(self._workload.slots.start)
            await self._play()
            await wait_for_others()
            await self._check(reader)
        finally:
            await self._sign_in.close()
        return self.stats

    async def _play(self) -> None:
        plan, stats, loop = self._plan, self.stats, asyncio.get_running_loop()
        stats.began, cpu = monotonic(), thread_time()
        lag_probe = asyncio.create_task(self._measure_lag())
        deadline = loop.call_later(plan.duration, self.stop) if plan.duration else None
        limit = (plan.duration or 0) + plan.time_limit
        try:
            async with asyncio.timeout(limit):
                await self._slots.run()
        except TimeoutError:
            stats.fault("time_limit", f"Play was cut off after {limit:g} s.")
        finally:
            lag_probe.cancel()
            if deadline:
                deadline.cancel()
        stats.ended, stats.cpu = monotonic(), thread_time() - cpu

    async def _measure_lag(self) -> None:
        """How late a timer fires is how long a reply would lie unread in this process."""
        while True:
            due = monotonic() + _LAG_PROBE_SECONDS
            await asyncio.sleep(_LAG_PROBE_SECONDS)
            self.stats.loop_lags.append(max(0, monotonic() - due))

    async def _check(self, reader: Client) -> None:
        acknowledged, stats = self._slots.play.acknowledged, self.stats
        audit = Audit(reader, self._plan, acknowledged, stats)
        try:
            await within(self._plan.time_limit, "check", audit.run(self._slots.pairs))
        except VoronoiError as error:
            stats.failure(error)
        unchecked = len(acknowledged) - stats.checked
        stats.fault("unchecked", "A game could not be compared with its record.", unchecked)
