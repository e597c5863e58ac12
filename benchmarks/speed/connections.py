"""Thousands of slow games on one process: errors, memory and latency."""

import asyncio
from contextlib import AbstractAsyncContextManager
from time import monotonic
from typing import Annotated, NamedTuple

from voronoi_client.loadtest import Latency

from .cpu_cost import each, play, room
from .player_pairs import PLIES, RefereedPair, RelayPair
from .servers import Running, cpu_seconds, relay_server, voronoi_server
from .targets import Unmeasurable, size, verdict

MOST_KIB = 25
MOST_SHORTFALL_PERCENT = 2

_WARM_UP_GAMES = 10
_AT_ONCE = 200
_GRACE_SECONDS = 30


class Outcome(NamedTuple):
    errors: list[str]
    kib: float
    rate: float
    latency: Latency
    cpu: float


async def connections(
    games: Annotated[int, size("Live games, of two connections each.")] = 5000,
    rate: Annotated[int, size("Moves a second, over all games.")] = 1000,
    seconds: Annotated[int, size("How long each server is kept at that rate.")] = 60,
) -> bool:
    """10,000 connections in 5,000 live games at 1,000 moves a second."""
    ours = await _hold(voronoi_server(), RefereedPair, games, rate, seconds)
    relay = await _hold(relay_server(), RelayPair, games, rate, seconds)
    print(f"{2 * games} connections, {games} live games, {rate} moves a second for {seconds} s")
    heads = "errors", "KiB each", "moves/s", "p50 ms", "p99 ms", "max ms", "% of core"
    print(" " * 8 + "".join(f"{head:>10}" for head in heads))
    for name, (errors, kib, reached, ms, cpu) in (("voronoi", ours), ("relay", relay)):
        figures = kib, reached, ms.p50, ms.p99, ms.max, 100 * cpu
        print(f"{name:8}{len(errors):10}" + "".join(f"{figure:10.1f}" for figure in figures))
    print("A move is timed from when it was due until both players have heard it.")
    for error in sorted({*ours.errors, *relay.errors})[:5]:
        print(f"     {error}")
    met = (
        verdict("errors", len(ours.errors), 0),
        verdict("KiB a connection, with its game", ours.kib, MOST_KIB),
        verdict(
            "% short of the rate", max(0, 100 - ours.rate * 100 / rate), MOST_SHORTFALL_PERCENT
        ),
    )
    return all(met)


async def _hold(
    starting: AbstractAsyncContextManager[Running],
    kind: type[RelayPair],
    games: int,
    rate: int,
    seconds: int,
) -> Outcome:
    async with starting as server:
        async with room(kind, [server.url], 1) as warm_up:  # what loads on first use is not counted
            await play(warm_up, _WARM_UP_GAMES)
        empty = server.kib()
        async with room(kind, [server.url], games) as hall:
            await each(_join_midway, enumerate(hall.pairs), _AT_ONCE)
            full, cpu, began = server.kib(), cpu_seconds(server.process), monotonic()
            times: list[float] = []
            paced = [
                pace(pair, [began + tick / rate for tick in range(i, rate * seconds, games)], times)
                for i, pair in enumerate(hall.pairs)
            ]
            errors = [error for error in await asyncio.gather(*paced) if error]
            spent = max(seconds, monotonic() - began)
            cpu = cpu_seconds(server.process) - cpu
            kib = (max(full, server.kib()) - empty) / (2 * games)
            if kind is RefereedPair and (live := await server.metric("live_games")) != games:
                errors.append(f"The server ended with {live:.0f} live games, not {games}.")
    return Outcome(errors, kib, len(times) / spent, Latency.of(times), cpu / spent)


async def _join_midway(numbered: tuple[int, RelayPair]) -> None:
    """Games are at every stage, so some end and are paired again all through the run."""
    index, pair = numbered
    await pair.pair()
    await pair.play_to(2 + index % (PLIES - 2))


async def pace(pair: RelayPair, dues: list[float], times: list[float]) -> str | None:
    try:
        for due in dues:
            await asyncio.sleep(due - monotonic())
            due = min(due, monotonic())  # a timer may fire a little early
            async with asyncio.timeout(_GRACE_SECONDS):
                await pair.move()
                times.append(monotonic() - due)
                if pair.ply == PLIES:
                    await pair.play_out()
                    await pair.pair()
    except (Unmeasurable, TimeoutError) as error:
        return str(error) or f"No answer in {_GRACE_SECONDS} s."
    return None
