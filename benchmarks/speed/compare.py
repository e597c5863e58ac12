"""CPU per move, side by side with other servers."""

from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from functools import partial
from statistics import median
from typing import Annotated

import typer

from voronoi_client.errors import Mistake

from .cpu_cost import measure, paced_relay, room
from .loads import Sample, load_on
from .node_rivals import rival
from .player_pairs import PLIES, N, RelayPair
from .servers import Running, other_server, relay_server, voronoi_server
from .targets import Against, Concurrency, Rounds, Waves, ratio, size, verdict

NAMES = ("voronoi", "relay", "colyseus", "boardgame.io")
SATURATED_TARGETS = {"released": 0.7, "colyseus": 0.75, "boardgame.io": 0.5}
PACED_TARGETS = {"released": 0.65}
MOST_MEDIAN_MS = 10

_Turn = Callable[[], Awaitable[float]]


async def compare(
    only: Annotated[str, typer.Option(help="Which servers to run.")] = ",".join(NAMES),
    against: Against = None,
    concurrency: Concurrency = 200,
    waves: Waves = 5,
    rounds: Rounds = 5,
) -> bool:
    """CPU per move when saturated, beside a bare relay, Colyseus and boardgame.io."""
    names = list(dict.fromkeys(name.strip() for name in only.split(",")))
    if unknown := [name for name in names if name not in NAMES]:
        raise Mistake(f"--only takes {', '.join(NAMES)}, not {unknown[0]!r}.")
    own: list[Sample] = []
    async with AsyncExitStack() as stack:
        moves = waves * concurrency * PLIES
        turns = await _refereed(stack, against, own, concurrency, moves, None)
        turns = {name: turn for name, turn in turns.items() if name in (*names, "released")}
        for name in [name for name in names if name != "voronoi"]:
            turns[name] = await _unrefereed(stack, name, concurrency, waves)
        print(f"n = {N}, {concurrency} games at once, {rounds} rounds of {moves} moves")
        met = await _contest(turns, rounds, SATURATED_TARGETS)
    if own:
        print(f"The load test: {median(s.driver for s in own):.1f} us a move")
        times = ratio([s.driver for s in own], [s.processes[0] for s in own])
        met &= verdict("the load test / voronoi", times, 1)
    return met


async def paced(
    against: Against = None,
    rate: Annotated[int, size("Moves a second, over all games.")] = 1000,
    seconds: Annotated[int, size("Of each round.")] = 8,
    concurrency: Concurrency = 200,
    rounds: Rounds = 5,
) -> bool:
    """CPU per move and latency at an ordinary pace, beside a bare relay."""
    own: list[Sample] = []
    async with AsyncExitStack() as stack:
        turns = await _refereed(stack, against, own, concurrency, rate * seconds, rate)
        relay = await stack.enter_async_context(relay_server())
        turns["relay"] = partial(paced_relay, relay, concurrency, rate, seconds)
        print(f"n = {N}, {concurrency} games at once, {rounds} rounds of {seconds} s")
        met = await _contest(turns, rounds, PACED_TARGETS)
    print(f"voronoi took {median(s.moves_per_second for s in own):.0f} moves a second")
    return verdict("median latency, ms", median(s.latency.p50 for s in own), MOST_MEDIAN_MS) & met


async def _refereed(
    stack: AsyncExitStack,
    against: str | None,
    own: list[Sample],
    games: int,
    moves: int,
    rate: int | None,
) -> dict[str, _Turn]:
    """This server, whose samples go into `own`, and the released one."""

    async def turn(server: Running, samples: list[Sample]) -> float:
        async with load_on([server.url], games, rate) as load:
            samples.append(await load.sample(moves, server.process))
        return samples[-1].processes[0]

    turns: dict[str, _Turn] = {}
    turns["voronoi"] = partial(turn, await stack.enter_async_context(voronoi_server()), own)
    if against:
        released = await stack.enter_async_context(other_server(against))
        turns["released"] = partial(turn, released, [])
    return turns


async def _unrefereed(stack: AsyncExitStack, name: str, games: int, waves: int) -> _Turn:
    """These have no lobby that the load test could use, so each has players of its own."""
    if name == "relay":
        server = await stack.enter_async_context(relay_server())
        players = await stack.enter_async_context(room(RelayPair, [server.url], games))
        play = partial(measure, players)
    else:
        server, driver = await stack.enter_async_context(rival(name.removesuffix(".io"), games))
        play = partial(measure, driver)
    await play(min(waves, 2))  # for caches, and for Node's compiler

    async def turn() -> float:
        return (await play(waves, server.process))[0].whole

    return turn


async def _contest(turns: dict[str, _Turn], rounds: int, targets: dict[str, float]) -> bool:
    costs: dict[str, list[float]] = {name: [] for name in turns}
    for _ in range(rounds):
        for name, turn in turns.items():
            costs[name].append(await turn())
    print("CPU in us for a move of whole games, from seek to result")
    for name, samples in costs.items():
        print(f"{name:14}{median(samples):9.1f}  ({min(samples):.0f} to {max(samples):.0f})")
    met = True
    for name in [name for name in costs if name != "voronoi" and "voronoi" in costs]:
        label, times = f"voronoi / {name}", ratio(costs["voronoi"], costs[name])
        if name in targets:
            met &= verdict(label, times, targets[name])
        else:
            print(f"     {label}: {times:.2f}")
    return met
