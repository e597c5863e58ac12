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
from .targets import Against, Concurrency, Rounds, Unmeasurable, Waves, check_target, median_ratio

NODE_COUNTS = (1, 2, 4)
MOST_RATIO = 1.5


_ServerStarter = Callable[..., AbstractAsyncContextManager[Running]]
_Samples = dict[int, list[list[float]]]


async def cluster(
    against: Against = None, concurrency: Concurrency = 200, waves: Waves = 5, rounds: Rounds = 3
) -> bool:
    """Measure the CPU per move of the nodes, PostgreSQL and Redis, for 1, 2 and 4 nodes."""
    starts: dict[str, _ServerStarter] = {"voronoi": voronoi_server}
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
    for name, rounds_taken in samples.items():
        _print_table(name, rounds_taken)
    if against:
        for nodes in NODE_COUNTS:
            own, released = (list(map(sum, samples[name][nodes])) for name in starts)
            print(f"     voronoi / released, in all, on {nodes}: {median_ratio(own, released):.2f}")
        print(
            f"     released, 4 nodes / 2: {_cost_from_two_nodes_to_four(samples['released']):.2f}"
        )
    growth = _cost_from_two_nodes_to_four(samples["voronoi"])
    return check_target("a node's CPU per move of its own, 4 nodes / 2", growth, MOST_RATIO)


def _cost_from_two_nodes_to_four(samples: _Samples) -> float:
    """Return how many times more CPU a node takes for a move of its own with 4 nodes than with 2.

    A node takes its share of the moves, so its cost for one of its own is that of all nodes.
    """
    four, two = ([sum(costs[2:]) for costs in samples[nodes]] for nodes in (4, 2))
    return median_ratio(four, two)


def _print_table(name: str, samples: _Samples) -> None:
    """Print each process's median CPU per move, with a row for each number of nodes."""
    print(name)
    print(f"{'nodes':>5}{'PostgreSQL':>12}{'Redis':>8}{'all nodes':>11}{'in all':>8}  each node")
    for nodes, rounds_taken in samples.items():
        postgres, redis, *own = map(median, zip(*rounds_taken, strict=True))
        total, per_node = postgres + redis + sum(own), " ".join(f"{cost:.0f}" for cost in own)
        print(f"{nodes:5}{postgres:12.0f}{redis:8.0f}{sum(own):11.0f}{total:8.0f}  {per_node}")


def start_services(stack: ExitStack) -> tuple[Postgres, Redis]:
    """Start a private PostgreSQL and Redis, which stop when `stack` closes."""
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
    """Start the nodes, and return the microseconds of CPU per move of each service and node."""
    async with AsyncExitStack() as stack:
        nodes = [await stack.enter_async_context(server) for server in servers]
        async with load_on([node.url for node in nodes], games) as load:
            processes = *services, *(node.process for node in nodes)
            return (await load.sample(waves * games * PLIES, *processes)).processes
