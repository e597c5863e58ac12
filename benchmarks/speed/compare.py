"""CPU per move, side by side with other servers."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from statistics import median
from typing import Annotated

import typer

from voronoi_client.errors import Mistake

from .cpu_cost import Cost, Load, measure, room
from .node_rivals import rival
from .player_pairs import N, RefereedPair, RelayPair
from .servers import Running, relay_server, voronoi_server
from .targets import Concurrency, Rounds, Waves, ratio, verdict

NAMES = ("voronoi", "relay", "colyseus", "boardgame.io")
TARGETS = {"relay": 2.0, "boardgame.io": 0.5}


async def compare(
    only: Annotated[str, typer.Option(help="Which servers to run.")] = ",".join(NAMES),
    concurrency: Concurrency = 200,
    waves: Waves = 5,
    rounds: Rounds = 5,
) -> bool:
    """CPU per move beside a bare relay, Colyseus and boardgame.io."""
    names = list(dict.fromkeys(name.strip() for name in only.split(",")))
    if unknown := [name for name in names if name not in NAMES]:
        raise Mistake(f"--only takes {', '.join(NAMES)}, not {unknown[0]!r}.")
    costs: dict[str, list[Cost]] = {name: [] for name in names}
    async with AsyncExitStack() as stack:
        entrants = [await stack.enter_async_context(_entrant(name, concurrency)) for name in names]
        for _, load in entrants:
            await measure(load, min(waves, 2))  # for caches, and for Node's compiler
        for _ in range(rounds):
            for name, (server, load) in zip(names, entrants, strict=True):
                costs[name] += await measure(load, waves, server.process)
    print(f"n = {N}, {concurrency} games at once, {rounds} rounds of {waves * concurrency} games")
    return _report(costs)


@asynccontextmanager
async def _entrant(name: str, size: int) -> AsyncIterator[tuple[Running, Load]]:
    if name == "voronoi":
        async with voronoi_server() as server, room(RefereedPair, [server.url], size) as load:
            yield server, load
    elif name == "relay":
        async with relay_server() as server, room(RelayPair, [server.url], size) as load:
            yield server, load
    else:
        async with rival(name.removesuffix(".io"), size) as entrant:
            yield entrant


def _report(costs: dict[str, list[Cost]]) -> bool:
    wholes = {name: [cost.whole for cost in samples] for name, samples in costs.items()}
    print(f"{'CPU, us':14}{'a move':>9}{'range':>12}{'unpaired':>10}{'a pairing':>11}")
    for name, samples in costs.items():
        spread = f"{min(wholes[name]):.0f}-{max(wholes[name]):.0f}"
        pairing, move = map(median, zip(*samples, strict=True))
        print(f"{name:14}{median(wholes[name]):9.1f}{spread:>12}{move:10.1f}{pairing:11.0f}")
    print("A move is over whole games, from seek to result; unpaired leaves the pairing out.")
    met = []
    for name in [name for name in costs if name != "voronoi" and "voronoi" in costs]:
        label, times = f"voronoi / {name}", ratio(wholes["voronoi"], wholes[name])
        if name in TARGETS:
            met.append(verdict(label, times, TARGETS[name]))
        else:
            print(f"     {label}: {times:.2f}")
    return all(met)
