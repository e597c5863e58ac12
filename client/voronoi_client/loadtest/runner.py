"""Running a load test, in this process or in several workers."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from typing import Protocol

from ..online.addresses import parse_addresses
from ..online.process_tuning import run_tuned
from ..online.task_group import task_group
from .generator import LoadGenerator
from .plan import Plan
from .report import Report
from .stats import Progress
from .temporary import temporary_server
from .worker import GeneratorProcess

_PROGRESS_SECONDS = 0.1


class Flag(Protocol):
    """An `Event` from `asyncio`, `threading` or `multiprocessing`."""

    def is_set(self) -> bool: ...


async def run(
    plan: Plan, *, on_progress: Callable[[Progress], object] | None = None, stop: Flag | None = None
) -> Report:
    """Play the plan's games, and check them against the server's records.

    `on_progress` is called ten times a second. Once `stop` is set no game starts, and those under
    way are played out. A server that cannot be reached at the start raises a `VoronoiError`; any
    later trouble is in the report.
    """
    async with AsyncExitStack() as stack:
        server = plan.server or await stack.enter_async_context(temporary_server())
        workloads = plan.shares([address.page for address in parse_addresses(server)])
        kind = LoadGenerator if len(workloads) == 1 else GeneratorProcess
        generators = [kind(workload) for workload in workloads]
        all_played = asyncio.Barrier(len(workloads))
        async with task_group() as tasks:
            runs = [tasks.create_task(generator.run(all_played.wait)) for generator in generators]
            while not all(task.done() for task in runs):
                if stop and stop.is_set():
                    for generator in generators:
                        generator.stop()
                await asyncio.wait(runs, timeout=_PROGRESS_SECONDS)
                if on_progress:
                    counts = zip(*(generator.progress() for generator in generators), strict=True)
                    on_progress(Progress(*map(sum, counts)))
    return Report.of([task.result() for task in runs])


def run_blocking(
    plan: Plan, *, on_progress: Callable[[Progress], object] | None = None, stop: Flag | None = None
) -> Report:
    """Run a load test as `run` does, from a script or a thread that has no event loop."""
    return run_tuned(run(plan, on_progress=on_progress, stop=stop))
