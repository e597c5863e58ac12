import asyncio
from contextlib import ExitStack

import pytest

from tests.support.processes import ServerProcess
from tests.support.services import Redis
from tests.support.stage import Stage
from tests.support.waiting import until


@pytest.fixture
async def two(postgres, redis, caplog):
    """Two nodes in the test's own loop."""
    database = postgres.new_database()
    async with Stage(database) as a, Stage(database) as b:
        await asyncio.gather(a.start(redis=redis.url), b.start(redis=redis.url))
        await until(lambda: a.node.replication.peers and b.node.replication.peers)
        yield a, b
    assert not [record for record in caplog.get_records("call") if record.exc_info]


class Cluster(ExitStack):
    """Nodes in real processes, with a Redis of their own."""

    def __init__(self, postgres):
        super().__init__()
        self.postgres, self.database = postgres, postgres.new_database()
        self.redis = self.enter_context(Redis())
        self.nodes = []

    async def add(self, count, *flags, **options):
        flags = "--redis", self.redis.url, "--no-rate-limits", *flags
        new = [ServerProcess(self.database, *flags, **options) for _ in range(count)]
        await asyncio.gather(*(asyncio.to_thread(self.enter_context, node) for node in new))
        self.nodes += new
        await self.in_touch()
        return new

    async def in_touch(self):
        await until(lambda: all(n.metrics()["peers"] == len(self.nodes) - 1 for n in self.nodes))

    @property
    def urls(self):
        return [node.url for node in self.nodes]


@pytest.fixture
def cluster(postgres):
    with Cluster(postgres) as cluster:
        yield cluster
