"""Whether anything costs more on a server that holds much more."""

import sys
from contextlib import AsyncExitStack
from statistics import median
from typing import Annotated, Literal, NamedTuple

import typer

from voronoi_client.errors import Mistake

from . import growth_stored
from .cpu_cost import (
    CONNECTING_AT_ONCE,
    Cost,
    PairGroup,
    map_concurrently,
    measure,
    open_pairs,
    play_unmeasured,
)
from .player_pairs import RelayPair, VoronoiPair, unique_terms
from .servers import Running, voronoi_server
from .sockets import Socket
from .targets import (
    Concurrency,
    Python,
    Rounds,
    Scale,
    Unmeasurable,
    Waves,
    check_target,
    int_option,
    median_ratio,
)

FACTOR = 10
MOST_RATIO = 1.5

_SEEKS_EACH = 10

Part = Literal["play", "tournaments", "lists"]


class Contents(NamedTuple):
    """How many live games, open seeks and stored games a server holds."""

    live: int
    seeks: int
    stored: int


async def growth(
    live: Annotated[
        int, int_option("Live games to start from, with those that are measured.")
    ] = 500,
    seeks: Annotated[int, int_option("Open seeks to start from.")] = 500,
    stored: Annotated[int, int_option("Stored games to start from.")] = 1000,
    concurrency: Concurrency = 200,
    waves: Waves = 4,
    rounds: Rounds = 5,
    only: Annotated[Part | None, typer.Option(help="One part alone.")] = None,
    scale: Scale = 1,
    python: Python = sys.executable,
) -> bool:
    """Measure how the cost of moves, pairings, tournaments and lists grows with the data."""
    if live < concurrency:
        raise Mistake(f"--live includes the {concurrency} games of --concurrency: raise it.")
    met = []
    if only in (None, "play"):
        met.append(await _compare_play(Contents(live, seeks, stored), concurrency, waves, rounds))
    if only in (None, "tournaments"):
        met.append(await growth_stored.tournaments(python, scale))
    if only in (None, "lists"):
        met.append(await growth_stored.lists(python, scale))
    return all(met)


async def _compare_play(base: Contents, concurrency: int, waves: int, rounds: int) -> bool:
    """Check the cost of moves and pairings with ten times the live games, seeks or stored games."""
    live, seeks, stored = base
    measured = rounds * waves * concurrency  # the base server stores these too, as it goes
    cases = {
        "base": base,
        "live games": base._replace(live=FACTOR * live),
        "open seeks": base._replace(seeks=FACTOR * seeks),
        "stored games": base._replace(stored=FACTOR * (stored + measured)),
    }
    costs: dict[str, list[Cost]] = {name: [] for name in cases}
    async with AsyncExitStack() as stack:
        filled = {
            name: await _start_filled_server(stack, case, concurrency)
            for name, case in cases.items()
        }
        for _ in range(rounds):
            for name, (server, load) in filled.items():
                costs[name] += await measure(load, waves, server.process)
        for name, (server, _) in filled.items():
            await _check_contents(server, cases[name], concurrency)
    print(f"{'':14}{'live':>8}{'seeks':>8}{'stored':>8}{'us a move':>12}{'us a pairing':>14}")
    for name, case in cases.items():
        pairing, move = map(median, zip(*costs[name], strict=True))
        print(f"{name:14}{case.live:8}{case.seeks:8}{case.stored:8}{move:12.1f}{pairing:14.0f}")
    met = []
    for name in list(cases)[1:]:
        for step in ("move", "pairing"):
            large, small = ([getattr(cost, step) for cost in costs[n]] for n in (name, "base"))
            met.append(
                check_target(
                    f"a {step}, {FACTOR} times the {name}", median_ratio(large, small), MOST_RATIO
                )
            )
    return all(met)


async def _start_filled_server(
    stack: AsyncExitStack, case: Contents, concurrency: int
) -> tuple[Running, PairGroup]:
    """Start a server, fill it as `case` says, and return it with the players to measure it by."""
    server = await stack.enter_async_context(voronoi_server())
    load = await stack.enter_async_context(open_pairs(VoronoiPair, [server.url], concurrency))
    await play_unmeasured(load, case.stored)
    idle = await stack.enter_async_context(
        open_pairs(VoronoiPair, [server.url], case.live - concurrency)
    )
    await map_concurrently(_start_idle_game, idle.pairs, concurrency)

    async def leave_seeks_open(first: int) -> None:
        socket = await Socket.signed_in(server.url)
        stack.callback(socket.close)
        for _ in range(first, min(first + _SEEKS_EACH, case.seeks)):
            socket.send({"type": "seek", **unique_terms()})
            await socket.expect("offered")

    await map_concurrently(leave_seeks_open, range(0, case.seeks, _SEEKS_EACH), CONNECTING_AT_ONCE)
    return server, load


async def _start_idle_game(pair: RelayPair) -> None:
    await pair.pair()
    await pair.play_to(2)  # before that, the server would call the game off


async def _check_contents(server: Running, case: Contents, concurrency: int) -> None:
    """Raise `Unmeasurable` unless the server still has the live games and seeks of `case`."""
    held = await server.metric("live_games") + concurrency, await server.metric("seeks")
    if held != (case.live, case.seeks):
        raise Unmeasurable(f"A server ended with {held} live games and seeks, not as in {case}.")
