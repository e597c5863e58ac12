"""The real command on a real pseudo-terminal, with an emulator to say what a person would see."""

import asyncio
import fcntl
import os
import re
import signal
import struct
import subprocess
import termios
from contextlib import suppress

import pyte

from tests.support.processes import ROOT, VORONOI, run
from tests.support.waiting import until

CTRL_C, CTRL_D, LEFT, RIGHT, UP = "\x03", "\x04", "\x1b[D", "\x1b[C", "\x1b[A"
_SETTINGS = ("NO_COLOR", "COLUMNS", "LINES", "LC_", "PYTHONIOENCODING", "PROMPT_TOOLKIT")
_FULL_SCREEN = re.compile(rb"\x1b\[\?1049[hl]")


def environment(**changes):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(_SETTINGS)}
    return kept | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"} | changes


async def piped(*arguments, input="", **options):
    command = (*VORONOI, *arguments)
    options = {"env": environment(), "input": input, "encoding": "utf-8"} | options
    return await asyncio.to_thread(run, *command, **options)


class Terminal:
    def __init__(self, *arguments, columns=80, rows=24, **env):
        self._master, self._slave = os.openpty()
        self._screen = pyte.Screen(columns, rows)
        self._stream = pyte.ByteStream(self._screen)
        self._set_size(columns, rows)
        self._modes = termios.tcgetattr(self._slave)
        self.raw = b""
        os.set_blocking(self._master, False)
        self.process = subprocess.Popen(
            [*VORONOI, *map(str, arguments)],
            stdin=self._slave,
            stdout=self._slave,
            stderr=self._slave,
            cwd=ROOT,
            env=environment(**env),
            start_new_session=True,
        )

    @property
    def text(self):
        self._read()
        rows, columns = self._screen.buffer, range(self._screen.columns)
        lines = ("".join(rows[y][x].data for x in columns) for y in range(self._screen.lines))
        return "\n".join(line.rstrip() for line in lines).rstrip()

    @property
    def colors(self):
        return {cell.fg for row in self._screen.buffer.values() for cell in row.values()}

    def press(self, keys):
        os.write(self._master, keys.encode())

    def enter(self, line=""):
        self.press(line + "\r")

    async def insist(self, key):
        """Press a key until the command ends, since a bounce of the key is ignored."""
        await until(lambda: self._read() or self.process.poll() is not None or self.press(key), 60)

    def resize(self, columns, rows):
        self._read()
        self._screen.resize(rows, columns)
        self._set_size(columns, rows)
        self.process.send_signal(signal.SIGWINCH)

    async def shows(self, *phrases):
        """Wait until all are on the screen at once, however the lines are broken."""
        try:
            await until(lambda: all(p in " ".join(self.text.split()) for p in phrases), 60)
        except AssertionError:
            raise AssertionError(f"{phrases} never showed on:\n{self.text}") from None
        return self.text

    async def exit_status(self):
        """Wait for the end, and check that the terminal is as it was found."""
        await until(lambda: self._read() or self.process.poll() is not None, 60)
        assert "Traceback" not in self.text
        assert termios.tcgetattr(self._slave) == self._modes
        assert self.raw.count(b"\x1b[?1049h") == self.raw.count(b"\x1b[?1049l")
        assert not self._screen.cursor.hidden
        return self.process.returncode

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self._master)
        os.close(self._slave)

    def _set_size(self, columns, rows):
        fcntl.ioctl(self._slave, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def _read(self):
        with suppress(BlockingIOError):
            while data := os.read(self._master, 65536):
                self.raw += data
                # The emulator has no second screen, so switching is as good as clearing.
                self._stream.feed(_FULL_SCREEN.sub(b"\x1b[2J\x1b[H", data))
