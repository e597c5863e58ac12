"""Many games at once: all are paired, then all are played out, with the CPU read in between."""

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

_STEP_SECONDS = 300
CONNECTING_AT_ONCE = 64  # more would overflow a listening socket's backlog


class Players(Protocol):
    @property
    def size(self) -> int: ...

    async def pair(self) -> None: ...

    async def play_out(self) -> None: ...


@dataclass
class Room:
    pairs: list[RelayPair]

    @property
    def size(self) -> int:
        return len(self.pairs)

    async def pair(self) -> None:
        await each(lambda pair: pair.pair(), self.pairs, self.size)

    async def play_out(self) -> None:
        await each(lambda pair: pair.play_out(), self.pairs, self.size)


class Cost(NamedTuple):
    """Microseconds of CPU: to pair one game, and for one move with its share of the result."""

    pairing: float
    move: float

    @property
    def whole(self) -> float:
        """For one move of a whole game, from seek to result."""
        return self.move + self.pairing / PLIES


@asynccontextmanager
async def room(kind: type[RelayPair], servers: Sequence[str], size: int) -> AsyncIterator[Room]:
    """Every pairing of servers is equally common, as it is behind a load balancer."""

    def seat(index: int) -> Awaitable[RelayPair]:
        row, column = divmod(index, len(servers))
        return kind.open(servers[column], servers[row % len(servers)], index)

    pairs = await each(seat, range(size), CONNECTING_AT_ONCE)
    try:
        yield Room(pairs)
    finally:
        for pair in pairs:
            pair.close()


async def measure(load: Players, waves: int, *processes: psutil.Process) -> list[Cost]:
    """What these waves cost each process."""
    used = [[0.0, 0.0] for _ in processes]
    before = [cpu_seconds(process) for process in processes]
    for _ in range(waves):
        for phase, step in enumerate((load.pair, load.play_out)):
            await bounded(step())
            for index, process in enumerate(processes):
                now = cpu_seconds(process)
                used[index][phase] += now - before[index]
                before[index] = now
    games = waves * load.size
    return [Cost(pairing * 1e6 / games, moves * 1e6 / games / PLIES) for pairing, moves in used]


async def play(load: Players, games: int) -> int:
    """Play at least so many, unmeasured, and say how many it was."""
    waves = -(-games // load.size)
    await measure(load, waves)
    return waves * load.size


async def paced_relay(relay: Running, games: int, rate: int, seconds: int) -> float:
    """Microseconds of the relay's CPU for a move, at so many a second."""

    async def keep_pace(numbered: tuple[int, RelayPair]) -> None:
        index, pair = numbered
        for tick in range(index, rate * seconds, games):
            await asyncio.sleep(began + tick / rate - monotonic())
            if pair.ply % PLIES == 0:
                await pair.pair()
            await pair.move()

    async with room(RelayPair, [relay.url], games) as players:
        began, cpu = monotonic(), cpu_seconds(relay.process)
        await each(keep_pace, enumerate(players.pairs), games)
        return (cpu_seconds(relay.process) - cpu) * 1e6 / (rate * seconds)


async def each(
    act: Callable[[_Item], Awaitable[_Result]], items: Iterable[_Item], at_once: int
) -> list[_Result]:
    waiting, results = iter(items), []

    async def work_through() -> None:
        for item in waiting:
            results.append(await act(item))

    async def all_of_them() -> None:
        async with task_group() as tasks:
            for _ in range(at_once):
                tasks.create_task(work_through())

    await bounded(all_of_them())
    return results


async def bounded(step: Awaitable[_Result]) -> _Result:
    try:
        return await asyncio.wait_for(step, _STEP_SECONDS)
    except TimeoutError:
        raise Unmeasurable(f"A server was still not done after {_STEP_SECONDS} s.") from None
