"""The interface through which a person sees views, types lines and leaves the program."""

import asyncio
import signal
import sys
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Coroutine, Sequence
from contextlib import AbstractAsyncContextManager
from typing import Any

from voronoi_protocol.errors import quoted

from ..drawing.styles import View

_INTERRUPTED_STATUS = 130
QUIT_WORDS = ("quit", "q", "exit")
_DEBOUNCE_SECONDS = 0.25  # a second press that comes sooner cannot be an answer to the first


class Quit(Exception):
    """The person has asked to leave."""


class Console(ABC):
    """A terminal's output and its queue of typed lines.

    A `scripted` console takes its lines from a pipe, so it is read only when a move is due.
    """

    def __init__(self, *, unicode: bool, scripted: bool) -> None:
        self.unicode, self.scripted = unicode, scripted
        self.leave_warning: str | None = None
        """What leaving now would cost. While it is set, Ctrl-C must be pressed twice."""
        self.arrow_lines: tuple[str, str] | None = None
        """The lines that the left and right arrow keys enter."""
        self.pending: deque[str] = deque()
        """The lines that have been entered and not yet read."""
        self._input_ended = False
        self._arrived = asyncio.Event()
        self._warned: str | None = None
        self._warned_at = 0.0
        self._exit_status: int | None = None
        self._work: asyncio.Task[None] | None = None

    @abstractmethod
    def show(self, view: View) -> None:
        """Display a view, such as a game or the lobby, in place of the last one."""

    @abstractmethod
    def say(self, text: str, style: str = "") -> None:
        """Display a short message, which lasts until the next line is entered."""

    @abstractmethod
    def page(self, paragraphs: Sequence[str]) -> None:
        """Display a long text, such as the help, a screenful at a time if need be."""

    def alert(self, text: str | None) -> None:
        """Display a problem until another replaces it. None clears it."""
        if text:
            self.say(text)

    @abstractmethod
    def suggest(self, line: str) -> None:
        """Set the line that the Tab key types. An empty line removes the suggestion."""

    @abstractmethod
    def clear_messages(self) -> None:
        """Remove the short messages and the long text from the display."""

    def keep(self, *remarks: str, view: View | None = None) -> None:
        """Display messages that stay in the terminal after the exit, below `view` if given."""
        for remark in remarks:
            self.say(remark)

    @abstractmethod
    def attached(self) -> AbstractAsyncContextManager[None]:
        """Take the terminal over for a `with` block, and restore it afterwards."""

    @property
    def has_input(self) -> bool:
        """Whether a line is queued or the input has ended, so that `read` would not wait."""
        return bool(self.pending) or self._input_ended

    async def wait_for_input(self) -> None:
        """Wait until a line is queued or the input has ended. Cancelling this loses no line."""
        while not self.has_input:
            self._arrived.clear()
            await self._arrived.wait()

    async def read(self) -> str:
        """Wait for the next line and return it stripped. At the end of input, raise `EOFError`."""
        await self.wait_for_input()
        if not self.pending:
            raise EOFError
        self._warned = None
        return self.pending.popleft().strip()

    def drop_typed_ahead(self, *commands: str) -> None:
        """Discard the queued lines, other than `commands` and "quit", and say so.

        A person typed them before they could see the board. Piped lines all stay.
        """
        if self.scripted:
            return
        lines = [line.strip() for line in self.pending if line.strip()]
        allowed = (*commands, *QUIT_WORDS)
        self.pending = deque(line for line in lines if line.lower() in allowed)
        if dropped := [line for line in lines if line.lower() not in allowed]:
            self.say(f"{quoted(dropped[0])} came before you could see the board, so it is ignored.")

    async def read_command(self) -> str:
        """Read the next line in lower case. Raise `Quit` for "quit" and at the end of input."""
        try:
            word = (await self.read()).lower()
        except EOFError:
            raise Quit from None
        if word in QUIT_WORDS:
            raise Quit
        return word

    async def run(self, work: Coroutine[Any, Any, None]) -> int:
        """Run a coroutine in the terminal until it ends or is stopped. Return the exit status."""
        async with self.attached():
            self._work = asyncio.create_task(work)
            self._handle_signals()
            try:
                await self._work
            except Quit:
                pass
            except asyncio.CancelledError:
                if self._exit_status is None:
                    raise
        return self._exit_status or 0

    def enter(self, line: str | None) -> None:
        """Queue a typed line, or with None, mark the end of input."""
        if line is None:
            self._input_ended = True
        else:
            self.pending.append(line)
        self._arrived.set()

    def interrupt(self, key: str = "Ctrl-C", status: int = _INTERRUPTED_STATUS) -> None:
        """Stop on Ctrl-C or Ctrl-D, or if `leave_warning` is set, show it and await a repeat."""
        if not self.leave_warning or self.scripted:
            self.stop(status)
        elif self._warned != self.leave_warning:
            self._warned, self._warned_at = self.leave_warning, time.monotonic()
            self.say(f"Press {key} again to leave. {self.leave_warning}", "alarm")
        elif time.monotonic() - self._warned_at > _DEBOUNCE_SECONDS:
            self.stop(status)

    def stop(self, status: int) -> None:
        """Cancel the coroutine that `run` is running, and set the exit status."""
        self._exit_status = status
        if self._work:
            self._work.cancel()

    def _handle_signals(self) -> None:
        """Install the handlers for SIGINT, SIGTERM and SIGHUP."""
        if sys.platform != "win32":  # there, asyncio's own Ctrl-C cancels the work
            loop = asyncio.get_running_loop()
            loop.add_signal_handler(signal.SIGINT, self.interrupt)
            for number in (signal.SIGTERM, signal.SIGHUP):
                loop.add_signal_handler(number, self.stop, 128 + number)
