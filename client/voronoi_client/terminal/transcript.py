"""A console of plain lines, for pipes, simple terminals and screen readers."""

import asyncio
import codecs
import os
import select
import shutil
import sys
import threading
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress

from ..drawing.styles import Line, View, text_of, wrapped
from .console import Console

_BROKEN_PIPE = 141
_LONGEST_LINE = 2**20  # the largest legal batch is shorter


class Transcript(Console):
    def __init__(self, *, unicode: bool, scripted: bool, spoken: bool = False) -> None:
        super().__init__(unicode=unicode, scripted=scripted)
        self._spoken = spoken
        self._wanted = threading.Event()
        self._prompting = self._has_printed = False

    def show(self, view: View) -> None:
        lines = view.spoken(_width()) if self._spoken else view.whole(_width())
        self._print([[]] * self._has_printed + lines)

    def say(self, text: str, style: str = "") -> None:
        self._print([[(style, text)]])

    def page(self, paragraphs: Sequence[str]) -> None:
        self._print([line for text in paragraphs for line in wrapped(text, _width())])

    def suggest(self, line: str) -> None:
        """Plain input has no key to spare."""

    def clear_messages(self) -> None:
        """What is printed stays printed."""

    @asynccontextmanager
    async def attached(self) -> AsyncIterator[None]:
        # A thread, since an event loop cannot wait for a file, or for anything on Windows.
        loop = asyncio.get_running_loop()
        threading.Thread(target=self._listen, args=(loop,), daemon=True).start()
        try:
            yield
        finally:
            self._write("\n" * self._prompting)

    async def ready(self) -> None:
        if not self.pending:
            self._wanted.set()
            if not self.scripted and not self._prompting:
                self._prompting = True
                self._write("> ")
        await super().ready()

    async def read(self) -> str:
        line = await super().read()
        self._prompting = False
        if self.scripted:
            self.say(f"> {line}")
        return line

    def _print(self, lines: list[Line]) -> None:
        text = text_of(lines, unicode=self.unicode) + "\n"
        self._has_printed = True
        self._write(f"\n{text}> " if self._prompting else text)

    def _write(self, text: str) -> None:
        try:
            print(text, end="", flush=True)
        except OSError:  # the reader has gone, and Python would trip over that again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            self.stop(_BROKEN_PIPE)

    def _listen(self, loop: asyncio.AbstractEventLoop) -> None:
        """Read only on demand, so an endless input fills no memory."""
        decoder, rest = None, ""
        with suppress(RuntimeError):  # the loop has closed
            while self._wanted.wait() and (data := _read_some()):
                decoder = decoder or codecs.getincrementaldecoder(_encoding(data))("replace")
                *lines, rest = (rest[:_LONGEST_LINE] + decoder.decode(data)).split("\n")
                if lines:
                    self._wanted.clear()
                    loop.call_soon_threadsafe(self._enter_all, lines)
            loop.call_soon_threadsafe(self._enter_all, [rest, None] if rest else [None])

    def _enter_all(self, lines: Sequence[str | None]) -> None:
        self._wanted.clear()
        for line in lines:
            self.enter(line)


def _read_some() -> bytes:
    """A terminal hands over a line at a time, so any typed behind it are fetched too."""
    data = b""
    with suppress(OSError):
        data = os.read(sys.stdin.fileno(), 65536) if sys.stdin else b""
        while data.endswith(b"\n") and len(data) < 65536 and _has_typed_line():
            data += os.read(sys.stdin.fileno(), 65536) or b"quit\n"  # nothing is Ctrl-D
    return data


def _has_typed_line() -> bool:
    return os.name == "posix" and sys.stdin.isatty() and bool(select.select([0], [], [], 0)[0])


def _encoding(start: bytes) -> str:
    return "utf-16" if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"


def _width() -> int:
    return shutil.get_terminal_size().columns
