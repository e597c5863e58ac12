"""Thousands of slow games on one process: errors, memory and latency."""

from contextlib import AbstractAsyncContextManager
from typing import Annotated

from .loads import Sample, load_on
from .servers import Running, other_server, voronoi_server
from .targets import Against, Unmeasurable, check_target, int_option

MOST_KIB = 25
MOST_SHORTFALL_PERCENT = 2


async def connections(
    games: Annotated[int, int_option("Live games, of two connections each.")] = 5000,
    rate: Annotated[int, int_option("Moves a second, over all games.")] = 1000,
    seconds: Annotated[int, int_option("How long each server is kept at that rate.")] = 60,
    against: Against = None,
) -> bool:
    """Hold 10,000 connections in 5,000 live games at 1,000 moves a second, with no error."""
    results = {"voronoi": await _measure_connections(voronoi_server(), games, rate, seconds)}
    if against:
        results["released"] = await _measure_connections(
            other_server(against), games, rate, seconds
        )
    print(f"{2 * games} connections, {games} live games, {rate} moves a second for {seconds} s")
    heads = "KiB each", "moves/s", "p50 ms", "p99 ms", "max ms", "us a move"
    print(" " * 8 + "".join(f"{head:>10}" for head in heads))
    for name, (kib, ([cpu], _, reached, ms)) in results.items():
        figures = kib, reached, ms.p50, ms.p99, ms.max, cpu
        print(f"{name:8}" + "".join(f"{figure:10.1f}" for figure in figures))
    kib, sample = results["voronoi"]
    shortfall = max(0, 100 - sample.moves_per_second * 100 / rate)
    met = check_target(
        "KiB a connection, with its game", kib, results["released"][0] if against else MOST_KIB
    )
    return check_target("% short of the rate", shortfall, MOST_SHORTFALL_PERCENT) & met


async def _measure_connections(
    starting: AbstractAsyncContextManager[Running], games: int, rate: int, seconds: int
) -> tuple[float, Sample]:
    """Run paced games on a new server, and return its KiB per connection and its timings.

    The players arrive over the length of a game, so games are at every stage throughout.
    """
    async with starting as server:
        async with load_on([server.url], 5):  # what loads on first use is not counted
            pass
        empty = server.kib()
        async with load_on([server.url], games, rate, audited=False) as load:
            sample = await load.sample(rate * seconds, server.process)
            if (players := await server.metric("players")) < 2 * games:
                raise Unmeasurable(f"The server ended with {players:.0f} players, not {2 * games}.")
            return (server.kib() - empty) / (2 * games), sample
