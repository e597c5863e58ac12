"""A load test that runs for as long as a fault takes."""

import asyncio

from voronoi_client import Rules
from voronoi_client.loadtest import Plan, run

from .waiting import until


class Load:
    """Rounds of rated play, one after another, each checked against the stored records."""

    def __init__(self, urls, **plan):
        usual = {"rules": Rules("circle", 4), "concurrency": 6, "duration": 4, "think": 0.01}
        self._plan = Plan(server=urls, rated=True, seed=1, spectators=1, **usual | plan)
        self.reports, self._done = [], False

    async def __aenter__(self):
        self._task = asyncio.create_task(self._run())
        return self

    async def __aexit__(self, kind, *error):
        self._done = True
        if kind:
            self._task.cancel()
            return
        await self._task
        for report in self.reports:
            assert report.errors == 0, report.examples
            assert report.checked == report.games > 0

    async def _run(self):
        while not self._done:
            self.reports.append(await run(self._plan))

    def total(self, figure):
        return sum(getattr(report, figure) for report in self.reports)

    async def assert_each_pair_is_rated_once(self, node):
        names = [name for report in self.reports for name in report.players]

        def pairs_rated():
            profiles = [node.get(f"/api/players/{name}") for name in names]
            return sum(row["pairs"] for profile in profiles for row in profile["ratings"])

        await until(lambda: pairs_rated() >= self.total("games"))
        assert pairs_rated() == self.total("games")


async def moves_flow(*nodes, count=20):
    """Wait until these nodes have committed so many more moves between them."""

    def total():
        return sum(node.metrics()["moves_total"] for node in nodes)

    before = await asyncio.to_thread(total)

    async def flowed():
        return await asyncio.to_thread(total) >= before + count

    await until(flowed)
