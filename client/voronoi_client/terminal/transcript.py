"""The plain console, for pipes, simple terminals and screen readers."""

import asyncio
import codecs
import os
import select
import shutil
import sys
import threading
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress

from ..drawing.styles import TextLine, View, text_of, wrapped
from .console import Console

_BROKEN_PIPE_STATUS = 141
_LONGEST_LINE = 2**20  # the largest legal batch is shorter


class Transcript(Console):
    """A console that prints line after line, and redraws nothing. `spoken` draws no boards."""

    def __init__(self, *, unicode: bool, scripted: bool, spoken: bool = False) -> None:
        super().__init__(unicode=unicode, scripted=scripted)
        self._spoken = spoken
        self._input_wanted = threading.Event()
        """Set while the reading thread should fetch more input."""
        self._prompting = self._has_printed = False

    def show(self, view: View) -> None:
        lines = view.spoken(_terminal_width()) if self._spoken else view.whole(_terminal_width())
        self._print([[]] * self._has_printed + lines)

    def say(self, text: str, style: str = "") -> None:
        self._print([[(style, text)]])

    def page(self, paragraphs: Sequence[str]) -> None:
        """Print a long text all at once, wrapped to the terminal's width."""
        self._print([line for text in paragraphs for line in wrapped(text, _terminal_width())])

    def suggest(self, line: str) -> None:
        """Do nothing, since plain input has no key that could type a suggestion."""

    def clear_messages(self) -> None:
        """Do nothing, since printed lines cannot be removed."""

    @asynccontextmanager
    async def attached(self) -> AsyncIterator[None]:
        """Start the thread that reads standard input. After the block, end any prompt's line."""
        # A thread, since an event loop cannot wait for a file, or for anything on Windows.
        loop = asyncio.get_running_loop()
        threading.Thread(target=self._read_input, args=(loop,), daemon=True).start()
        try:
            yield
        finally:
            self._write("\n" * self._prompting)

    async def wait_for_input(self) -> None:
        """Print the prompt, unless input is piped, and wait for a line or the end of input."""
        if not self.pending:
            self._input_wanted.set()
            if not self.scripted and not self._prompting:
                self._prompting = True
                self._write("> ")
        await super().wait_for_input()

    async def read(self) -> str:
        """Return the next line, and echo it if it came from a pipe."""
        line = await super().read()
        self._prompting = False
        if self.scripted:
            self.say(f"> {line}")
        return line

    def _print(self, lines: list[TextLine]) -> None:
        """Print lines without their styles, and repeat the prompt if one was waiting."""
        text = text_of(lines, unicode=self.unicode) + "\n"
        self._has_printed = True
        self._write(f"\n{text}> " if self._prompting else text)

    def _write(self, text: str) -> None:
        """Write text to standard output, and stop the console if the pipe is broken."""
        try:
            print(text, end="", flush=True)
        except OSError:  # the pipe is broken, and Python would fail to flush it as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            self.stop(_BROKEN_PIPE_STATUS)

    def _read_input(self, loop: asyncio.AbstractEventLoop) -> None:
        """Read standard input in a thread, and pass its lines to the event loop.

        It reads only on demand, so that an endless input fills no memory.
        """
        decoder, rest = None, ""
        with suppress(RuntimeError):  # the loop has closed
            while self._input_wanted.wait() and (data := _read_stdin()):
                decoder = decoder or codecs.getincrementaldecoder(_detect_encoding(data))("replace")
                *lines, rest = (rest[:_LONGEST_LINE] + decoder.decode(data)).split("\n")
                if lines:
                    self._input_wanted.clear()
                    loop.call_soon_threadsafe(self._enter_all, lines)
            loop.call_soon_threadsafe(self._enter_all, [rest, None] if rest else [None])

    def _enter_all(self, lines: Sequence[str | None]) -> None:
        """Queue the lines that the reading thread has fetched. None marks the end of input."""
        self._input_wanted.clear()
        for line in lines:
            self.enter(line)


def _read_stdin() -> bytes:
    """Wait for standard input, and return its next bytes, or none at its end.

    A terminal gives one line at a time, so any lines typed ahead are fetched too.
    """
    data = b""
    with suppress(OSError):
        data = os.read(sys.stdin.fileno(), 65536) if sys.stdin else b""
        while data.endswith(b"\n") and len(data) < 65536 and _has_typed_line():
            data += os.read(sys.stdin.fileno(), 65536) or b"quit\n"  # an empty read is Ctrl-D
    return data


def _has_typed_line() -> bool:
    """Return whether a whole line is waiting to be read from the terminal."""
    return os.name == "posix" and sys.stdin.isatty() and bool(select.select([0], [], [], 0)[0])


def _detect_encoding(start: bytes) -> str:
    """Return the encoding of input that starts with these bytes: UTF-16 by its mark, or UTF-8."""
    return "utf-16" if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"


def _terminal_width() -> int:
    return shutil.get_terminal_size().columns
