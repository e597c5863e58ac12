"""The command line: with no subcommand it serves, and the subcommands are for operators."""

import asyncio
import logging
import signal
import sys
from typing import Any

import typer

from voronoi_client.cli.app import Version, new_app, run
from voronoi_client.online.process_tuning import reduce_gc_pauses, run_tuned

from ..log_format import set_up_logs
from ..server import Server
from ..settings import Settings
from . import operator
from .options import DATABASE_HELP, read_settings

log = logging.getLogger(__name__)

app = new_app(
    "Serve the Voronoi game. Each option also reads a variable: --port, VORONOI_PORT.",
    needs_command=False,
)
app.add_typer(operator.commands)


def _option(help: str, metavar: str = "") -> Any:
    """Declare an option that is None unless given, since its default comes from `Settings`."""
    return typer.Option(None, help=help, metavar=metavar, show_default=False)


@app.callback(invoke_without_command=True)
def serve(
    context: typer.Context,
    host: str | None = _option("Listen here (127.0.0.1); 0.0.0.0 for all.", "HOST"),
    port: str | None = _option("8765 unless given; 0 picks a free one.", "PORT"),
    database: str | None = _option(DATABASE_HELP, "FILE|URL"),
    redis: str | None = _option("Joins nodes that share PostgreSQL.", "URL"),
    rate_limits: bool | None = _option("Turn them off only for a load test."),
    limit: list[str] | None = _option("Change a limit: games=50.", "NAME=VALUE"),  # noqa: B008
    house_bots: bool | None = _option("Seat the built-in bots in the lobby."),
    tls_cert: str | None = _option("Serve TLS with this PEM chain.", "FILE"),
    tls_key: str | None = _option("Its key, if in a file of its own.", "FILE"),
    trusted_proxies: str | None = _option("Believe X-Forwarded-For from these.", "NETWORK,…"),
    allowed_origins: str | None = _option("Other sites whose pages may connect.", "ORIGIN,…"),
    log_format: str | None = _option("text or json.", "FORMAT"),
    log_level: str | None = _option("debug, info, warning or error.", "LEVEL"),
    version: Version = False,
) -> None:
    if context.invoked_subcommand is None:
        given = {name: value for name, value in context.params.items() if value is not None}
        fields = {name: value for name, value in given.items() if name in Settings.model_fields}
        settings = read_settings(limit or [], **fields)
        set_up_logs(settings.log_format, settings.log_level)
        sys.setswitchinterval(0.001)  # the longest that the loop waits for the compute thread's GIL
        run_tuned(_serve_until_stopped(settings))


async def _serve_until_stopped(settings: Settings) -> None:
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


def main() -> None:
    run(app, "voronoi-server")
