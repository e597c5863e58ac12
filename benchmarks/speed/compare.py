"""CPU per move, side by side with other servers."""

from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from functools import partial
from statistics import median
from typing import Annotated

import typer

from voronoi_client.errors import Mistake

from .cpu_cost import measure, open_pairs, paced_relay
from .loads import Sample, load_on
from .node_rivals import rival
from .player_pairs import PLIES, N, RelayPair
from .servers import Running, other_server, relay_server, voronoi_server
from .targets import Against, Concurrency, Rounds, Waves, check_target, int_option, median_ratio

NAMES = ("voronoi", "relay", "colyseus", "boardgame.io")
SATURATED_TARGETS = {"released": 0.7, "colyseus": 0.75, "boardgame.io": 0.5}
PACED_TARGETS = {"released": 0.65}
MOST_MEDIAN_MS = 10
MOST_LOAD_TEST_RATIO = 1

_RunRound = Callable[[], Awaitable[float]]
"""Plays one round on a server, and returns its microseconds of CPU per move."""


async def compare(
    only: Annotated[str, typer.Option(help="Which servers to run.")] = ",".join(NAMES),
    against: Against = None,
    concurrency: Concurrency = 200,
    waves: Waves = 5,
    rounds: Rounds = 5,
) -> bool:
    """Measure CPU per move when saturated, beside a bare relay, Colyseus and boardgame.io."""
    names = list(dict.fromkeys(name.strip() for name in only.split(",")))
    if unknown := [name for name in names if name not in NAMES]:
        raise Mistake(f"--only takes {', '.join(NAMES)}, not {unknown[0]!r}.")
    voronoi_samples: list[Sample] = []
    async with AsyncExitStack() as stack:
        moves = waves * concurrency * PLIES
        runners = await _start_voronoi_servers(
            stack, against, voronoi_samples, concurrency, moves, None
        )
        runners = {
            name: run_round for name, run_round in runners.items() if name in (*names, "released")
        }
        for name in [name for name in names if name != "voronoi"]:
            runners[name] = await _start_rival(stack, name, concurrency, waves)
        print(f"n = {N}, {concurrency} games at once, {rounds} rounds of {moves} moves")
        met = await _compare_rounds(runners, rounds, SATURATED_TARGETS)
    if voronoi_samples:
        print(f"The load test: {median(s.driver for s in voronoi_samples):.1f} us a move")
        times = median_ratio(
            [s.driver for s in voronoi_samples], [s.processes[0] for s in voronoi_samples]
        )
        met &= check_target("the load test / voronoi", times, MOST_LOAD_TEST_RATIO)
    return met


async def paced(
    against: Against = None,
    rate: Annotated[int, int_option("Moves a second, over all games.")] = 1000,
    seconds: Annotated[int, int_option("Of each round.")] = 8,
    concurrency: Concurrency = 200,
    rounds: Rounds = 5,
) -> bool:
    """Measure CPU per move and latency at an ordinary pace, beside a bare relay."""
    voronoi_samples: list[Sample] = []
    async with AsyncExitStack() as stack:
        runners = await _start_voronoi_servers(
            stack, against, voronoi_samples, concurrency, rate * seconds, rate
        )
        relay = await stack.enter_async_context(relay_server())
        runners["relay"] = partial(paced_relay, relay, concurrency, rate, seconds)
        print(f"n = {N}, {concurrency} games at once, {rounds} rounds of {seconds} s")
        met = await _compare_rounds(runners, rounds, PACED_TARGETS)
    print(f"voronoi took {median(s.moves_per_second for s in voronoi_samples):.0f} moves a second")
    return (
        check_target(
            "median latency, ms", median(s.latency.p50 for s in voronoi_samples), MOST_MEDIAN_MS
        )
        & met
    )


async def _start_voronoi_servers(
    stack: AsyncExitStack,
    against: str | None,
    voronoi_samples: list[Sample],
    games: int,
    moves: int,
    rate: int | None,
) -> dict[str, _RunRound]:
    """Start this server and any released one, and return each one's round runner by name.

    This server's full samples are appended to `voronoi_samples`.
    """

    async def run_round(server: Running, samples: list[Sample]) -> float:
        async with load_on([server.url], games, rate) as load:
            samples.append(await load.sample(moves, server.process))
        return samples[-1].processes[0]

    runners: dict[str, _RunRound] = {}
    runners["voronoi"] = partial(
        run_round, await stack.enter_async_context(voronoi_server()), voronoi_samples
    )
    if against:
        released = await stack.enter_async_context(other_server(against))
        runners["released"] = partial(run_round, released, [])
    return runners


async def _start_rival(stack: AsyncExitStack, name: str, games: int, waves: int) -> _RunRound:
    """Start and warm up the relay, Colyseus or boardgame.io, and return its round runner.

    They have no lobby that the load test could use, so each has players of its own.
    """
    if name == "relay":
        server = await stack.enter_async_context(relay_server())
        players = await stack.enter_async_context(open_pairs(RelayPair, [server.url], games))
        play = partial(measure, players)
    else:
        server, driver = await stack.enter_async_context(rival(name.removesuffix(".io"), games))
        play = partial(measure, driver)
    await play(min(waves, 2))  # for caches, and for Node's compiler

    async def run_round() -> float:
        return (await play(waves, server.process))[0].whole

    return run_round


async def _compare_rounds(
    runners: dict[str, _RunRound], rounds: int, targets: dict[str, float]
) -> bool:
    """Measure the servers alternately, print their costs, and return whether `targets` are met."""
    costs: dict[str, list[float]] = {name: [] for name in runners}
    for _ in range(rounds):
        for name, run_round in runners.items():
            costs[name].append(await run_round())
    print("CPU in us for a move of whole games, from seek to result")
    for name, samples in costs.items():
        print(f"{name:14}{median(samples):9.1f}  ({min(samples):.0f} to {max(samples):.0f})")
    met = True
    for name in [name for name in costs if name != "voronoi" and "voronoi" in costs]:
        label, times = f"voronoi / {name}", median_ratio(costs["voronoi"], costs[name])
        if name in targets:
            met &= check_target(label, times, targets[name])
        else:
            print(f"     {label}: {times:.2f}")
    return met
