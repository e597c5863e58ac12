"""The house bots: their clocks beside one player's load, and their takeover in a cluster."""

import asyncio
import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from itertools import product
from multiprocessing import get_context
from time import monotonic
from typing import Annotated

import psutil
import typer

from voronoi_client import Client, Match, connect
from voronoi_client.bots import BOT_NAMES, make_bot
from voronoi_client.loadtest.temporary import SERVER_COMMAND
from voronoi_protocol import WHITE, Batch, Game, Rules

from .cluster import start_services
from .house_loads import COLORS, LOADS, run_load
from .servers import Running, launch
from .targets import Rounds, Unmeasurable, check_target, int_option

MOST_TAKEOVER_SECONDS = 2

_HEAD_START_SECONDS = 3
_GAMES = 20  # so that each of two nodes is almost sure to be assigned some

_random_bot = make_bot("random", 1)


async def _random_move(game: Game) -> Batch:
    return _random_bot(game)


async def house(
    seconds: Annotated[int, int_option("For which 10+0 games are begun beside each load.")] = 10,
    connections: Annotated[int, int_option("Of the one player. Each has its own rate limit.")] = 4,
    only: Annotated[str, typer.Option(help="The loads, with commas.")] = ",".join(LOADS),
) -> bool:
    """Whether a house bot loses somebody's 10+0 game on time, whatever another player asks."""
    if unknown := set(only.split(",")) - LOADS.keys():
        raise Unmeasurable(f"The loads are {', '.join(LOADS)}, not {min(unknown)}.")
    print(
        "10+0 on the line at n = 30 and 100, against each bot. Seconds that it had left, at least:"
    )
    print(f"{'load':12}{'moves':>7}{'games':>7}{'lost':>6}", *(f"{b:>8}" for b in BOT_NAMES))
    losses = 0
    for name in only.split(","):
        async with launch(*SERVER_COMMAND) as server:
            played = await _play_beside_load(server, name, connections, seconds)
            moves = await server.metric("moves") - sum(match.log.ply for match in played)
        # An abort is a first move that never came, so it counts too.
        lost = sum(match.record().reason != "score" for match in played)
        least = (min(_time_left(bot, played)) for bot in BOT_NAMES)
        print(f"{name:12}{moves:7.0f}{len(played):7}{lost:6}", *(f"{s:8.2f}" for s in least))
        losses += lost
    return check_target("games lost on time", losses, 0)


def _time_left(bot: str, played: list[Match]) -> Iterator[float]:
    """Yield the seconds that a bot had left at the end of each of its games."""
    for match in played:
        for player, seconds in zip((match.white, match.black), match.clocks(), strict=True):
            if player.name == bot:
                yield seconds


async def _play_beside_load(
    server: Running, load: str, connections: int, seconds: int
) -> list[Match]:
    """Play 10+0 games against every house bot while a named load runs, and return them."""
    played: list[Match] = []

    async def play(client: Client, bot: str, until: float) -> None:
        while True:
            for n, color in product((30, 100), COLORS):
                match = await client.challenge(bot, Rules("line", n), clock="10+0", color=color)
                record = await match.play(_random_move)
                if record.reason == "timeout" and record.winner != color:
                    raise Unmeasurable("The driver was too slow for its own clock.")
                played.append(match)
            if monotonic() > until:
                return

    await _wait_for_bots(server)
    # In this process, the load would run the other player's own clock down.
    loading = get_context("spawn").Process(
        target=run_load, args=(load, server.url, connections), daemon=True
    )
    loading.start()
    try:
        while await server.metric("players") == len(BOT_NAMES) and loading.is_alive():
            await asyncio.sleep(0.05)
        await asyncio.sleep(_HEAD_START_SECONDS)
        async with connect(server.url) as other:
            await asyncio.gather(*(play(other, bot, monotonic() + seconds) for bot in BOT_NAMES))
        if not loading.is_alive():
            raise Unmeasurable(f"The load {load} broke down.")
    finally:
        loading.kill()
        loading.join()
    return played


async def takeover(rounds: Rounds = 3) -> bool:
    """The longest that a house bot's move takes when one of two nodes, or its bots, is lost."""
    victims: dict[str, Callable[[psutil.Process], list[psutil.Process]]] = {
        "node": lambda node: [node],
        "bots": psutil.Process.children,
    }
    longest = 0.0
    with ExitStack() as stack:
        postgres, redis = start_services(stack)
        for (what, find), how in product(victims.items(), (signal.SIGKILL, signal.SIGSTOP)):
            waits = []
            for _ in range(rounds):
                flags = "--database", postgres.new_database(), "--redis", redis.url
                command = *SERVER_COMMAND, *flags
                async with launch(*command) as lost, launch(*command) as other:
                    waits.append(await _longest_wait(lost, other, find(lost.process), how))
            print(f"{how.name} to the {what}:", *(f"{wait:.2f} s" for wait in waits))
            longest = max(longest, *waits)
    return check_target("seconds from the loss to the last move", longest, MOST_TAKEOVER_SECONDS)


async def _longest_wait(
    lost: Running, other: Running, victims: list[psutil.Process], how: signal.Signals
) -> float:
    """Signal the victims, and return the seconds until the bot has moved in every game."""

    async def exchange(match: Match) -> None:
        await match.move(_random_bot(match.game))
        await match.turn()

    await _wait_for_bots(lost, other)
    async with connect(other.url) as client:
        rules = Rules("line", 100)
        matches = [await client.challenge("greedy", rules, color=WHITE) for _ in range(_GAMES)]
        while not await lost.metric("house_turns") or not await other.metric("house_turns"):
            await asyncio.gather(*map(exchange, matches))
            await asyncio.sleep(0.2)
        began = monotonic()
        try:
            for victim in victims:
                victim.send_signal(how)
            await asyncio.gather(*map(exchange, matches))
            return monotonic() - began
        finally:
            for victim in victims:
                with suppress(psutil.NoSuchProcess):
                    victim.resume()


async def _wait_for_bots(*nodes: Running) -> None:
    for node in nodes:
        while await node.metric("players") < len(BOT_NAMES):
            await asyncio.sleep(0.05)
