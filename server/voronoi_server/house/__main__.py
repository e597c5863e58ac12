"""One process of house bots. Its settings are a line of JSON on standard input.

It ends when that pipe closes, which the system sees to however the server ends.
"""

import asyncio
import json
import logging
import os
import signal
import ssl
import sys
import threading
from time import monotonic
from typing import Any

from voronoi_client import connect
from voronoi_client.bots import make_bot
from voronoi_client.online.thinking import AnyBot, think
from voronoi_protocol import Batch, Game

_THINKING_AT_ONCE = 4


async def host(name: str, config: dict[str, Any]) -> None:
    tls = None
    if config["certificate"]:  # the server's own, which is for its public name and not loopback
        tls = ssl.create_default_context(cafile=config["certificate"])
        tls.check_hostname = False
        tls.verify_flags = ssl.VERIFY_X509_PARTIAL_CHAIN
    bot = in_turns(make_bot(name)) if config["thinks"] else make_bot(name)
    async with connect(config["server"], name, token=config["token"], ssl=tls) as client:
        await client.host(bot, keep_going=True)


def in_turns(bot: AnyBot) -> AnyBot:
    """Hundreds of threads that all compute would starve the connection, so games queue instead."""
    turns = asyncio.Semaphore(_THINKING_AT_ONCE)

    async def move(game: Game) -> Batch:
        asked = monotonic()
        async with turns:
            game.time_left = max(0, (game.time_left or 0) - (monotonic() - asked))
            return await think(bot, game)

    return move


async def host_all(config: dict[str, Any]) -> None:
    await asyncio.gather(*(host(name, config) for name in config["bots"]))


def exit_with_server() -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this
    logging.basicConfig(level=logging.ERROR)
    config = json.loads(sys.stdin.readline() or sys.exit())
    threading.Thread(target=exit_with_server, daemon=True).start()
    if config["thinks"] and hasattr(os, "nice"):
        os.nice(5)
    asyncio.run(host_all(config))


if __name__ == "__main__":
    main()
