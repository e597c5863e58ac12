"""Whether the server keeps anything of the games that it has finished."""

from typing import Annotated

from .loads import load_on
from .player_pairs import PLIES
from .servers import voronoi_server
from .targets import Concurrency, check_target, int_option

MOST_GROWTH_PERCENT = 5

_STAGES = 10
_WARM_UP_STAGES = 2  # by then the caches and the allocator have reached their size


async def memory(
    games: Annotated[int, int_option("Games in all.", _STAGES)] = 100_000,
    concurrency: Concurrency = 200,
) -> bool:
    """Measure resident memory over 100,000 games, with new players for each tenth of them."""
    played, samples = 0, []
    print(f"{'games':>8}{'MiB':>8}")
    async with voronoi_server() as server:
        for _ in range(_STAGES):
            async with load_on([server.url], concurrency) as load:
                await load.play(games // _STAGES * PLIES - len(load.times))
                samples.append((played + len(load.times) // PLIES, server.kib()))
            played += len(load.times) // PLIES
            print(f"{played:8}{samples[-1][1] / 1024:8.1f}", flush=True)
    (since, baseline), last = samples[_WARM_UP_STAGES - 1], samples[-1][1]
    print(f"From game {since} on: {(last - baseline) * 1024 / (played - since):.0f} bytes a game")
    return check_target("% of growth since then", 100 * (last / baseline - 1), MOST_GROWTH_PERCENT)
