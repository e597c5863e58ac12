"""The parts of `growth` that compare servers on a small database and a large one."""

import asyncio
import tempfile
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from pathlib import Path
from statistics import median

from voronoi_protocol.gamelog import second_id

from .cpu_cost import with_timeout
from .databases import DatabaseWriter, Format, entrant_name, game_template, new_database
from .harness import Harness
from .prober import thread_times
from .servers import stored_server
from .sockets import Message, Socket
from .targets import check_target, median_ratio

PAIRS = 1000, 40_000
FORMATS_AND_SIZES: list[tuple[Format, int]] = [
    ("arena", 16),
    ("arena", 1024),
    ("swiss", 270),
    ("swiss", 512),
]
MOST_FOR_TOURNAMENTS = 2
MOST_FOR_LISTS = 1.5

_SAMPLES = 15
_READS_A_SAMPLE = 10


async def tournaments(python: str, scale: float) -> bool:
    """Check the cost of a tournament's next pair, and of its page, after few and many pairs."""
    met = []
    for format, field in FORMATS_AND_SIZES if scale == 1 else FORMATS_AND_SIZES[::2]:
        seed = partial(_seed_tournament, format, field)
        async with _small_and_large(python, scale, seed) as harnesses:
            live_pairs = [await with_timeout(_live_pairs(harness, format)) for harness in harnesses]
            steps: list[list[float]] = [[], []]
            pages: list[list[float]] = [[], []]
            for _ in range(harnesses[0].scaled(_SAMPLES)):
                for k, harness in enumerate(harnesses):
                    socket, pair = await anext(live_pairs[k])
                    await socket.ask({"type": "resign", "game": pair})
                    steps[k].append(await _cpu_ms(harness, _end_pair(socket, pair)))
                    pages[k].append(
                        await _cpu_ms(harness, harness.get_all(["/api/tournaments/cup"]))
                    )
        for what, costs in ("step", steps), ("page", pages):
            met.append(
                _check_ratio(f"{format} of {field}, its {what}", costs, MOST_FOR_TOURNAMENTS)
            )
    return all(met)


async def lists(python: str, scale: float) -> bool:
    """Check the cost of leaderboards, histories and lists on a database ten times as large."""
    oldest: list[str] = []

    def seed(harness: Harness, writer: DatabaseWriter, is_large: bool) -> None:
        times, live = 10 if is_large else 1, game_template()
        writer.add_ratings(times * harness.scaled(2000))
        played = writer.add_history("ada", times * harness.scaled(2000))
        oldest.append(played[:101][-1])
        for k in range(times * harness.scaled(500)):
            writer.add_game(live, f"white{k}", f"black{k}")
            writer.add_tournament(f"cup{k}", "arena", 0, 0)

    history = {"type": "get_history", "player": "ada", "limit": 100}
    reads: dict[str, Callable[[int], Message]] = {
        "a leaderboard": lambda k: {"type": "get_leaderboard", "arena": "circle", "limit": 200},
        "a history's newest page": lambda k: history,
        "a history's oldest page": lambda k: history | {"before": oldest[k]},
        "the live games": lambda k: {"type": "get_lobby"},
        "the list of tournaments": lambda k: {"type": "get_tournaments"},
    }
    met = []
    async with _small_and_large(python, scale, seed) as harnesses:
        for harness in harnesses:
            await with_timeout(_wait_until_idle(harness))
        sockets = [await harness.sign_in() for harness in harnesses]
        for what, read in reads.items():
            costs: list[list[float]] = [[], []]
            for _ in range(harnesses[0].scaled(_SAMPLES)):
                for k, harness in enumerate(harnesses):
                    spent = await _cpu_ms(harness, _repeat(sockets[k], read(k)))
                    costs[k].append(spent / _READS_A_SAMPLE)
            met.append(_check_ratio(what, costs, MOST_FOR_LISTS))
    return all(met)


@asynccontextmanager
async def _small_and_large(
    python: str, scale: float, seed: Callable[[Harness, DatabaseWriter, bool], None]
) -> AsyncIterator[list[Harness]]:
    """Yield two running servers, on the small and on the large database that `seed` writes."""
    async with AsyncExitStack() as stack:
        folder, harnesses = Path(stack.enter_context(tempfile.TemporaryDirectory())), []
        for is_large in False, True:
            harness = Harness(database := folder / f"{is_large:d}.db", python, scale)
            with new_database(database) as writer:
                seed(harness, writer, is_large)
            server = stored_server(database, python, "--no-rate-limits")
            harness.server = await stack.enter_async_context(server)
            stack.callback(harness.close)
            harnesses.append(harness)
        yield harnesses


def _seed_tournament(
    format: Format, field: int, harness: Harness, writer: DatabaseWriter, is_large: bool
) -> None:
    legs = 10 if format == "swiss" else 1
    writer.add_tournament("cup", format, field, harness.scaled(PAIRS[is_large]), legs)


async def _live_pairs(harness: Harness, format: Format) -> AsyncIterator[tuple[Socket, str]]:
    """Return an iterator over the tournament's live pairs, as a player's socket and the pair's id.

    That player has a further pair to come.
    """

    async def pairs_of_two_players() -> AsyncIterator[tuple[Socket, str]]:
        socket, _ = [await harness.sign_in(entrant_name("cup", k)) for k in range(2)]
        await socket.expect("started")
        while True:
            yield socket, (await _unfinished_pairs(socket))[0]["games"][0]

    async def pairs_of_the_round() -> AsyncIterator[tuple[Socket, str]]:
        for pair in await _unfinished_pairs(reader):
            yield await harness.sign_in(pair["first"]), pair["games"][0]

    reader = await harness.sign_in()
    await reader.ask({"type": "get_tournament", "tournament": "cup"})
    await _wait_until_idle(harness)
    return pairs_of_two_players() if format == "arena" else pairs_of_the_round()


async def _unfinished_pairs(socket: Socket) -> list[Message]:
    table = await socket.ask({"type": "get_tournament", "tournament": "cup"})
    return [pair for pair in table["pairs"] if pair["points"] is None]


async def _end_pair(socket: Socket, pair: str) -> None:
    """Resign a pair's second game, and wait until the player's next pair starts."""
    socket.send({"type": "resign", "game": second_id(pair)})
    await socket.expect("started")


async def _repeat(socket: Socket, request: Message) -> None:
    """Send a request one sample's number of times, awaiting each reply."""
    for _ in range(_READS_A_SAMPLE):
        await socket.ask(request)


async def _wait_until_idle(harness: Harness) -> None:
    """Wait until the server has finished its start-up work, for about 20 s at most."""
    for _ in range(harness.scaled(20)):
        if await _cpu_ms(harness, asyncio.sleep(1.1)) < 50:
            return


async def _cpu_ms(harness: Harness, work: Awaitable[object]) -> float:
    """Await `work`, and return the server's milliseconds of CPU meanwhile."""

    def used() -> float:
        return sum(ran for ran, _ in thread_times(harness.server.process.pid).values())

    before = used()
    await with_timeout(work)
    await asyncio.sleep(0.005)  # Linux counts a thread's time as it stops running
    return used() - before


def _check_ratio(what: str, costs: list[list[float]], most: float) -> bool:
    """Print the ratio of the large database's costs to the small one's, and check its limit."""
    small, large = costs
    name = f"{what}, {median(large):.2f} ms / {median(small):.2f} ms"
    return check_target(name, median_ratio(large, small), most)
