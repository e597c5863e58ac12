"""The parts of `growth` that compare servers on a small store and a large one."""

import asyncio
import tempfile
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from pathlib import Path
from statistics import median

from voronoi_protocol.gamelog import second_id

from .cpu_cost import bounded
from .prober import thread_times
from .scene import Scene
from .servers import stored_server
from .sockets import Data, Socket
from .stores import Format, Store, entrant, new_store, script
from .targets import ratio, verdict

PAIRS = 1000, 40_000
FIELDS: list[tuple[Format, int]] = [("arena", 16), ("arena", 1024), ("swiss", 270), ("swiss", 512)]
MOST_FOR_TOURNAMENTS = 2
MOST_FOR_LISTS = 1.5

_SAMPLES = 15
_READS_A_SAMPLE = 10


async def tournaments(python: str, scale: float) -> bool:
    met = []
    for format, field in FIELDS if scale == 1 else FIELDS[::2]:
        seed = partial(_seed_tournament, format, field)
        async with _scenes(python, scale, seed) as scenes:
            tables = [await bounded(_seat(scene, format)) for scene in scenes]
            steps: list[list[float]] = [[], []]
            pages: list[list[float]] = [[], []]
            for _ in range(scenes[0].scaled(_SAMPLES)):
                for k, scene in enumerate(scenes):
                    socket, pair = await anext(tables[k])
                    await socket.ask({"type": "resign", "game": pair})
                    steps[k].append(await _cpu_ms(scene, _end_pair(socket, pair)))
                    pages[k].append(await _cpu_ms(scene, scene.get(["/api/tournaments/cup"])))
        for what, costs in ("step", steps), ("page", pages):
            met.append(_judge(f"{format} of {field}, its {what}", costs, MOST_FOR_TOURNAMENTS))
    return all(met)


async def lists(python: str, scale: float) -> bool:
    oldest: list[str] = []

    def seed(scene: Scene, store: Store, is_large: bool) -> None:
        times, live = 10 if is_large else 1, script()
        store.ratings(times * scene.scaled(2000))
        played = store.history("ada", times * scene.scaled(2000))
        oldest.append(played[:101][-1])
        for k in range(times * scene.scaled(500)):
            store.game(live, f"white{k}", f"black{k}")
            store.tournament(f"cup{k}", "arena", 0, 0)

    history = {"type": "get_history", "player": "ada", "limit": 100}
    reads: dict[str, Callable[[int], Data]] = {
        "a leaderboard": lambda k: {"type": "get_leaderboard", "arena": "circle", "limit": 200},
        "a history's newest page": lambda k: history,
        "a history's oldest page": lambda k: history | {"before": oldest[k]},
        "the live games": lambda k: {"type": "get_lobby"},
        "the list of tournaments": lambda k: {"type": "get_tournaments"},
    }
    met = []
    async with _scenes(python, scale, seed) as scenes:
        for scene in scenes:
            await bounded(_settle(scene))
        sockets = [await scene.sign_in() for scene in scenes]
        for what, read in reads.items():
            costs: list[list[float]] = [[], []]
            for _ in range(scenes[0].scaled(_SAMPLES)):
                for k, scene in enumerate(scenes):
                    spent = await _cpu_ms(scene, _repeat(sockets[k], read(k)))
                    costs[k].append(spent / _READS_A_SAMPLE)
            met.append(_judge(what, costs, MOST_FOR_LISTS))
    return all(met)


@asynccontextmanager
async def _scenes(
    python: str, scale: float, seed: Callable[[Scene, Store, bool], None]
) -> AsyncIterator[list[Scene]]:
    """The small one, and then the large."""
    async with AsyncExitStack() as stack:
        folder, scenes = Path(stack.enter_context(tempfile.TemporaryDirectory())), []
        for is_large in False, True:
            scene = Scene(database := folder / f"{is_large:d}.db", python, scale)
            with new_store(database) as store:
                seed(scene, store, is_large)
            server = stored_server(database, python, "--no-rate-limits")
            scene.server = await stack.enter_async_context(server)
            stack.callback(scene.close)
            scenes.append(scene)
        yield scenes


def _seed_tournament(
    format: Format, field: int, scene: Scene, store: Store, is_large: bool
) -> None:
    legs = 10 if format == "swiss" else 1
    store.tournament("cup", format, field, scene.scaled(PAIRS[is_large]), legs)


async def _seat(scene: Scene, format: Format) -> AsyncIterator[tuple[Socket, str]]:
    """Pairs in play, each with the socket of one of its players, who has another to come."""

    async def one_table() -> AsyncIterator[tuple[Socket, str]]:
        socket, _ = [await scene.sign_in(entrant("cup", k)) for k in range(2)]
        await socket.expect("started")
        while True:
            yield socket, (await _in_play(socket))[0]["games"][0]

    async def table_after_table() -> AsyncIterator[tuple[Socket, str]]:
        for pair in await _in_play(reader):
            yield await scene.sign_in(pair["first"]), pair["games"][0]

    reader = await scene.sign_in()
    await reader.ask({"type": "get_tournament", "tournament": "cup"})
    await _settle(scene)
    return one_table() if format == "arena" else table_after_table()


async def _in_play(socket: Socket) -> list[Data]:
    table = await socket.ask({"type": "get_tournament", "tournament": "cup"})
    return [pair for pair in table["pairs"] if pair["points"] is None]


async def _end_pair(socket: Socket, pair: str) -> None:
    socket.send({"type": "resign", "game": second_id(pair)})
    await socket.expect("started")


async def _repeat(socket: Socket, request: Data) -> None:
    for _ in range(_READS_A_SAMPLE):
        await socket.ask(request)


async def _settle(scene: Scene) -> None:
    """Until the work of its start is done, if it ever is."""
    for _ in range(scene.scaled(20)):
        if await _cpu_ms(scene, asyncio.sleep(1.1)) < 50:
            return


async def _cpu_ms(scene: Scene, work: Awaitable[object]) -> float:
    def used() -> float:
        return sum(ran for ran, _ in thread_times(scene.server.process.pid).values())

    before = used()
    await bounded(work)
    await asyncio.sleep(0.005)  # Linux counts a thread's time as it stops running
    return used() - before


def _judge(what: str, costs: list[list[float]], most: float) -> bool:
    small, large = costs
    name = f"{what}, {median(large):.2f} ms / {median(small):.2f} ms"
    return verdict(name, ratio(large, small), most)
