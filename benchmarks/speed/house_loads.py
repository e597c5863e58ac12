"""The most that one player can ask of the house bots within the default limits."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from random import Random
from secrets import token_hex

from voronoi_client import Client, Match, connect
from voronoi_client.bots import BOT_NAMES
from voronoi_protocol import BLACK, GROWTH_LIMIT, WHITE, Color, IllegalMove, Refused, Rules
from voronoi_protocol.batching import legal_sizes
from voronoi_server import Limits

Load = Callable[[Sequence[Client]], Awaitable[None]]
"""Given the connections of one player, it goes on until it is cancelled."""

_LIMITS = Limits()
_LONG = "3600+0"
_PRIME = 1_000_003
COLORS: tuple[Color, Color] = WHITE, BLACK
_EVERY_SEAT = list(product(BOT_NAMES, COLORS))


def _points(bottoms: Sequence[int]) -> list[str]:
    rng = Random(1)
    return [f"{rng.randrange(bottom // 10) * 10 + 1}/{bottom}" for bottom in bottoms]


# A bot is all but sure to miss these, so they can be played without a look at the board.
_PLAIN = _points([_PRIME] * 100)
_ON_GRID = _points([GROWTH_LIMIT] * 100)
_FINEST = _points([200 * GROWTH_LIMIT**k for k in range(1, 101)])


async def _play_blind(match: Match, points: list[str]) -> None:
    """It replays nothing, or the driver would be as busy as the bots."""
    while not match.is_over:
        log = match.log
        if log.mover != match.color:
            await match.changed()
            continue
        white, black = (sum(map(len, log.moves[side::2])) for side in (0, 1))
        if black == match.rules.n:
            return
        own = white if match.color == WHITE else black
        size = legal_sizes(match.rules, log.ply, white, black)[-1]
        try:
            await match.send(log.ply, points[own : own + size])
        except IllegalMove:
            await match.resign()
            return


async def _games(
    count: int,
    seats: Sequence[tuple[str, Color]],
    rules: Rules,
    clock: str,
    points: list[str] | None,
    clients: Sequence[Client],
) -> None:
    """So many games at once, each followed by another. With no points, each is called off."""
    offers = asyncio.Semaphore(_LIMITS.challenges)

    async def one_after_another(client: Client, bot: str, color: Color) -> None:
        while True:
            with suppress(Refused, IllegalMove):
                async with offers:
                    match = await client.challenge(bot, rules, clock=clock, color=color)
                await (_play_blind(match, points) if points else match.abort())

    await asyncio.gather(
        *(
            one_after_another(clients[k % len(clients)], *seats[k % len(seats)])
            for k in range(count)
        )
    )


async def _withdrawn_challenges(clients: Sequence[Client]) -> None:
    async def one_after_another(client: Client, bot: str) -> None:
        while True:
            with suppress(Refused, IllegalMove):
                offer = await client.offer(Rules("line", 100), to=bot)
                if match := await offer.cancel():
                    await match.abort()

    seats = [(client, bot) for client in clients for bot in BOT_NAMES]
    await asyncio.gather(
        *(one_after_another(*seats[k % len(seats)]) for k in range(_LIMITS.challenges))
    )


async def _tournaments(clients: Sequence[Client]) -> None:
    """And as many games of the organiser's own."""
    tournaments, rules = clients[0].tournaments, Rules("line", 100)
    for number in range(_LIMITS.tournaments):
        plan = {"house": list(BOT_NAMES), "pairs": 10, "clock": _LONG if number % 2 else "1+0"}
        await tournaments.start((await tournaments.create("Cup", rules, **plan)).id)
    await _games(_LIMITS.tournaments, _EVERY_SEAT, rules, _LONG, _PLAIN, clients)


async def _nothing(clients: Sequence[Client]) -> None:
    await asyncio.Event().wait()


_most = partial(_games, _LIMITS.games, _EVERY_SEAT)

LOADS: dict[str, Load] = {
    "none": _nothing,
    "twelve": partial(_games, 12, [("search", BLACK)], Rules("line", 30), _LONG, _PLAIN),
    "many": partial(_most, Rules("line", 100), _LONG, _PLAIN),
    "digits": partial(_most, Rules("circle", 100, [99, 99, 1, 1]), _LONG, _FINEST),
    "grid": partial(_most, Rules("circle", 100, 50, grid=GROWTH_LIMIT), _LONG, _ON_GRID),
    "short": partial(_most, Rules("circle", 100, 50), "0.1+1", _FINEST),
    "aborts": partial(_most, Rules("line", 100), _LONG, None),
    "challenges": _withdrawn_challenges,
    "tournaments": _tournaments,
}


def impose(load: str, server: str, connections: int) -> None:
    """Runs until its process is killed."""

    async def run() -> None:
        token = token_hex(20)
        await LOADS[load]([await connect(server, "eve", token=token) for _ in range(connections)])

    asyncio.run(run())
