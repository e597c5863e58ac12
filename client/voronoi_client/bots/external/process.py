"""One bot process, asked one line at a time and trusted with nothing."""

import math
import os
import signal
import time
from contextlib import ExitStack
from fractions import Fraction

from voronoi_protocol import Game
from voronoi_protocol.errors import quoted

from ..errors import BotFault
from .lines import move_request, read_move, read_ready, start_request
from .system import Command, Pipes, ProcessGroup, Streams

OUTPUT_LIMIT = 8 << 20
"""Bytes that a bot may print for one answer, standard error included."""

_KEPT_BYTES, _KEPT_LINES = 4000, 20
_POLL = 0.05  # how soon an exit is seen when a grandchild still holds the pipes
# After so many reads in one turn, a small one is followed by a rest, while output gathers.
_SMALL_BYTES, _PROMPT_READS, _GATHERING_SECONDS = 4096, 50, 0.005


class BotProcess:
    """A running bot. Without `keep_log`, its standard error is this process's own.

    One that `takes_turns` is paused, with its threads and children, except while it is asked.
    `total_megabytes` caps all of its processes together, unless it is 0.
    """

    def __init__(
        self,
        command: Command,
        *,
        keep_log: bool,
        takes_turns: bool = False,
        total_megabytes: int = 0,
    ) -> None:
        self._takes_turns, self._total_megabytes = takes_turns, total_megabytes
        self._unread, self._log = bytearray(), b""
        self._printed = self._reads = self._last_read = 0
        with ExitStack() as ours, ExitStack() as theirs:
            stdin, requests = os.pipe()
            self._stdout, stdout = os.pipe()
            log, stderr = os.pipe() if keep_log else (None, None)
            for end in stdin, stdout, stderr:
                if end is not None:
                    theirs.callback(os.close, end)
            self._pipes = Pipes(requests, [self._stdout] if log is None else [self._stdout, log])
            ours.callback(self._pipes.close)
            reaping = ours.enter_context(ExitStack())
            self._group = ProcessGroup()
            ours.callback(self._group.close)
            try:
                self._child = self._group.start(command, Streams(stdin, stdout, stderr))
            except OSError as error:
                if not hasattr(error, "winerror") and error.filename is None:
                    raise  # the machine's trouble, and not the bot's
                shown = quoted(str(error.filename or command.words[0]), 200)
                raise BotFault("missing", f"Cannot run {shown}: {error.strerror}.") from None
            reaping.callback(self._child.wait)
            reaping.callback(self._child.kill)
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
        self._keep(self._pipes.drain())
        text = self._log.decode(errors="replace")
        return [line for line in text.splitlines() if line.strip()][-_KEPT_LINES:]

    def interrupt(self) -> None:
        """Kill the bot, which fails a `move` that another thread is waiting for."""
        self._group.interrupt()

    def close(self) -> None:
        self._resources.close()

    def _ask(self, request: bytes, seconds: float, failure: str) -> bytes:
        self._pipes.send(request)
        self._group.resume()
        try:
            return self._await_line(seconds, failure)
        finally:
            if self._takes_turns:
                self._group.pause()

    def _await_line(self, seconds: float, failure: str) -> bytes:
        deadline = time.monotonic() + seconds
        self._printed = self._reads = self._last_read = 0
        status, late = None, False
        while (line := None if self._pipes.is_sending else self._take_line()) is None:
            if status is not None:
                raise BotFault("crash", f"The bot {_describe_exit(status)}.")
            if late:
                raise BotFault("timeout", f"The bot {failure} within {seconds:.3g} s.")
            if self._reads > _PROMPT_READS and 0 < self._last_read < _SMALL_BYTES:
                time.sleep(max(0, min(_GATHERING_SECONDS, deadline - time.monotonic())))
            # Both are sampled before reading, so whatever was printed in time still counts.
            status, left = self._child.poll(), deadline - time.monotonic()
            late = left <= 0
            pipes = self._pipes
            self._keep(pipes.receive(min(left, _POLL)) if status is None else pipes.drain())
            self._check_limits()
        return line

    def _keep(self, received: list[tuple[int, bytes]]) -> None:
        self._last_read = sum(len(data) for _, data in received)
        self._printed += self._last_read
        self._reads += bool(received)
        for output, data in received:
            if output == self._stdout:
                self._unread += data
            else:
                self._log = (self._log + data)[-_KEPT_BYTES:]

    def _check_limits(self) -> None:
        if max(self._printed, len(self._unread)) > OUTPUT_LIMIT:
            raise BotFault("flood", f"The bot printed over {OUTPUT_LIMIT >> 20} MB in one turn.")
        if (most := self._total_megabytes) and self._group.uses_more_than(most):
            raise BotFault("crash", f"The bot's processes used over {most} MB of memory.")

    def _take_line(self) -> bytes | None:
        if self._unread[:1].isspace():
            self._unread = self._unread.lstrip()
        if (end := self._unread.find(b"\n")) < 0:
            return None
        line = bytes(self._unread[:end])
        del self._unread[: end + 1]
        return line


def _describe_exit(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status if status < 1 << 16 else hex(status)}"
