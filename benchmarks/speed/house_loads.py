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
"""A function that loads the bots over one player's connections until it is cancelled."""

_LIMITS = Limits()
_LONG = "3600+0"
_PRIME = 1_000_003
COLORS: tuple[Color, Color] = WHITE, BLACK
_EVERY_SEAT = list(product(BOT_NAMES, COLORS))


def _points(denominators: Sequence[int]) -> list[str]:
    """Return one random fraction for each denominator."""
    rng = Random(1)
    return [
        f"{rng.randrange(denominator // 10) * 10 + 1}/{denominator}" for denominator in denominators
    ]


# A bot will almost never play these, so they can be played without reading the board.
_PLAIN = _points([_PRIME] * 100)
_ON_GRID = _points([GROWTH_LIMIT] * 100)
_FINEST = _points([200 * GROWTH_LIMIT**k for k in range(1, 101)])


async def _play_blind(match: Match, points: list[str]) -> None:
    """Play `points` in order without replaying the board, which would cost as much as the bot."""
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


async def _keep_playing(
    count: int,
    seats: Sequence[tuple[str, Color]],
    rules: Rules,
    clock: str,
    points: list[str] | None,
    clients: Sequence[Client],
) -> None:
    """Keep `count` games going against the bots. Without `points`, abort each as it starts."""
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
    """Keep challenging every bot, and cancelling each challenge at once."""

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
    """Start the most tournaments between house bots allowed, and play as many games besides."""
    tournaments, rules = clients[0].tournaments, Rules("line", 100)
    for number in range(_LIMITS.tournaments):
        plan = {"house": list(BOT_NAMES), "pairs": 10, "clock": _LONG if number % 2 else "1+0"}
        await tournaments.start((await tournaments.create("Cup", rules, **plan)).id)
    await _keep_playing(_LIMITS.tournaments, _EVERY_SEAT, rules, _LONG, _PLAIN, clients)


async def _nothing(clients: Sequence[Client]) -> None:
    await asyncio.Event().wait()


_max_games = partial(_keep_playing, _LIMITS.games, _EVERY_SEAT)

LOADS: dict[str, Load] = {
    "none": _nothing,
    "twelve": partial(_keep_playing, 12, [("search", BLACK)], Rules("line", 30), _LONG, _PLAIN),
    "many": partial(_max_games, Rules("line", 100), _LONG, _PLAIN),
    "digits": partial(_max_games, Rules("circle", 100, [99, 99, 1, 1]), _LONG, _FINEST),
    "grid": partial(_max_games, Rules("circle", 100, 50, grid=GROWTH_LIMIT), _LONG, _ON_GRID),
    "short": partial(_max_games, Rules("circle", 100, 50), "0.1+1", _FINEST),
    "aborts": partial(_max_games, Rules("line", 100), _LONG, None),
    "challenges": _withdrawn_challenges,
    "tournaments": _tournaments,
}


def run_load(load: str, server: str, connections: int) -> None:
    """Sign in one player on several connections, and run a named load until killed."""

    async def run() -> None:
        token = token_hex(20)
        await LOADS[load]([await connect(server, "eve", token=token) for _ in range(connections)])

    asyncio.run(run())
