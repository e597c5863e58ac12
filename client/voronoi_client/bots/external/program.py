"""A program as a bot."""

import threading
import time
from fractions import Fraction
from pathlib import Path
from random import Random

from voronoi_protocol import Game

from ..errors import BotFault, InvalidBot
from .commands import runnable_command
from .process import BotProcess
from .system import Command

_START_SECONDS = 30.0


class ExecBot:
    """The bot `exec:COMMAND`. Several threads may call it at once, and each gets a process.

    Processes load in the background: a call that finds none free starts one, and takes whichever
    is free first. A call raises `BotFault` unless a legal move comes within `game.time_left`. The
    process at fault is killed, and another is started.
    """

    def __init__(self, command: str, seed: int | None = None) -> None:
        folder = Path.cwd()
        self._command = Command(runnable_command(command, folder), str(folder))
        self._name = f"exec:{command}"
        self._seeds = Random(seed)
        self._changed = threading.Condition()
        self._idle: list[BotProcess] = []
        self._busy: set[BotProcess] = set()
        self._loading: set[BotProcess] = set()
        self._failure: BotFault | None = None
        self._callers = 0
        self._closed = False
        self.prepare(1)

    def __call__(self, game: Game) -> list[Fraction]:
        began = time.monotonic()
        process, healthy = self._acquire(), False
        try:
            if game.time_left is not None and (waited := time.monotonic() - began) > 0.001:
                left, game = max(0, game.time_left - waited), game.copy()
                game.time_left = left
            batch, healthy = process.move(game), True
        finally:
            self._release(process, healthy=healthy)
        return batch

    def prepare(self, games: int) -> None:
        """Load a process for each of so many games at once, before any clock runs."""
        try:
            with self._changed:
                # One at a time, or they would slow each other past the time that each has to start.
                while not self._closed and len(self._idle) + len(self._busy) < games:
                    self._load_another()
                    self._changed.wait_for(lambda: not self._loading)
                    if self._failure:
                        raise InvalidBot(f"{self._name} did not start. {self._failure}")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """End every process, even one that is thinking."""
        with self._changed:
            self._closed = True
            for process in self._busy | self._loading:
                process.interrupt()
            while self._idle:
                self._idle.pop().close()
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._loading)

    def _acquire(self) -> BotProcess:
        with self._changed:
            self._callers += 1
            self._failure = None
            try:
                while (process := self._take_idle()) is None:
                    if self._closed:
                        raise BotFault("crash", "The bot has been closed.")
                    if self._failure is None and len(self._loading) < self._callers:
                        self._load_another()
                    if self._failure and not (self._busy or self._loading):
                        raise self._failure
                    self._changed.wait()
            finally:
                self._callers -= 1
            self._busy.add(process)
            return process

    def _take_idle(self) -> BotProcess | None:
        while self._idle:
            if (process := self._idle.pop()).is_running:
                return process
            process.close()
        return None

    def _release(self, process: BotProcess, *, healthy: bool) -> None:
        with self._changed:
            self._busy.remove(process)
            self._changed.notify_all()
            if healthy and not self._closed:
                self._idle.append(process)
                return
            process.close()
            if not self._closed:
                self._load_another()

    def _load_another(self) -> None:
        self._failure = None
        try:
            process = BotProcess(self._command, keep_log=False)
        except BotFault as fault:
            self._failure = fault
            return
        self._loading.add(process)
        arguments = process, self._seeds.getrandbits(31)
        threading.Thread(
            target=self._load, args=arguments, name="voronoi-load", daemon=True
        ).start()

    def _load(self, process: BotProcess, seed: int) -> None:
        failure = None
        try:
            process.start(seed, _START_SECONDS)
        except BotFault as fault:
            failure = fault
        except OSError as error:
            failure = BotFault("crash", f"The bot cannot be reached: {error.strerror}.")
        with self._changed:
            self._loading.remove(process)
            self._failure = failure
            if failure or self._closed:
                process.close()
            else:
                self._idle.append(process)
            self._changed.notify_all()
