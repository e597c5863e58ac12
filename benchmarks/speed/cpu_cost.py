"""A server's CPU cost for waves of games, in which all are paired and then all are played out."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from time import monotonic
from typing import NamedTuple, Protocol, TypeVar

import psutil

from voronoi_client.online.task_group import task_group

from .player_pairs import PLIES, RelayPair
from .servers import Running, cpu_seconds
from .targets import Unmeasurable

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_TIMEOUT_SECONDS = 300
CONNECTING_AT_ONCE = 64  # more would overflow a listening socket's backlog


class Players(Protocol):
    """The players of `size` simultaneous games."""

    @property
    def size(self) -> int: ...

    async def pair(self) -> None:
        """Start all the games."""

    async def play_to_end(self) -> None: ...


@dataclass
class PairGroup:
    """Pairs of players who start and finish their games together."""

    pairs: list[RelayPair]

    @property
    def size(self) -> int:
        return len(self.pairs)

    async def pair(self) -> None:
        await map_concurrently(lambda pair: pair.pair(), self.pairs, self.size)

    async def play_to_end(self) -> None:
        await map_concurrently(lambda pair: pair.play_to_end(), self.pairs, self.size)


class Cost(NamedTuple):
    """Microseconds of CPU: to pair one game, and for one move with its share of the result."""

    pairing: float
    move: float

    @property
    def whole(self) -> float:
        """The cost of one move with its share of the pairing too."""
        return self.move + self.pairing / PLIES


@asynccontextmanager
async def open_pairs(
    kind: type[RelayPair], servers: Sequence[str], size: int
) -> AsyncIterator[PairGroup]:
    """Connect `size` pairs of players, and close their connections on exit.

    Every combination of two servers is equally common, as it is behind a load balancer.
    """

    def open_pair(index: int) -> Awaitable[RelayPair]:
        row, column = divmod(index, len(servers))
        return kind.open(servers[column], servers[row % len(servers)], index)

    pairs = await map_concurrently(open_pair, range(size), CONNECTING_AT_ONCE)
    try:
        yield PairGroup(pairs)
    finally:
        for pair in pairs:
            pair.close()


async def measure(load: Players, waves: int, *processes: psutil.Process) -> list[Cost]:
    """Pair and play all the games `waves` times, and return what that cost each process."""
    used = [[0.0, 0.0] for _ in processes]
    before = [cpu_seconds(process) for process in processes]
    for _ in range(waves):
        for phase, step in enumerate((load.pair, load.play_to_end)):
            await with_timeout(step())
            for index, process in enumerate(processes):
                now = cpu_seconds(process)
                used[index][phase] += now - before[index]
                before[index] = now
    games = waves * load.size
    return [Cost(pairing * 1e6 / games, moves * 1e6 / games / PLIES) for pairing, moves in used]


async def play_unmeasured(load: Players, games: int) -> int:
    """Play whole waves until at least `games` games are over, and return how many that was."""
    waves = -(-games // load.size)
    await measure(load, waves)
    return waves * load.size


async def paced_relay(relay: Running, games: int, rate: int, seconds: int) -> float:
    """Return the relay's microseconds of CPU per move at `rate` moves a second."""

    async def keep_pace(numbered: tuple[int, RelayPair]) -> None:
        index, pair = numbered
        for tick in range(index, rate * seconds, games):
            await asyncio.sleep(began + tick / rate - monotonic())
            if pair.ply % PLIES == 0:
                await pair.pair()
            await pair.move()

    async with open_pairs(RelayPair, [relay.url], games) as players:
        began, cpu = monotonic(), cpu_seconds(relay.process)
        await map_concurrently(keep_pace, enumerate(players.pairs), games)
        return (cpu_seconds(relay.process) - cpu) * 1e6 / (rate * seconds)


async def map_concurrently(
    function: Callable[[_Item], Awaitable[_Result]], items: Iterable[_Item], at_once: int
) -> list[_Result]:
    """Await `function` for every item, `at_once` at a time. Results are in order of completion."""
    waiting, results = iter(items), []

    async def consume() -> None:
        for item in waiting:
            results.append(await function(item))

    async def run_consumers() -> None:
        async with task_group() as tasks:
            for _ in range(at_once):
                tasks.create_task(consume())

    await with_timeout(run_consumers())
    return results


async def with_timeout(step: Awaitable[_Result]) -> _Result:
    """Await `step`, and raise `Unmeasurable` if it takes more than five minutes."""
    try:
        return await asyncio.wait_for(step, _TIMEOUT_SECONDS)
    except TimeoutError:
        raise Unmeasurable(f"A server was still not done after {_TIMEOUT_SECONDS} s.") from None
