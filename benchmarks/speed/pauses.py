"""The longest that the event loop is held, under each load that the default limits allow."""

import asyncio
import sys
import tempfile
from math import inf
from pathlib import Path
from typing import Annotated

import typer

from voronoi_client.errors import Mistake

from .cpu_cost import with_timeout
from .databases import new_database
from .harness import Harness
from .pause_loads import LOADS
from .prober import start_prober
from .servers import stored_server
from .targets import Python, Scale, Unmeasurable, check_target

MOST_MS = 50

_AFTER_SECONDS = 0.3  # for what a load leaves behind, such as closing its connections


async def pauses(
    only: Annotated[str, typer.Option(help="Loads' names, with commas between.")] = "",
    scale: Scale = 1,
    python: Python = sys.executable,
) -> bool:
    """Measure the longest pause of the event loop under each of several heavy loads."""
    names = only.split(",") if only else list(LOADS)
    if unknown := set(names) - LOADS.keys():
        raise Mistake(f"The loads are {', '.join(LOADS)}, not {', '.join(sorted(unknown))}.")
    print(f"{'ms':55}{'pause':>6}{'round trip':>12}{'loop lag':>10}")
    longest = 0.0
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            longest = max(longest, await _measure(name, Path(folder) / "voronoi.db", scale, python))
    return check_target("the longest pause, in ms", longest, MOST_MS)


async def _measure(name: str, database: Path, scale: float, python: str) -> float:
    """Run the load `name` on a new server, print each step, and return the longest pause in ms."""
    harness, longest = Harness(database, python, scale), 0.0
    load = LOADS[name](harness)
    with new_database(database) as writer:
        load.seed(writer)
    async with (
        stored_server(database, python) as harness.server,
        start_prober(harness.server.url, harness.server.process.pid) as worst,
    ):
        try:
            before = await harness.server.buckets("loop_lag_seconds")
            async for what, work in load.parts():
                note = await with_timeout(work)
                await asyncio.sleep(_AFTER_SECONDS * scale)
                pause, round_trip = await worst()
                after = await harness.server.buckets("loop_lag_seconds")
                lag = _format_most_lag(before, after)
                row = f"{pause:6.0f}{round_trip:12.0f}{lag:>10}  {note or ''}"
                mark = "MISS" if pause > MOST_MS else ""
                print(f"{mark:5}{f'{name}: {what}':50}{row}", flush=True)
                longest, before = max(longest, pause), after
        except (OSError, EOFError) as error:
            raise Unmeasurable(f"The load {name} lost the server: {error!r}") from None
        finally:
            harness.close()
    return longest


def _format_most_lag(before: dict[float, float], after: dict[float, float]) -> str:
    """Format the least bound, in ms, on the loop lag between two readings of its histogram."""
    new = {bound: count - before[bound] for bound, count in after.items()}
    bounds = (bound for bound, count in new.items() if count == new[inf])
    return f"< {min(bounds) * 1000:g}" if new else "-"
