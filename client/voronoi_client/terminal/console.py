"""What a person looks at and types into, and how they leave it."""

import asyncio
import signal
import sys
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Coroutine, Sequence
from contextlib import AbstractAsyncContextManager
from typing import Any

from voronoi_protocol.errors import quoted

from ..drawing.styles import View

INTERRUPTED = 130
QUIT_WORDS = ("quit", "q", "exit")
_BOUNCE_SECONDS = 0.25  # a second press that comes sooner cannot be an answer to the first


class Quit(Exception):
    """The person has asked to leave."""


class Console(ABC):
    """A `scripted` console takes its lines from a pipe, so it is read only when a move is due."""

    def __init__(self, *, unicode: bool, scripted: bool) -> None:
        self.unicode, self.scripted = unicode, scripted
        self.warning: str | None = None
        """What leaving now would cost. While there is one, Ctrl-C must be pressed twice."""
        self.arrows: tuple[str, str] | None = None
        """The lines that the left and right arrow keys enter."""
        self.pending: deque[str] = deque()
        self._ended = False
        self._arrived = asyncio.Event()
        self._warned: str | None = None
        self._warned_at = 0.0
        self._status: int | None = None
        self._work: asyncio.Task[None] | None = None

    @abstractmethod
    def show(self, view: View) -> None: ...

    @abstractmethod
    def say(self, text: str, style: str = "") -> None:
        """A remark, which lasts until the next line is entered."""

    @abstractmethod
    def page(self, paragraphs: Sequence[str]) -> None:
        """A text that is too long for a remark."""

    def alert(self, text: str | None) -> None:
        if text:
            self.say(text)

    @abstractmethod
    def suggest(self, line: str) -> None:
        """Offer a line that one key can type, in place of the last such offer."""

    @abstractmethod
    def clear_messages(self) -> None:
        """Withdraw the remarks and the page, which are out of date."""

    def keep(self, *remarks: str, view: View | None = None) -> None:
        for remark in remarks:
            self.say(remark)

    @abstractmethod
    def attached(self) -> AbstractAsyncContextManager[None]:
        """Take the terminal over, and restore it."""

    @property
    def has_input(self) -> bool:
        return bool(self.pending) or self._ended

    async def ready(self) -> None:
        """Wait until `read` would not wait. Cancelling this loses no line."""
        while not self.has_input:
            self._arrived.clear()
            await self._arrived.wait()

    async def read(self) -> str:
        """The next line, or `EOFError`."""
        await self.ready()
        if not self.pending:
            raise EOFError
        self._warned = None
        return self.pending.popleft().strip()

    def drop_typed_ahead(self, keep: Callable[[str], bool]) -> None:
        """Drop the lines that a person entered before they could see the board. A script's stay."""
        if self.scripted:
            return
        lines = [line.strip() for line in self.pending if line.strip()]
        self.pending = deque(line for line in lines if keep(line.lower()))
        if dropped := [line for line in lines if not keep(line.lower())]:
            self.say(f"{quoted(dropped[0])} came before you could see the board, so it is ignored.")

    async def command(self) -> str:
        """The next line in lower case, or `Quit` for that word and for the end of input."""
        try:
            word = (await self.read()).lower()
        except EOFError:
            raise Quit from None
        if word in QUIT_WORDS:
            raise Quit
        return word

    async def run(self, work: Coroutine[Any, Any, None]) -> int:
        """Do the work until it ends or the person leaves, and return the exit status."""
        async with self.attached():
            self._work = asyncio.create_task(work)
            self._handle_signals()
            try:
                await self._work
            except Quit:
                pass
            except asyncio.CancelledError:
                if self._status is None:
                    raise
        return self._status or 0

    def enter(self, line: str | None) -> None:
        """Hand over a line, or None for the end of input."""
        if line is None:
            self._ended = True
        else:
            self.pending.append(line)
        self._arrived.set()

    def interrupt(self, key: str = "Ctrl-C", status: int = INTERRUPTED) -> None:
        if not self.warning or self.scripted:
            self.stop(status)
        elif self._warned != self.warning:
            self._warned, self._warned_at = self.warning, time.monotonic()
            self.say(f"Press {key} again to leave. {self.warning}", "alarm")
        elif time.monotonic() - self._warned_at > _BOUNCE_SECONDS:
            self.stop(status)

    def stop(self, status: int) -> None:
        self._status = status
        if self._work:
            self._work.cancel()

    def _handle_signals(self) -> None:
        if sys.platform != "win32":  # there, asyncio's own Ctrl-C cancels the work
            loop = asyncio.get_running_loop()
            loop.add_signal_handler(signal.SIGINT, self.interrupt)
            for number in (signal.SIGTERM, signal.SIGHUP):
                loop.add_signal_handler(number, self.stop, 128 + number)
