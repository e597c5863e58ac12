"""One process of house bots. It reads lines of JSON: its settings, then each change of its peers.

It writes how many turns it has thought about since the line before, as a sign of life. It ends when
its input closes, which the system sees to however the server ends.
"""

import asyncio
import io
import json
import logging
import os
import signal
import ssl
import sys
import threading
from collections.abc import Callable
from typing import Any

from voronoi_client import connect
from voronoi_client.bots import bot_arenas
from voronoi_client.online.process_tuning import collect_rarely

from .host import Host
from .threads import Threads

_REPORT_SECONDS = 0.2
# A move passes the interpreter lock around a dozen times, and waits this long for each thinker.
_SWITCH_SECONDS = 0.0005

# Unbuffered, since Python aborts if it exits while a thread holds the lock of a buffer.
_input = io.FileIO(0, closefd=False)


async def serve(name: str, host: Host, config: dict[str, Any]) -> None:
    tls = None
    if config["certificate"]:  # the server's own, which is for its public name and not loopback
        tls = ssl.create_default_context(cafile=config["certificate"])
        tls.check_hostname = False
        tls.verify_flags = ssl.VERIFY_X509_PARTIAL_CHAIN
    server, token = config["server"], config["token"]
    async with connect(server, name, token=token, ssl=tls, arenas=bot_arenas(name)) as client:
        await host.serve(client)


async def report(threads: Threads) -> None:
    while True:
        begun, threads.begun = threads.begun, 0
        print(begun, flush=True)
        await asyncio.sleep(_REPORT_SECONDS)


async def serve_all(config: dict[str, Any]) -> None:
    loop, threads = asyncio.get_running_loop(), Threads()
    hosts = {name: Host(name, threads, config["node"]) for name in config["bots"]}

    def share(peers: dict[str, list[str]]) -> None:
        for name, host in hosts.items():
            loop.call_soon_threadsafe(host.share_with, peers[name])

    threading.Thread(target=follow_server, args=(share,), daemon=True).start()
    await asyncio.gather(report(threads), *(serve(*each, config) for each in hosts.items()))


def follow_server(on_peers: Callable[[Any], None]) -> None:
    try:
        for line in _input:
            on_peers(json.loads(line))
    finally:
        os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this
    logging.basicConfig(level=logging.ERROR)
    os.environ["no_proxy"] = "*"  # the server is on this machine, whatever address it has
    config = json.loads(_input.readline() or sys.exit())
    sys.setswitchinterval(_SWITCH_SECONDS)
    collect_rarely()
    asyncio.run(serve_all(config))


if __name__ == "__main__":
    main()
