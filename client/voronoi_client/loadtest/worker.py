"""A generator in a process of its own, which speaks in pickles over its standard streams.

It is sent its `Workload`, then `STOP` or `CHECK`. It sends `Progress`, `PLAYED`, and last a `Stats`
or a sentence about why there is none. It ends when its input closes, however its parent ends.
"""

import asyncio
import logging
import os
import pickle
import sys
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from subprocess import PIPE

from voronoi_protocol import VoronoiError

from ..online.process_tuning import collect_rarely, run_tuned
from .generator import Generator
from .plan import Workload
from .stats import Progress, Stats

_STOP, _PLAYED, _CHECK = "stop", "played", "check"
_PROGRESS_SECONDS = 0.1
_SILENCE_SECONDS = 120


class WorkerFailed(VoronoiError):
    """A worker process has ended without its figures."""


class Worker:
    """The parent's side. It is used as a `Generator` is."""

    def __init__(self, workload: Workload) -> None:
        self._workload, self._progress = workload, Progress()
        self._input: asyncio.StreamWriter | None = None

    def progress(self) -> Progress:
        return self._progress

    def stop(self) -> None:
        self._send(_STOP)

    async def run(self, until_all_have_played: Callable[[], Awaitable[object]]) -> Stats:
        program = f"from {__name__} import main; main()"
        child = await asyncio.create_subprocess_exec(
            sys.executable, "-P", "-c", program, stdin=PIPE, stdout=PIPE, start_new_session=True
        )
        assert child.stdin and child.stdout
        self._input = child.stdin
        try:
            self._send(self._workload)
            while not isinstance(message := await _receive(child.stdout), Stats):
                if isinstance(message, Progress):
                    self._progress = message
                elif message == _PLAYED:
                    await until_all_have_played()
                    self._send(_CHECK)
                else:
                    raise WorkerFailed(str(message))
            self._progress = message.progress()
            return message
        except (EOFError, TimeoutError):
            raise WorkerFailed(f"Worker process {child.pid} has died or hung.") from None
        finally:
            self._input = None
            child.stdin.close()
            with suppress(ProcessLookupError):
                child.kill()
            await child.communicate()

    def _send(self, command: object) -> None:
        if self._input and not self._input.is_closing():
            self._input.write(pickle.dumps(command))


async def _receive(output: asyncio.StreamReader) -> object:
    async with asyncio.timeout(_SILENCE_SECONDS):
        size = int.from_bytes(await output.readexactly(8))
        return pickle.loads(await output.readexactly(size))


def main() -> None:
    logging.getLogger("voronoi_client").addHandler(logging.NullHandler())
    collect_rarely()
    run_tuned(_work(pickle.load(sys.stdin.buffer)))


async def _work(workload: Workload) -> None:
    generator, loop = Generator(workload), asyncio.get_running_loop()
    has_played, may_check = asyncio.Event(), asyncio.Event()

    def follow_commands() -> None:
        with suppress(EOFError):
            while command := pickle.load(sys.stdin.buffer):
                loop.call_soon_threadsafe(generator.stop if command == _STOP else may_check.set)
        os._exit(0)

    async def until_all_have_played() -> None:
        has_played.set()
        _report(_PLAYED)
        await may_check.wait()

    threading.Thread(target=follow_commands, daemon=True).start()
    running = asyncio.create_task(generator.run(until_all_have_played))
    while not (await asyncio.wait([running], timeout=_PROGRESS_SECONDS))[0]:
        if may_check.is_set() or not has_played.is_set():  # nobody reads between the two
            _report(generator.progress())
    try:
        _report(running.result())
    except VoronoiError as error:
        _report(str(error))
    os._exit(0)  # an orderly exit would wait for the thread that is reading the input


def _report(message: object) -> None:
    data = pickle.dumps(message)
    try:
        sys.stdout.buffer.write(len(data).to_bytes(8) + data)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        os._exit(0)
