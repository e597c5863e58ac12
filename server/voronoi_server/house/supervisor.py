"""Starting the house bots' processes, starting them again, and telling them of their peers."""

import asyncio
import json
import logging
import sys
from contextlib import suppress
from subprocess import PIPE
from time import monotonic

from websockets.frames import CloseCode

from ..accounts import HOUSE_BOTS
from ..node import Node

log = logging.getLogger(__name__)

_THINKERS = ("search",)  # each has a process of its own, so that it holds no other bot up
_LOOK_SECONDS = 0.1
_SILENT_SECONDS = (
    1.2  # two of a node's beats, with a margin, and well inside the 2 s for a takeover
)


class Supervisor:
    def __init__(self, node: Node) -> None:
        self.pids: dict[str, int] = {}
        """The process that each bot is in."""
        self.turns = 0
        """How many the bots of this node have thought about."""
        self._node = node

    def open(self, server: str) -> None:
        node, certificate = self._node, self._node.settings.tls_cert
        config = {
            "server": server,
            "token": node.accounts.house_token,
            "certificate": certificate and str(certificate),
            "node": node.replication.node if node.replication else "",
        }
        others = [name for name in HOUSE_BOTS if name not in _THINKERS]
        for bots in (others, *([name] for name in _THINKERS)):
            node.tasks.spawn(self._supervise(bots, config | {"bots": bots}))

    async def _supervise(self, bots: list[str], config: object) -> None:
        pause = 0.1
        while True:
            began = monotonic()
            cause = await self._run(bots, config)
            log.warning("house bots stopped", extra={"bots": " ".join(bots), "cause": cause})
            pause = 0.1 if monotonic() - began > 30 else min(2 * pause, 10)
            await asyncio.sleep(pause)

    async def _run(self, bots: list[str], config: object) -> str:
        command = sys.executable, "-P", "-m", __package__
        try:
            child = await asyncio.create_subprocess_exec(
                *command, stdin=PIPE, stdout=PIPE, stderr=PIPE
            )
        except OSError as error:
            return str(error)
        assert child.stdin and child.stdout and child.stderr
        self.pids |= dict.fromkeys(bots, child.pid)
        _tell(child.stdin, config)  # not in arguments, which anybody can read
        attending = asyncio.create_task(self._attend(bots, child.stdin, child.stdout))
        try:
            while text := await child.stderr.read(16384):
                log.warning("a house bot wrote", extra={"text": text.decode(errors="replace")})
            return f"exit status {await child.wait()}"
        finally:
            attending.cancel()
            child.stdin.close()
            with suppress(ProcessLookupError):
                child.kill()
            await child.wait()

    async def _attend(
        self, bots: list[str], child: asyncio.StreamWriter, reports: asyncio.StreamReader
    ) -> None:
        told, silence = None, 0.0  # counted in looks, so that a pause of this node adds none
        while not reports.at_eof():
            if (peers := {bot: self._peers(bot) for bot in bots}) != told:
                _tell(child, told := peers)
            try:
                async with asyncio.timeout(_LOOK_SECONDS):
                    line = (await reports.readline()).strip()
                self.turns += int(line) if line.isdigit() else 0
                silence = 0
            except TimeoutError:
                silence += _LOOK_SECONDS
            if silence > _SILENT_SECONDS - _LOOK_SECONDS:
                for bot in filter(peers.get, bots):
                    self._sign_out(bot)

    def _peers(self, bot: str) -> list[str]:
        """The other nodes that have this bot, and are alive."""
        replication, presence = self._node.replication, self._node.presence
        heard_at = replication.heard_at if replication else {}
        since = monotonic() - _SILENT_SECONDS
        return [node for node, at in heard_at.items() if at > since and bot in presence.on(node)]

    def _sign_out(self, bot: str) -> None:
        """Other nodes then take its games. If it wakes, it signs in again."""
        for session in list(self._node.presence.sessions(bot)):
            session.connection.close(CloseCode.TRY_AGAIN_LATER, "This house bot has stalled.")


def _tell(child: asyncio.StreamWriter, news: object) -> None:
    if not child.is_closing():
        child.write(f"{json.dumps(news)}\n".encode())
