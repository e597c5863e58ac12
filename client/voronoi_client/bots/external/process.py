"""One bot process, asked one line at a time and trusted with nothing."""

import math
import os
import selectors
import signal
import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from fractions import Fraction
from typing import Protocol

from voronoi_protocol import Game

from ..errors import BotFault
from .group import ProcessGroup
from .lines import move_request, read_move, read_ready, start_request

OUTPUT_LIMIT = 8 << 20
"""Bytes that a bot may print for one answer, standard error included."""

_KEPT_BYTES, _KEPT_LINES = 4000, 20
_POLL = 0.05  # how soon an exit is seen when a grandchild still holds the pipes


class Child(Protocol):
    def poll(self) -> int | None: ...
    def wait(self) -> int: ...
    def kill(self) -> None: ...


Launch = Callable[[int, int, int | None, int], Child]
"""Starts a bot, given its three standard streams and the process group to join."""


def launch_command(words: list[str], folder: str, megabytes: int = 0) -> Launch:
    # The limit is on data rather than address space, of which Node and Java reserve gigabytes.
    cap = f"ulimit -d {megabytes * 1024} 2>/dev/null; " if megabytes else ""
    command = ["/bin/sh", "-c", cap + 'exec "$@"', "sh", *words]
    return lambda stdin, stdout, stderr, group: subprocess.Popen(
        command, stdin=stdin, stdout=stdout, stderr=stderr, cwd=folder, process_group=group
    )


class BotProcess:
    """A running bot. Without `keep_log`, its standard error is this process's own."""

    _stderr: int | None

    def __init__(self, launch: Launch, *, keep_log: bool) -> None:
        self._unread, self._log, self._printed = bytearray(), b"", 0
        with ExitStack() as ours, ExitStack() as theirs:
            self._group = ProcessGroup()
            ours.callback(self._group.close)
            stdin, self._stdin = _pipe(theirs, ours)
            self._stdout, stdout = _pipe(ours, theirs)
            self._stderr, stderr = _pipe(ours, theirs) if keep_log else (None, None)
            self._child = launch(stdin, stdout, stderr, self._group.id)
            ours.callback(self._child.wait)
            ours.callback(self._child.kill)
            self._selector = ours.enter_context(selectors.PollSelector())
            os.set_blocking(self._stdin, False)
            for stream in (self._stdout, self._stderr):
                if stream is not None:
                    self._selector.register(stream, selectors.EVENT_READ)
            self._resources = ours.pop_all()

    @property
    def is_running(self) -> bool:
        return self._child.poll() is None

    def start(self, seed: int, seconds: float) -> None:
        """Wait until the bot is ready, so that loading is not charged to its first move."""
        read_ready(self._ask(start_request(seed), seconds, "was not ready"))

    def move(self, game: Game) -> list[Fraction]:
        """A legal batch within `game.time_left`, or `BotFault`."""
        seconds = math.inf if game.time_left is None else game.time_left
        return read_move(self._ask(move_request(game), seconds, "gave no move"), game)

    def stderr_tail(self) -> list[str]:
        """The last lines of standard error."""
        if self._stderr is not None:
            os.set_blocking(self._stderr, False)
            with suppress(BlockingIOError):
                self._log += os.read(self._stderr, 1 << 20)
        text = self._log[-_KEPT_BYTES:].decode(errors="replace")
        return [line for line in text.splitlines() if line.strip()][-_KEPT_LINES:]

    def interrupt(self) -> None:
        """Kill the bot, which fails a `move` that another thread is waiting for."""
        self._group.interrupt()

    def close(self) -> None:
        self._resources.close()

    def _ask(self, request: bytes, seconds: float, failure: str) -> bytes:
        deadline, self._printed = time.monotonic() + seconds, 0
        unsent = self._send(memoryview(request))
        status, late = None, False
        while (line := None if unsent else self._take_line()) is None:
            if status is not None:
                raise BotFault("crash", f"The bot {_describe_exit(status)}.")
            if late:
                raise BotFault("timeout", f"The bot {failure} within {seconds:.3g} s.")
            # Both are sampled before reading, so whatever was printed in time still counts.
            status, left = self._child.poll(), deadline - time.monotonic()
            late = left <= 0
            # With a pipe full or closed, there is no event to wait for.
            stalled = unsent or self._stdout not in self._selector.get_map()
            self._read(0 if status is not None else min(left, 0.001 if stalled else _POLL))
            unsent = self._send(unsent) if unsent else unsent
        return line

    def _send(self, data: memoryview) -> memoryview:
        """Write what fits and return the rest."""
        try:
            return data[os.write(self._stdin, data) :]
        except BlockingIOError:
            return data
        except BrokenPipeError:
            return data[:0]  # its exit status will say more than this does

    def _read(self, seconds: float) -> None:
        for key, _ in self._selector.select(seconds):
            data = os.read(key.fd, 1 << 20)
            self._printed += len(data)
            if not data:
                self._selector.unregister(key.fd)
            elif key.fd == self._stdout:
                self._unread += data
            else:
                self._log = (self._log + data)[-_KEPT_BYTES:]
        if max(self._printed, len(self._unread)) > OUTPUT_LIMIT:
            raise BotFault("flood", f"The bot printed over {OUTPUT_LIMIT >> 20} MB in one turn.")

    def _take_line(self) -> bytes | None:
        if self._unread[:1].isspace():
            self._unread = self._unread.lstrip()
        if (end := self._unread.find(b"\n")) < 0:
            return None
        line = bytes(self._unread[:end])
        del self._unread[: end + 1]
        return line


def _pipe(reader: ExitStack, writer: ExitStack) -> tuple[int, int]:
    ends = os.pipe()
    reader.callback(os.close, ends[0])
    writer.callback(os.close, ends[1])
    return ends


def _describe_exit(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}"
