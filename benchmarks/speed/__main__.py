"""The benchmarks' command line. Each exits non-zero if it misses a target."""

import functools
from collections.abc import Callable, Coroutine
from typing import Any

import typer

from voronoi_client.cli.app import new_app, run
from voronoi_client.online.process_tuning import reduce_gc_pauses, run_tuned

from .cluster import cluster
from .compare import compare, paced
from .connections import connections
from .disk import disk
from .growth import growth
from .hostile import hostile
from .house import house, takeover
from .kills import kills
from .memory import memory
from .pauses import pauses
from .spectators import spectators

Benchmark = Callable[..., Coroutine[Any, Any, bool]]


def _command(benchmark: Benchmark) -> Callable[..., None]:
    """Wrap a benchmark as a command that exits with 1 if a target is missed."""

    @functools.wraps(benchmark)
    def command(**options: object) -> None:
        raise typer.Exit(0 if run_tuned(benchmark(**options)) else 1)

    return command


if __name__ == "__main__":
    app = new_app("Measure the server against its targets. All of it runs on loopback.")
    benchmarks: list[Benchmark] = [
        compare,
        paced,
        connections,
        growth,
        spectators,
        hostile,
        house,
        memory,
        disk,
        cluster,
        kills,
        pauses,
        takeover,
    ]
    for benchmark in benchmarks:
        app.command()(_command(benchmark))
    reduce_gc_pauses()  # or the driver's own pauses would show in the servers' latency
    run(app, "python -m benchmarks.speed")
