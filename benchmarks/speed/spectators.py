"""The cost of one game with many spectators."""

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

from .cpu_cost import CONNECTING_AT_ONCE, map_concurrently, open_pairs, with_timeout
from .player_pairs import PLIES, VoronoiPair
from .servers import cpu_seconds, voronoi_server
from .sockets import Socket
from .targets import Unmeasurable, check_target, int_option

MOST_ENCODINGS_A_MOVE = 1

_ENCODINGS = "msgpack", "json"


async def spectators(
    crowd: Annotated[int, int_option("Spectators: half on each encoding.", 2)] = 1000,
    games: Annotated[int, int_option("Games that they watch, one after another.")] = 10,
) -> bool:
    """Measure the cost of a game with 1,000 spectators, and how often a move is encoded."""
    async with voronoi_server() as server:
        times, cpu = await _play_with_spectators(
            server.url, crowd, games, lambda: cpu_seconds(server.process)
        )
    ms, each_move = Latency.of(times), cpu * 1e6 / len(times)
    print(f"{crowd} spectators, {len(times)} moves")
    print(f"CPU: {each_move:.0f} us a move, or {each_move / crowd:.1f} us for each spectator")
    print(f"Until the last has received a move: p50 {ms.p50:.1f} ms, max {ms.max:.1f} ms")
    counts = await _count_encodings(crowd)
    met = [
        check_target(f"encodings of a move, {name}", count / PLIES, MOST_ENCODINGS_A_MOVE)
        for name, count in counts
    ]
    return all(met)


async def _play_with_spectators(
    url: str, crowd: int, games: int, cpu: Callable[[], float]
) -> tuple[list[float], float]:
    """Play watched games, and return each move's seconds to reach all, and the CPU seconds."""
    times, used = [], 0.0
    sockets = await map_concurrently(
        lambda index: Socket.signed_in(url, _ENCODINGS[index % 2]), range(crowd), CONNECTING_AT_ONCE
    )
    async with open_pairs(VoronoiPair, [url], 1) as players:
        (pair,) = players.pairs
        for _ in range(games):
            await players.pair()
            for socket in sockets:
                socket.send({"type": "watch", "game": pair.game})
            await with_timeout(_expect_on_all(sockets, "ok"))
            before = cpu()
            while pair.ply < PLIES:
                began = monotonic()
                await with_timeout(pair.move())
                await with_timeout(_expect_on_all(sockets, "moved"))
                times.append(monotonic() - began)
            await players.play_to_end()
            await with_timeout(_expect_on_all(sockets, "ended"))
            used += cpu() - before
    for socket in sockets:
        socket.close()
    return times, used


async def _expect_on_all(sockets: list[Socket], kind: str) -> None:
    for socket in sockets:
        await socket.expect(kind)


async def _count_encodings(crowd: int) -> list[tuple[str, int]]:
    """Play one watched game, and return how often each codec encoded a move.

    The server runs in this process, where the calls of its codecs can be counted.
    """
    with tempfile.TemporaryDirectory() as folder, _count_codec_calls() as calls:
        settings = Settings(
            host="127.0.0.1",
            port=0,
            database=f"{folder}/voronoi.db",
            redis=None,
            rate_limits=False,
            house_bots=False,
        )
        async with Server(settings) as server:
            await _play_with_spectators(server.url, crowd, 1, lambda: 0)
    # A codec may be given a message, or plain data, and one of the two may call the other.
    counts = [(name, max(calls[name, "encode"], calls[name, "dump"])) for name in CODECS]
    if min(count for _, count in counts) < PLIES:
        raise Unmeasurable("Some moves were encoded without the codecs, so they cannot be counted.")
    return counts


@contextmanager
def _count_codec_calls() -> Iterator[Counter[tuple[str, str]]]:
    """Patch the codecs, and yield a count of the moves that they encode, by codec and method."""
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
