"""Nodes that share PostgreSQL and Redis, and their CPU per move."""

from contextlib import AsyncExitStack, ExitStack
from statistics import median

import psutil
import pytest

from tests.support.services import Postgres, Redis

from .loads import load_on
from .player_pairs import PLIES
from .servers import voronoi_server
from .targets import Concurrency, Rounds, Unmeasurable, Waves, ratio, verdict

NODE_COUNTS = (1, 2, 4)
MOST_RATIO = 1.5


async def cluster(concurrency: Concurrency = 200, waves: Waves = 5, rounds: Rounds = 3) -> bool:
    """CPU per move of the nodes, PostgreSQL and Redis, for one, two and four nodes."""
    samples: dict[int, list[list[float]]] = {nodes: [] for nodes in NODE_COUNTS}
    with ExitStack() as stack:
        postgres, redis = start_services(stack)
        services = [psutil.Process(service.process.pid) for service in (postgres, redis)]
        for _ in range(rounds):
            for nodes, taken in samples.items():
                flags = "--database", postgres.new_database(), "--redis", redis.url
                taken.append(await _measure(nodes, flags, services, concurrency, waves))
    print(f"CPU in us for each move of the whole service, with {concurrency} games at once")
    print(f"{'nodes':>5}{'PostgreSQL':>12}{'Redis':>8}{'all nodes':>11}{'in all':>8}  each node")
    for nodes, taken in samples.items():
        store, bus, *own = map(median, zip(*taken, strict=True))
        total, apart = store + bus + sum(own), " ".join(f"{cost:.0f}" for cost in own)
        print(f"{nodes:5}{store:12.0f}{bus:8.0f}{sum(own):11.0f}{total:8.0f}  {apart}")
    # A node takes its share of the moves, so its cost for one of its own is that of all the nodes.
    four, two = ([sum(costs[2:]) for costs in samples[nodes]] for nodes in (4, 2))
    return verdict("a node's CPU per move of its own, 4 nodes / 2", ratio(four, two), MOST_RATIO)


def start_services(stack: ExitStack) -> tuple[Postgres, Redis]:
    try:
        return stack.enter_context(Postgres()), stack.enter_context(Redis())
    except pytest.skip.Exception as missing:
        raise Unmeasurable(missing.msg) from None


async def _measure(
    count: int, flags: tuple[str, ...], services: list[psutil.Process], games: int, waves: int
) -> list[float]:
    async with AsyncExitStack() as stack:
        nodes = [await stack.enter_async_context(voronoi_server(*flags)) for _ in range(count)]
        async with load_on([node.url for node in nodes], games) as load:
            processes = *services, *(node.process for node in nodes)
            return (await load.sample(waves * games * PLIES, *processes)).processes
