"""Starting the house bots' processes, and starting them again."""

import asyncio
import json
import logging
import sys
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE
from time import monotonic

from ..accounts import HOUSE_BOTS
from ..tasks import Tasks

log = logging.getLogger(__name__)

_THINKERS = ("search",)  # each has a process of its own, so that it holds no other bot up


class Supervisor:
    def __init__(self, server: str, token: str, certificate: Path | None) -> None:
        self.pids: dict[str, int] = {}
        """The process that each bot is in."""
        self._commands = {
            "server": server,
            "token": token,
            "certificate": certificate and str(certificate),
        }

    def open(self, tasks: Tasks) -> None:
        tasks.spawn(
            self._supervise([name for name in HOUSE_BOTS if name not in _THINKERS], thinks=False)
        )
        for name in HOUSE_BOTS:
            if name in _THINKERS:
                tasks.spawn(self._supervise([name], thinks=True))

    async def _supervise(self, bots: list[str], *, thinks: bool) -> None:
        config = json.dumps(self._commands | {"bots": bots, "thinks": thinks})
        pause = 0.1
        while True:
            began = monotonic()
            cause = await self._run(bots, config)
            log.warning("house bots stopped", extra={"bots": " ".join(bots), "cause": cause})
            pause = 0.1 if monotonic() - began > 30 else min(2 * pause, 10)
            await asyncio.sleep(pause)

    async def _run(self, bots: list[str], config: str) -> str:
        command = sys.executable, "-P", "-m", __package__
        try:
            child = await asyncio.create_subprocess_exec(
                *command, stdin=PIPE, stdout=DEVNULL, stderr=PIPE
            )
        except OSError as error:
            return str(error)
        assert child.stdin and child.stderr
        self.pids |= dict.fromkeys(bots, child.pid)
        try:
            child.stdin.write(f"{config}\n".encode())  # not in arguments, which anybody can read
            while text := await child.stderr.read(16384):
                log.warning("a house bot wrote", extra={"text": text.decode(errors="replace")})
            return f"exit status {await child.wait()}"
        finally:
            child.stdin.close()
            with suppress(ProcessLookupError):
                child.kill()
            await child.wait()
