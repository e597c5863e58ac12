"""A program as a bot."""

import threading
from fractions import Fraction
from pathlib import Path
from random import Random

from voronoi_protocol import Game

from ..errors import BotFault, InvalidBot
from .commands import runnable_command
from .process import BotProcess, launch_command

_START_SECONDS = 30.0


class ExecBot:
    """The bot `exec:COMMAND`. Several threads may call it at once, and each gets a process.

    A call raises `BotFault` unless a legal move comes within `game.time_left`. The process at
    fault is killed, and the next call starts another.
    """

    def __init__(self, command: str, seed: int | None = None) -> None:
        folder = Path.cwd()
        self._launch = launch_command(runnable_command(command, folder), str(folder))
        self._seeds = Random(seed)
        self._lock = threading.Lock()
        self._idle: list[BotProcess] = []
        self._busy: set[BotProcess] = set()
        self._closed = False
        try:
            self._release(self._acquire(), healthy=True)
        except BotFault as fault:
            raise InvalidBot(f"exec:{command} did not start. {fault}") from None

    def __call__(self, game: Game) -> list[Fraction]:
        process, healthy = self._acquire(), False
        try:
            batch, healthy = process.move(game), True
        finally:
            self._release(process, healthy=healthy)
        return batch

    def close(self) -> None:
        """End every process, even one that is thinking."""
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.interrupt()
            while self._idle:
                self._idle.pop().close()

    def _acquire(self) -> BotProcess:
        with self._lock:
            if self._closed:
                raise BotFault("crash", "The bot has been closed.")
            while self._idle:
                if (process := self._idle.pop()).is_running:
                    self._busy.add(process)
                    return process
                process.close()
            process, seed = BotProcess(self._launch, keep_log=False), self._seeds.getrandbits(31)
            self._busy.add(process)
        try:
            process.start(seed, _START_SECONDS)
        except BaseException:
            self._release(process, healthy=False)
            raise
        return process

    def _release(self, process: BotProcess, *, healthy: bool) -> None:
        with self._lock:
            self._busy.remove(process)
            if healthy and not self._closed:
                self._idle.append(process)
            else:
                process.close()
