"""A load test that runs for as long as a fault takes."""

import asyncio

from voronoi_client import Rules
from voronoi_client.loadtest import Plan, run

from .waiting import until


class Load:
    """Rated pairs with spectators. The report checks moves, seeks and ratings against the store."""

    def __init__(self, urls, **plan):
        usual = {"rules": Rules("circle", 4), "concurrency": 6, "duration": 100, "think": 0.02}
        self._plan = Plan(server=urls, rated=True, seed=1, spectators=1, **usual | plan)
        self._stop = asyncio.Event()

    async def __aenter__(self):
        self._task = asyncio.create_task(run(self._plan, stop=self._stop))
        return self

    async def __aexit__(self, kind, *error):
        self._stop.set()
        if kind:
            self._task.cancel()
            return
        self.report = await self._task
        assert self.report.errors == 0, self.report.examples
        assert self.report.checked == self.report.games > 0


async def moves_flow(*nodes, count=20):
    """Wait until these nodes have committed `count` more moves between them."""

    def total():
        return sum(node.metrics()["moves_total"] for node in nodes)

    before = await asyncio.to_thread(total)

    async def flowed():
        return await asyncio.to_thread(total) >= before + count

    await until(flowed)
