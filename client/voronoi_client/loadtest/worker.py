"""Running a `LoadGenerator` in a worker process.

The parent sends `_STOP` and `_CHECK`. The worker sends `Progress` and `_PLAYED`, and finally its
`Stats`, or the `WorkerFailed` that says why there are none.
"""

import asyncio
import logging
from collections.abc import Awaitable, Callable

from voronoi_protocol import VoronoiError

from ..online.process_tuning import reduce_gc_pauses, run_tuned
from ..online.task_group import task_group
from ..processes.async_child import AsyncChildProcess, Inbox
from ..processes.child import Channel, Disconnected
from .generator import LoadGenerator
from .plan import Workload
from .stats import Progress, Stats

_STOP, _PLAYED, _CHECK = "stop", "played", "check"
_PROGRESS_SECONDS = 0.1
_SILENCE_SECONDS = 120


class WorkerFailed(VoronoiError):
    """A worker process has ended without sending its statistics."""


class GeneratorProcess:
    """A `LoadGenerator` in a worker process, with the same methods."""

    def __init__(self, workload: Workload) -> None:
        self._workload, self._progress = workload, Progress()
        self._child: AsyncChildProcess | None = None

    def progress(self) -> Progress:
        """Return the load test's counts of games, moves and errors, as last sent by the worker."""
        return self._progress

    def stop(self) -> None:
        """Make the worker start no more games."""
        if self._child:
            self._child.send(_STOP)

    async def run(self, wait_for_others: Callable[[], Awaitable[object]]) -> Stats:
        """Start the worker, and return its statistics once it has played and audited its games."""
        child = self._child = AsyncChildProcess(f"{__name__}:run_worker", self._workload)
        try:
            while True:
                async with asyncio.timeout(_SILENCE_SECONDS):
                    message = await child.receive()
                match message:
                    case Progress():
                        self._progress = message
                    case Stats():
                        self._progress = message.progress()
                        return message
                    case WorkerFailed():
                        raise message
                    case _:  # _PLAYED
                        await wait_for_others()
                        child.send(_CHECK)
        except (Disconnected, TimeoutError):
            raise WorkerFailed(f"Worker process {child.pid} has died or hung.") from None
        finally:
            self._child = None
            await child.close()


def run_worker(parent: Channel, workload: Workload) -> None:
    """Play a share of a load test in this process, and send the parent the outcome."""
    logging.getLogger("voronoi_client").addHandler(logging.NullHandler())
    reduce_gc_pauses()
    try:
        parent.send(run_tuned(_generate_load(parent, workload)))
    except VoronoiError as error:
        parent.send(WorkerFailed(str(error)))


async def _generate_load(parent: Channel, workload: Workload) -> Stats:
    """Run a `LoadGenerator`, while obeying the parent's commands and sending it progress."""
    generator, inbox, may_check = LoadGenerator(workload), Inbox(parent), asyncio.Event()

    async def obey_commands() -> None:
        """Stop starting games if the parent process says so, until it allows the final check."""
        while await inbox.receive() == _STOP:
            generator.stop()
        may_check.set()

    async def wait_for_others() -> None:
        """Tell the parent process that play is over here, and wait until it is in every worker."""
        parent.send(_PLAYED)
        await may_check.wait()

    async with task_group() as tasks:
        tasks.create_task(obey_commands())
        running = tasks.create_task(generator.run(wait_for_others))
        while not (await asyncio.wait([running], timeout=_PROGRESS_SECONDS))[0]:
            parent.send(generator.progress())
    return running.result()
