"""One process's share of a load test."""

import asyncio
from collections.abc import Awaitable, Callable
from time import monotonic, thread_time

from voronoi_protocol import VoronoiError

from ..online.client import Client
from .audit import Audit
from .connector import Connector
from .plan import Workload
from .slots import Slots
from .stats import Stats
from .timeouts import with_timeout

_LAG_PROBE_SECONDS = 0.02


class LoadGenerator:
    """The runner of one process's workload, which plays its games and then audits them."""

    def __init__(self, workload: Workload) -> None:
        self._workload, self._plan, self.stats = workload, workload.plan, Stats()
        self._connector = Connector(workload, self.stats)
        self._slots = Slots(workload, self._connector, self.stats)
        self.progress, self.stop = self.stats.progress, self._slots.stop

    async def run(self, wait_for_others: Callable[[], Awaitable[object]]) -> Stats:
        """Play the games, audit them, and return the statistics.

        The audit waits for `wait_for_others`, since it would spoil other processes' timings.
        """
        try:
            reader = await self._connector.connect_reader(self._workload.slots.start)
            await self._play()
            await wait_for_others()
            await self._audit(reader)
        finally:
            await self._connector.close()
        return self.stats

    async def _play(self) -> None:
        """Play until the workload or its time is used up, measuring CPU and event loop lag."""
        plan, stats, loop = self._plan, self.stats, asyncio.get_running_loop()
        stats.began, cpu = monotonic(), thread_time()
        lag_probe = asyncio.create_task(self._measure_lag())
        deadline = loop.call_later(plan.duration, self.stop) if plan.duration else None
        limit = (plan.duration or 0) + plan.time_limit
        try:
            async with asyncio.timeout(limit):
                await self._slots.run()
        except TimeoutError:
            stats.add_error("time_limit", f"Play was cut off after {limit:g} s.")
        finally:
            lag_probe.cancel()
            if deadline:
                deadline.cancel()
        stats.ended, stats.cpu = monotonic(), thread_time() - cpu

    async def _measure_lag(self) -> None:
        """Keep sampling how late a timer fires, which is how long a reply would wait unread."""
        while True:
            due = monotonic() + _LAG_PROBE_SECONDS
            await asyncio.sleep(_LAG_PROBE_SECONDS)
            self.stats.loop_lags.append(max(0, monotonic() - due))

    async def _audit(self, reader: Client) -> None:
        """Compare the games with the server's records. One that is not compared is an error."""
        acknowledged, stats = self._slots.play.acknowledged, self.stats
        audit = Audit(reader, self._plan, acknowledged, stats)
        try:
            await with_timeout(self._plan.time_limit, "check", audit.run(self._slots.pairs))
        except VoronoiError as error:
            stats.add_exception(error)
        unchecked = len(acknowledged) - stats.checked
        stats.add_error("unchecked", "A game could not be compared with its record.", unchecked)
