"""What the most expensive legal input does to other games, under the default limits."""

import asyncio
from typing import Annotated

from voronoi_client.loadtest import Latency
from voronoi_client.loadtest.temporary import SERVER_COMMAND

from .databases import LARGEST, largest_batches
from .loads import load_on
from .servers import launch
from .sockets import Socket
from .targets import Rounds, check_target, int_option

MOST_TIMES = 3

_BYTES_A_SECOND = 480_000  # just inside the default messages_per_second
_GAMES, _RATE = 50, 500


async def hostile(
    seconds: Annotated[int, int_option("Of each round.")] = 6, rounds: Rounds = 5
) -> bool:
    """Other games' latency while two clients play the costliest legal games without a pause."""
    times: dict[str, list[float]] = {"alone": [], "beside them": []}
    async with launch(*SERVER_COMMAND) as server, load_on([server.url], _GAMES, _RATE) as others:
        pair = [await Socket.signed_in(server.url) for _ in range(2)]
        batches = largest_batches()
        for _ in range(rounds):
            for name, taken in times.items():
                first = len(others.times)
                playing = asyncio.create_task(others.play(_RATE * seconds))
                while name != "alone" and not playing.done():
                    await _costliest_game(pair, batches)
                await playing
                taken += others.times[first:]
    alone, beside = map(Latency.of, times.values())
    print(f"{_GAMES} games at {_RATE} moves a second; batches of {sum(map(len, batches[1]))} bytes")
    for name, ms in zip(times, (alone, beside), strict=True):
        print(f"{name:12} p50 {ms.p50:.1f} ms, p99 {ms.p99:.1f} ms, max {ms.max:.1f} ms")
    return check_target("p99 beside them / alone", beside.p99 / alone.p99, MOST_TIMES)


async def _costliest_game(pair: list[Socket], batches: list[list[str]]) -> None:
    """Play one game of the largest legal batches, then wait long enough to obey the rate limit."""
    for socket, color in zip(pair, ("white", "black"), strict=True):
        socket.send({"type": "seek", "rules": LARGEST.to_dict(), "color": color})
    for ply, (socket, points) in enumerate(zip(pair, batches, strict=True)):
        game = (await socket.expect("started"))["game"]
        socket.send({"type": "move", "game": game, "ply": ply, "points": points})
        await socket.expect("ok")
    await pair[0].expect("ended")
    await asyncio.sleep(sum(map(len, batches[1])) / _BYTES_A_SECOND)
