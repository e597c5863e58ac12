"""`voronoi loadtest` as the benchmarks' load, and the CPU that it costs once it runs steadily."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from time import monotonic, process_time
from typing import NamedTuple

import psutil

from voronoi_client.loadtest import Latency, Plan
from voronoi_client.loadtest.generator import LoadGenerator
from voronoi_protocol import Rules

from .cpu_cost import with_timeout
from .player_pairs import PLIES, N
from .servers import cpu_seconds
from .targets import Unmeasurable

_POLL_SECONDS = 0.05


class Sample(NamedTuple):
    """Microseconds of CPU for a move, with its share of the pairing and the result."""

    processes: list[float]
    driver: float
    moves_per_second: float
    latency: Latency


class Load:
    """A load test that is running in this process."""

    def __init__(self, generator: LoadGenerator, running: "asyncio.Task[object]") -> None:
        self._stats, self._running = generator.stats, running

    @property
    def times(self) -> Sequence[float]:
        """The seconds that each move so far took, from when it was due to its acknowledgement."""
        return self._stats.move_times

    async def play(self, moves: int) -> None:
        """Wait until at least `moves` more moves have been played."""

        async def wait(target: int) -> None:
            while self._stats.moves < target:
                await asyncio.wait([self._running], timeout=_POLL_SECONDS)
                self.check()
                if self._running.done():
                    raise Unmeasurable(f"The load has stopped: {self._running.exception()}")

        await with_timeout(wait(self._stats.moves + moves))

    async def sample(self, moves: int, *processes: psutil.Process) -> Sample:
        """Wait for `moves` more moves, and return their CPU cost, rate and latency."""

        def used() -> list[float]:
            return [*map(cpu_seconds, processes), process_time()]

        first, began, before = self._stats.moves, monotonic(), used()
        await self.play(moves)
        played, seconds = self._stats.moves - first, monotonic() - began
        *costs, own = ((b - a) * 1e6 / played for a, b in zip(before, used(), strict=True))
        return Sample(costs, own, played / seconds, Latency.of(self.times[first:]))

    def check(self) -> None:
        """Raise `Unmeasurable` if the load test has had an error."""
        for code, example in self._stats.examples.items():
            raise Unmeasurable(f"The load test met {code}: {example}")


@asynccontextmanager
async def load_on(
    servers: Sequence[str], games: int, rate: float | None = None, *, audited: bool = True
) -> AsyncIterator[Load]:
    """Run `games` games at once, as fast as they go or at `rate` moves a second in all.

    Yield the load once every player has had time for a game. Unless it is `audited`, it is
    cancelled at the end, which saves waiting for slow games to finish.
    """
    think = games / rate * PLIES / (PLIES - 0.5) if rate else 0  # a game's first move waits half
    plan = Plan(
        rules=Rules("circle", N),
        duration=86_400,
        concurrency=games,
        think=think,
        ramp_up=think * PLIES,
        seed=1,
    )
    generator = LoadGenerator(*plan.shares(servers))
    running = asyncio.create_task(generator.run(lambda: asyncio.sleep(0)))
    try:
        load = Load(generator, running)
        await load.play(games * PLIES * (3 if rate else 8) // 4)
        yield load
        if audited:
            generator.stop()
            await with_timeout(running)
        load.check()
    finally:
        running.cancel()
        await asyncio.wait([running])
