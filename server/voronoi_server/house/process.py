"""The main function of a child process that runs house bots.

It receives each change of the bots' peers: for each bot, the other nodes that also run it. As a
heartbeat, it sends how many move computations it has started since the previous heartbeat.
"""

import asyncio
import logging
import os
import ssl
import sys
from pathlib import Path

from voronoi_client import connect
from voronoi_client.bots import bot_arenas
from voronoi_client.online.process_tuning import reduce_gc_pauses
from voronoi_client.processes.async_child import Inbox
from voronoi_client.processes.child import Channel

from .bot import HouseBot
from .move_threads import MoveThreads

_HEARTBEAT_SECONDS = 0.2
# A move passes the interpreter lock around a dozen times, and waits this long for each busy thread.
_SWITCH_SECONDS = 0.0005


def run_bots(
    server: Channel, names: list[str], url: str, token: str, certificate: Path | None, node: str
) -> None:
    """Connect the named house bots to the server at `url`, and play until the process is killed."""
    logging.basicConfig(level=logging.ERROR)
    os.environ["no_proxy"] = "*"  # the server is on this machine, whatever address it has
    sys.setswitchinterval(_SWITCH_SECONDS)
    reduce_gc_pauses()
    tls, threads = _trust_only(certificate) if certificate else None, MoveThreads()
    bots = {name: HouseBot(name, threads, node) for name in names}

    async def connect_and_play(name: str) -> None:
        async with connect(url, name, token=token, ssl=tls, arenas=bot_arenas(name)) as client:
            await bots[name].serve(client)

    async def send_heartbeats() -> None:
        """Keep sending the server the number of move computations begun since the last report."""
        while True:
            server.send(threads.started)
            threads.started = 0
            await asyncio.sleep(_HEARTBEAT_SECONDS)

    async def receive_peers() -> None:
        """Keep receiving from the server which other nodes run each bot, and update the bots."""
        inbox = Inbox(server)
        while True:
            for name, peers in (await inbox.receive()).items():
                bots[name].set_peers(peers)

    async def run_all() -> None:
        """Play all this process's bots, and exchange status messages with the server, for ever."""
        await asyncio.gather(send_heartbeats(), receive_peers(), *map(connect_and_play, names))

    asyncio.run(run_all())


def _trust_only(certificate: Path) -> ssl.SSLContext:
    """Return a TLS context that trusts the server's own certificate, under any host name."""
    tls = ssl.create_default_context(cafile=certificate)
    tls.check_hostname = False  # the certificate is for the public name, and not for loopback
    tls.verify_flags = ssl.VERIFY_X509_PARTIAL_CHAIN
    return tls
