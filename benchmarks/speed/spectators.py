"""One game with a crowd."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import Annotated, Any
from unittest.mock import patch

from voronoi_client.loadtest import Latency
from voronoi_protocol.codecs import CODECS
from voronoi_server import Server, Settings

from .cpu_cost import CONNECTING_AT_ONCE, bounded, each, room
from .player_pairs import PLIES, RefereedPair
from .servers import cpu_seconds, voronoi_server
from .sockets import Socket
from .targets import Unmeasurable, size, verdict

_ENCODINGS = "msgpack", "json"


async def spectators(
    crowd: Annotated[int, size("Spectators: half on each encoding.", 2)] = 1000,
    games: Annotated[int, size("Games that they watch, one after another.")] = 10,
) -> bool:
    """One game with 1,000 spectators: its cost, and how often an event is encoded."""
    async with voronoi_server() as server:
        times, cpu = await _show(server.url, crowd, games, lambda: cpu_seconds(server.process))
    ms, each_move = Latency.of(times), cpu * 1e6 / len(times)
    print(f"{crowd} spectators, {len(times)} moves")
    print(f"CPU: {each_move:.0f} us a move, or {each_move / crowd:.1f} us for each spectator")
    print(f"Until the last has heard a move: p50 {ms.p50:.1f} ms, max {ms.max:.1f} ms")
    counts = await _count_encodings(crowd)
    met = [verdict(f"encodings of a move, {name}", count / PLIES, 1) for name, count in counts]
    return all(met)


async def _show(
    url: str, crowd: int, games: int, cpu: Callable[[], float]
) -> tuple[list[float], float]:
    """Each move's time to reach everybody, and the CPU for the moves alone."""
    times, used = [], 0.0
    sockets = await each(
        lambda index: Socket.signed_in(url, _ENCODINGS[index % 2]), range(crowd), CONNECTING_AT_ONCE
    )
    async with room(RefereedPair, [url], 1) as players:
        (pair,) = players.pairs
        for _ in range(games):
            await players.pair()
            for socket in sockets:
                socket.send({"type": "watch", "game": pair.game})
            await bounded(_all_hear(sockets, "ok"))
            before = cpu()
            while pair.ply < PLIES:
                began = monotonic()
                await bounded(pair.move())
                await bounded(_all_hear(sockets, "moved"))
                times.append(monotonic() - began)
            await players.play_out()
            await bounded(_all_hear(sockets, "ended"))
            used += cpu() - before
    for socket in sockets:
        socket.close()
    return times, used


async def _all_hear(sockets: list[Socket], kind: str) -> None:
    for socket in sockets:
        await socket.expect(kind)


async def _count_encodings(crowd: int) -> list[tuple[str, int]]:
    """This server is in the benchmark's own process, where its codecs can be watched."""
    with tempfile.TemporaryDirectory() as folder, _counting() as calls:
        settings = Settings(
            host="127.0.0.1",
            port=0,
            database=f"{folder}/voronoi.db",
            redis=None,
            rate_limits=False,
            house_bots=False,
        )
        async with Server(settings) as server:
            await _show(server.url, crowd, 1, lambda: 0)
    # A codec may be given a message, or plain data, and one of the two may call the other.
    counts = [(name, max(calls[name, "encode"], calls[name, "dump"])) for name in CODECS]
    if min(count for _, count in counts) < PLIES:
        raise Unmeasurable("Some moves were encoded without the codecs, so they cannot be counted.")
    return counts


@contextmanager
def _counting() -> Iterator[Counter[tuple[str, str]]]:
    calls: Counter[tuple[str, str]] = Counter()

    def counted(key: tuple[str, str], encode: Callable[[Any], bytes]) -> Callable[[Any], bytes]:
        def count(value: Any) -> bytes:
            calls[key] += (value if isinstance(value, dict) else vars(value)).get("type") == "moved"
            return encode(value)

        return count

    with ExitStack() as stack:
        for name, codec in CODECS.items():
            for method in ("encode", "dump"):
                spy = counted((name, method), getattr(codec, method))
                stack.enter_context(patch.object(codec, method, spy))
        yield calls
