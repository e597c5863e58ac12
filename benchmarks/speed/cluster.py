"""Nodes that share PostgreSQL and Redis, and their CPU per move."""

from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, ExitStack
from functools import partial
from itertools import product
from statistics import median

import psutil
import pytest

from tests.support.services import Postgres, Redis

from .loads import load_on
from .player_pairs import PLIES
from .servers import Running, other_server, voronoi_server
from .targets import Against, Concurrency, Rounds, Unmeasurable, Waves, ratio, verdict

NODE_COUNTS = (1, 2, 4)
MOST_RATIO = 1.5


_Start = Callable[..., AbstractAsyncContextManager[Running]]
_Samples = dict[int, list[list[float]]]


async def cluster(
    against: Against = None, concurrency: Concurrency = 200, waves: Waves = 5, rounds: Rounds = 3
) -> bool:
    """CPU per move of the nodes, PostgreSQL and Redis, for one, two and four nodes."""
    starts: dict[str, _Start] = {"voronoi": voronoi_server}
    if against:
        starts["released"] = partial(other_server, against)
    samples: dict[str, _Samples] = {name: {nodes: [] for nodes in NODE_COUNTS} for name in starts}
    with ExitStack() as stack:
        postgres, redis = start_services(stack)
        services = [psutil.Process(service.process.pid) for service in (postgres, redis)]
        for _, nodes, name in product(range(rounds), NODE_COUNTS, starts):
            flags = "--database", postgres.new_database(), "--redis", redis.url
            servers = [starts[name](*flags) for _ in range(nodes)]
            samples[name][nodes].append(await _measure(servers, services, concurrency, waves))
    print(f"CPU in us for each move of the whole service, with {concurrency} games at once")
    for name, taken in samples.items():
        _print_table(name, taken)
    if against:
        for nodes in NODE_COUNTS:
            own, released = (list(map(sum, samples[name][nodes])) for name in starts)
            print(f"     voronoi / released, in all, on {nodes}: {ratio(own, released):.2f}")
        print(f"     released, 4 nodes / 2: {_growth(samples['released']):.2f}")
    growth = _growth(samples["voronoi"])
    return verdict("a node's CPU per move of its own, 4 nodes / 2", growth, MOST_RATIO)


def _growth(samples: _Samples) -> float:
    """A node takes its share of the moves, so its cost for one of its own is that of all nodes."""
    four, two = ([sum(costs[2:]) for costs in samples[nodes]] for nodes in (4, 2))
    return ratio(four, two)


def _print_table(name: str, samples: _Samples) -> None:
    print(name)
    print(f"{'nodes':>5}{'PostgreSQL':>12}{'Redis':>8}{'all nodes':>11}{'in all':>8}  each node")
    for nodes, taken in samples.items():
        store, bus, *own = map(median, zip(*taken, strict=True))
        total, apart = store + bus + sum(own), " ".join(f"{cost:.0f}" for cost in own)
        print(f"{nodes:5}{store:12.0f}{bus:8.0f}{sum(own):11.0f}{total:8.0f}  {apart}")


def start_services(stack: ExitStack) -> tuple[Postgres, Redis]:
    try:
        return stack.enter_context(Postgres()), stack.enter_context(Redis())
    except pytest.skip.Exception as missing:
        raise Unmeasurable(missing.msg) from None


async def _measure(
    servers: list[AbstractAsyncContextManager[Running]],
    services: list[psutil.Process],
    games: int,
    waves: int,
) -> list[float]:
    async with AsyncExitStack() as stack:
        nodes = [await stack.enter_async_context(server) for server in servers]
        async with load_on([node.url for node in nodes], games) as load:
            processes = *services, *(node.process for node in nodes)
            return (await load.sample(waves * games * PLIES, *processes)).processes
