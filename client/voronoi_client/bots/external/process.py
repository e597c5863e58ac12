"""One untrusted bot process, which is sent a request and replies with a line."""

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
"""The most bytes that a bot may print for one reply, standard error included."""

_KEPT_BYTES, _KEPT_LINES = 4000, 20
_POLL_SECONDS = 0.05  # how soon an exit is seen when a grandchild still holds the pipes
# After `_PROMPT_READS` reads in one turn, each small read is followed by a sleep, so that a bot
# that prints a byte at a time is read in bulk.
_SMALL_BYTES, _PROMPT_READS, _COALESCE_SECONDS = 4096, 50, 0.005


class BotProcess:
    """A running bot process. Without `keep_log`, it shares this process's standard error.

    With `takes_turns` it is paused, with its threads and children, between requests.
    `total_megabytes` limits the memory of all its processes together, and 0 is no limit.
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
                    raise  # the machine's fault, and not the bot's
                shown = quoted(str(error.filename or command.words[0]), 200)
                raise BotFault("missing", f"Cannot run {shown}: {error.strerror}.") from None
            reaping.callback(self._child.wait)
            reaping.callback(self._child.kill)
            self._resources = ours.pop_all()

    @property
    def is_running(self) -> bool:
        return self._child.poll() is None

    def start(self, seed: int, seconds: float) -> None:
        """Send the bot its seed and wait until it is ready, so that no move pays for loading."""
        read_ready(self._request(start_request(seed), seconds, "was not ready"))

    def move(self, game: Game) -> list[Fraction]:
        """Return the bot's legal batch, or raise `BotFault` if none comes in `game.time_left`."""
        seconds = math.inf if game.time_left is None else game.time_left
        return read_move(self._request(move_request(game), seconds, "gave no move"), game)

    def stderr_tail(self) -> list[str]:
        """Return the last lines that the bot wrote to standard error."""
        self._buffer_output(self._pipes.drain())
        text = self._log.decode(errors="replace")
        return [line for line in text.splitlines() if line.strip()][-_KEPT_LINES:]

    def interrupt(self) -> None:
        """Kill the bot, which fails a `move` that another thread is waiting for."""
        self._group.interrupt()

    def close(self) -> None:
        """Kill the bot and its descendants, and close its pipes."""
        self._resources.close()

    def _request(self, request: bytes, seconds: float, failure: str) -> bytes:
        """Send the bot a request, and return its reply. `failure` describes a timeout."""
        self._pipes.send(request)
        self._group.resume()
        try:
            return self._read_line(seconds, failure)
        finally:
            if self._takes_turns:
                self._group.pause()

    def _read_line(self, seconds: float, failure: str) -> bytes:
        """Wait for the bot's next line, or raise `BotFault` on a timeout, an exit or a limit."""
        deadline = time.monotonic() + seconds
        self._printed = self._reads = self._last_read = 0
        status, late = None, False
        while (line := None if self._pipes.is_sending else self._pop_line()) is None:
            if status is not None:
                raise BotFault("crash", f"The bot {_describe_exit(status)}.")
            if late:
                raise BotFault("timeout", f"The bot {failure} within {seconds:.3g} s.")
            if self._reads > _PROMPT_READS and 0 < self._last_read < _SMALL_BYTES:
                time.sleep(max(0, min(_COALESCE_SECONDS, deadline - time.monotonic())))
            # Both are sampled before reading, so whatever was printed in time still counts.
            status, left = self._child.poll(), deadline - time.monotonic()
            late = left <= 0
            timeout = min(left, _POLL_SECONDS)
            received = self._pipes.receive(timeout) if status is None else self._pipes.drain()
            self._buffer_output(received)
            self._check_limits()
        return line

    def _buffer_output(self, received: list[tuple[int, bytes]]) -> None:
        """Count the bot's new output, and add it to the reply buffer or the error log."""
        self._last_read = sum(len(data) for _, data in received)
        self._printed += self._last_read
        self._reads += bool(received)
        for output, data in received:
            if output == self._stdout:
                self._unread += data
            else:
                self._log = (self._log + data)[-_KEPT_BYTES:]

    def _check_limits(self) -> None:
        """Raise `BotFault` if the bot has printed too much, or uses too much memory."""
        if max(self._printed, len(self._unread)) > OUTPUT_LIMIT:
            raise BotFault("flood", f"The bot printed over {OUTPUT_LIMIT >> 20} MB in one turn.")
        if (limit := self._total_megabytes) and self._group.uses_more_than(limit):
            raise BotFault("crash", f"The bot's processes used over {limit} MB of memory.")

    def _pop_line(self) -> bytes | None:
        """Remove and return the first complete line in the reply buffer, skipping blank ones."""
        if self._unread[:1].isspace():
            self._unread = self._unread.lstrip()
        if (end := self._unread.find(b"\n")) < 0:
            return None
        line = bytes(self._unread[:end])
        del self._unread[: end + 1]
        return line


def _describe_exit(status: int) -> str:
    """Return an exit status as a phrase, such as "exited with status 3"."""
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status if status < 1 << 16 else hex(status)}"
