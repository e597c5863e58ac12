"""Colyseus and boardgame.io, each loaded through its own client library. See `rivals/`."""

import asyncio
import shutil
import subprocess
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from .player_pairs import PLIES
from .servers import Running, launch
from .targets import Unmeasurable

_FOLDER = Path(__file__).with_name("rivals")
_INSTALL = "install", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"


@dataclass
class RivalPlayers:
    """The players of a rival server, run by a Node.js process: see `rivals/driver.js`."""

    size: int
    driver: asyncio.subprocess.Process

    async def pair(self) -> None:
        await self._command("pair", self.size)

    async def play_to_end(self) -> None:
        await self._command("play", self.size * PLIES)

    async def _command(self, word: str, expected: int) -> None:
        """Send the driver a command, and check the count of games or moves that it answers."""
        assert self.driver.stdin and self.driver.stdout
        self.driver.stdin.write(f"{word}\n".encode())
        answer = (await self.driver.stdout.readline()).decode().strip()
        if answer != str(expected):
            raise Unmeasurable(f"Told to {word}, the driver counted {answer!r}, not {expected}.")


@asynccontextmanager
async def rival(name: str, size: int) -> AsyncIterator[tuple[Running, RivalPlayers]]:
    """Start a rival server and the players of `size` games, and yield both."""
    node = _install()
    async with launch(node, str(_FOLDER / f"{name}-server.js")) as server:
        command = node, str(_FOLDER / f"{name}-players.js"), server.url, str(size)
        driver = await asyncio.create_subprocess_exec(
            *command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        try:
            yield server, RivalPlayers(size, driver)
        finally:
            with suppress(ProcessLookupError):
                driver.kill()
            await driver.wait()


def _install() -> str:
    """Install the rivals' npm packages if they are out of date, and return the path of Node.js."""
    node, npm = shutil.which("node"), shutil.which("npm")
    if not (node and npm):
        raise Unmeasurable("The rivals need Node.js and npm. Without them: --only voronoi,relay")
    installed = _FOLDER / "node_modules" / ".installed"
    wanted = (_FOLDER / "package.json").read_text()
    if not installed.exists() or installed.read_text() != wanted:
        print("Installing Colyseus and boardgame.io.", file=sys.stderr)
        command = npm, *_INSTALL, "--loglevel=error"
        if subprocess.run(command, cwd=_FOLDER, stdout=sys.stderr).returncode:
            raise Unmeasurable("npm could not install the rivals.")
        installed.write_text(wanted)
    return node
