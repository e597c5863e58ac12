"""Whether anything costs more on a server that holds much more."""

import sys
from contextlib import AsyncExitStack
from statistics import median
from typing import Annotated, Literal, NamedTuple

import typer

from voronoi_client.errors import Mistake

from . import growth_stored
from .cpu_cost import CONNECTING_AT_ONCE, Cost, Room, each, measure, play, room
from .player_pairs import RefereedPair, RelayPair, unshared_terms
from .servers import Running, voronoi_server
from .sockets import Socket
from .targets import Concurrency, Python, Rounds, Scale, Unmeasurable, Waves, ratio, size, verdict

FACTOR = 10
MOST_RATIO = 1.5

_SEEKS_EACH = 10

Part = Literal["play", "tournaments", "lists"]


class Holdings(NamedTuple):
    live: int
    seeks: int
    stored: int


async def growth(
    live: Annotated[int, size("Live games to start from, with those that are measured.")] = 500,
    seeks: Annotated[int, size("Open seeks to start from.")] = 500,
    stored: Annotated[int, size("Stored games to start from.")] = 1000,
    concurrency: Concurrency = 200,
    waves: Waves = 4,
    rounds: Rounds = 5,
    only: Annotated[Part | None, typer.Option(help="One part alone.")] = None,
    scale: Scale = 1,
    python: Python = sys.executable,
) -> bool:
    """The cost of moves, pairings, tournaments and lists, as the server holds more."""
    if live < concurrency:
        raise Mistake(f"--live includes the {concurrency} games of --concurrency: raise it.")
    met = []
    if only in (None, "play"):
        met.append(await _play(Holdings(live, seeks, stored), concurrency, waves, rounds))
    if only in (None, "tournaments"):
        met.append(await growth_stored.tournaments(python, scale))
    if only in (None, "lists"):
        met.append(await growth_stored.lists(python, scale))
    return all(met)


async def _play(base: Holdings, concurrency: int, waves: int, rounds: int) -> bool:
    """With ten times the live games, seeks or stored games."""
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
        filled = {name: await _fill(stack, case, concurrency) for name, case in cases.items()}
        for _ in range(rounds):
            for name, (server, load) in filled.items():
                costs[name] += await measure(load, waves, server.process)
        for name, (server, _) in filled.items():
            await _confirm(server, cases[name], concurrency)
    print(f"{'':14}{'live':>8}{'seeks':>8}{'stored':>8}{'us a move':>12}{'us a pairing':>14}")
    for name, case in cases.items():
        pairing, move = map(median, zip(*costs[name], strict=True))
        print(f"{name:14}{case.live:8}{case.seeks:8}{case.stored:8}{move:12.1f}{pairing:14.0f}")
    met = []
    for name in list(cases)[1:]:
        for step in ("move", "pairing"):
            large, small = ([getattr(cost, step) for cost in costs[n]] for n in (name, "base"))
            met.append(
                verdict(f"a {step}, {FACTOR} times the {name}", ratio(large, small), MOST_RATIO)
            )
    return all(met)


async def _fill(stack: AsyncExitStack, case: Holdings, concurrency: int) -> tuple[Running, Room]:
    server = await stack.enter_async_context(voronoi_server())
    load = await stack.enter_async_context(room(RefereedPair, [server.url], concurrency))
    await play(load, case.stored)
    idle = await stack.enter_async_context(
        room(RefereedPair, [server.url], case.live - concurrency)
    )
    await each(_start_and_think, idle.pairs, concurrency)

    async def seek_in_vain(first: int) -> None:
        socket = await Socket.signed_in(server.url)
        stack.callback(socket.close)
        for _ in range(first, min(first + _SEEKS_EACH, case.seeks)):
            socket.send({"type": "seek", **unshared_terms()})
            await socket.expect("offered")

    await each(seek_in_vain, range(0, case.seeks, _SEEKS_EACH), CONNECTING_AT_ONCE)
    return server, load


async def _start_and_think(pair: RelayPair) -> None:
    await pair.pair()
    await pair.play_to(2)  # before that, the server would call the game off


async def _confirm(server: Running, case: Holdings, concurrency: int) -> None:
    held = await server.metric("live_games") + concurrency, await server.metric("seeks")
    if held != (case.live, case.seeks):
        raise Unmeasurable(f"A server ended with {held} live games and seeks, not as in {case}.")
