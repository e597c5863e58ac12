"""`ExecBot`, which plays through an external program."""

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
        """Start enough processes to play `games` games at once, before any clock runs."""
        try:
            with self._changed:
                # One at a time, or they would slow each other past their start-up timeout.
                while not self._closed and len(self._idle) + len(self._busy) < games:
                    self._start_loading()
                    self._changed.wait_for(lambda: not self._loading)
                    if self._failure:
                        raise InvalidBot(f"{self._name} did not start. {self._failure}")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Kill every process, even one that is computing a move."""
        with self._changed:
            self._closed = True
            for process in self._busy | self._loading:
                process.interrupt()
            while self._idle:
                self._idle.pop().close()
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._loading)

    def _acquire(self) -> BotProcess:
        """Wait for an idle process, starting one if need be, and mark it as busy."""
        with self._changed:
            self._callers += 1
            self._failure = None
            try:
                while (process := self._pop_idle()) is None:
                    if self._closed:
                        raise BotFault("crash", "The bot has been closed.")
                    if self._failure is None and len(self._loading) < self._callers:
                        self._start_loading()
                    if self._failure and not (self._busy or self._loading):
                        raise self._failure
                    self._changed.wait()
            finally:
                self._callers -= 1
            self._busy.add(process)
            return process

    def _pop_idle(self) -> BotProcess | None:
        """Remove and return an idle process that is still running, discarding dead ones."""
        while self._idle:
            if (process := self._idle.pop()).is_running:
                return process
            process.close()
        return None

    def _release(self, process: BotProcess, *, healthy: bool) -> None:
        """Mark a busy process as idle, or kill and replace it if it is not `healthy`."""
        with self._changed:
            self._busy.remove(process)
            self._changed.notify_all()
            if healthy and not self._closed:
                self._idle.append(process)
                return
            process.close()
            if not self._closed:
                self._start_loading()

    def _start_loading(self) -> None:
        """Start one more process, and a thread that waits until it is ready."""
        self._failure = None
        try:
            process = BotProcess(self._command, keep_log=False)
        except BotFault as fault:
            self._failure = fault
            return
        self._loading.add(process)
        arguments = process, self._seeds.getrandbits(31)
        threading.Thread(
            target=self._wait_until_ready, args=arguments, name="voronoi-load", daemon=True
        ).start()

    def _wait_until_ready(self, process: BotProcess, seed: int) -> None:
        """Wait for a new process to be ready and mark it as idle, or record why it failed."""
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
