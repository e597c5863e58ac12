"""Starting, monitoring and restarting the house bots' processes."""

import asyncio
import logging
from contextlib import suppress
from time import monotonic

from websockets.frames import CloseCode

from voronoi_client.processes.async_child import AsyncChildProcess
from voronoi_client.processes.child import Disconnected

from ..accounts import HOUSE_BOTS
from ..node import Node

log = logging.getLogger(__name__)

_SLOW_BOTS = ("search",)  # each has a process of its own, so that it delays no other bot
_POLL_SECONDS = 0.1
# Two of a node's heartbeats, with a margin, and well inside the 2 s allowed for a takeover.
_STALL_SECONDS = 1.2


class Supervisor:
    """The parent of this node's house bot processes, which restarts any that stops."""

    def __init__(self, node: Node) -> None:
        self.pids: dict[str, int] = {}
        """The id of the process that runs each bot."""
        self.moves_started = 0
        """How many move computations this node's bots have started."""
        self._node = node

    def start(self, server: str) -> None:
        """Start the house bots in the background. They connect to the URL `server`."""
        quick_bots = [name for name in HOUSE_BOTS if name not in _SLOW_BOTS]
        for bots in (quick_bots, *([name] for name in _SLOW_BOTS)):
            self._node.tasks.spawn(self._keep_running(bots, server))

    async def _keep_running(self, bots: list[str], url: str) -> None:
        """Run a process for the named bots, and restart it with backoff whenever it stops."""
        backoff = 0.1
        while True:
            began = monotonic()
            cause = await self._run_process(bots, url)
            log.warning("house bots stopped", extra={"bots": " ".join(bots), "cause": cause})
            backoff = 0.1 if monotonic() - began > 30 else min(2 * backoff, 10)
            await asyncio.sleep(backoff)

    async def _run_process(self, bots: list[str], url: str) -> str:
        """Run one process for the named bots until it stops, and return why it stopped."""
        node, target = self._node, f"{__package__}.process:run_bots"
        node_id = node.replication.node if node.replication else ""
        arguments = bots, url, node.accounts.house_token, node.settings.tls_cert, node_id
        try:
            child = AsyncChildProcess(target, *arguments, on_stderr=_log_stderr)
        except (OSError, RuntimeError) as error:  # the system refused a process, or a thread
            return str(error)
        self.pids |= dict.fromkeys(bots, child.pid)
        try:
            with suppress(Disconnected):
                await self._monitor(bots, child)
        finally:
            await child.close()
        return f"exit status {child.poll()}"

    async def _monitor(self, bots: list[str], child: AsyncChildProcess) -> None:
        """Read a bot process's heartbeats, and keep it informed which other nodes run its bots.

        While the heartbeats are overdue, disconnect those of its bots that another node also runs.
        """
        sent_peers, silence = None, 0.0  # counted in polls, so that a pause of this node adds none
        while True:
            if (peers := {bot: self._peers(bot) for bot in bots}) != sent_peers:
                child.send(sent_peers := peers)
            try:
                async with asyncio.timeout(_POLL_SECONDS):
                    moves = await child.receive()
                self.moves_started += moves
                silence = 0
            except TimeoutError:
                silence += _POLL_SECONDS
            if silence > _STALL_SECONDS - _POLL_SECONDS:
                for bot in filter(peers.get, bots):
                    self._disconnect_stalled(bot)

    def _peers(self, bot: str) -> list[str]:
        """Return the ids of the other live nodes that run a house bot."""
        replication, presence = self._node.replication, self._node.presence
        last_update_at = replication.last_update_at if replication else {}
        since = monotonic() - _STALL_SECONDS
        return [
            node
            for node, at in last_update_at.items()
            if at > since and bot in presence.players_on(node)
        ]

    def _disconnect_stalled(self, bot: str) -> None:
        """Close a stalled bot's connections, so that other nodes take over its games.

        If the bot recovers, it reconnects by itself.
        """
        for session in list(self._node.presence.sessions(bot)):
            session.connection.close(CloseCode.TRY_AGAIN_LATER, "This house bot has stalled.")


def _log_stderr(text: str) -> None:
    """Log what a house bot process wrote to standard error."""
    log.warning("a house bot wrote", extra={"text": text})
