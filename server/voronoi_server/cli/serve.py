"""Running the server as a process: its event loop, its signals and its tuning."""

import asyncio
import logging
import signal
import sys

from voronoi_client.online.process_tuning import reduce_gc_pauses, run_tuned

from ..log_format import set_up_logs
from ..server import Server
from ..settings import Settings

log = logging.getLogger(__name__)


def serve_until_stopped(settings: Settings) -> None:
    set_up_logs(settings.log_format, settings.log_level)
    sys.setswitchinterval(0.001)  # the longest that the loop waits for the compute thread's GIL
    run_tuned(_serve(settings))


async def _serve(settings: Settings) -> None:
    """Start a server, print its address, and run it until SIGINT or SIGTERM."""
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        try:
            loop.add_signal_handler(number, stop.set)
        except NotImplementedError:  # Windows
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    async with Server(settings) as server:
        reduce_gc_pauses()
        print(f"The Voronoi game is at {server.url} (Ctrl-C stops it)", flush=True)
        log.info("serving", extra={"host": settings.host, "port": server.port})
        await stop.wait()
    log.info("stopped")
