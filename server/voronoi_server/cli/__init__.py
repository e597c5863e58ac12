"""The command line: with no subcommand it serves, and the subcommands are for operators."""

from typing import Annotated

import typer

from voronoi_client.cli.app import Version, new_app, run

from ..settings import Settings
from . import operator
from .options import DatabaseName, read_settings, text_option
from .serve import serve_until_stopped

app = new_app(
    "Serve the Voronoi game. Each option also reads a variable: --port, VORONOI_PORT.",
    needs_command=False,
)


@app.callback(invoke_without_command=True)
def serve(
    context: typer.Context,
    host: Annotated[
        str | None, text_option("Listen here (127.0.0.1); 0.0.0.0 for all.", "HOST")
    ] = None,
    port: Annotated[
        str | None, text_option("8765 unless given; 0 picks a free one.", "PORT")
    ] = None,
    database: DatabaseName = None,
    redis: Annotated[str | None, text_option("Joins nodes that share PostgreSQL.", "URL")] = None,
    rate_limits: Annotated[
        bool | None, text_option("Turn them off only for a load test.", "")
    ] = None,
    limit: Annotated[
        list[str] | None, text_option("Change a limit: games=50.", "NAME=VALUE")
    ] = None,
    house_bots: Annotated[
        bool | None, text_option("Seat the built-in bots in the lobby.", "")
    ] = None,
    tls_cert: Annotated[str | None, text_option("Serve TLS with this PEM chain.", "FILE")] = None,
    tls_key: Annotated[str | None, text_option("Its key, if in a file of its own.", "FILE")] = None,
    trusted_proxies: Annotated[
        str | None, text_option("Believe X-Forwarded-For from these.", "NETWORK,…")
    ] = None,
    allowed_origins: Annotated[
        str | None, text_option("Other sites whose pages may connect.", "ORIGIN,…")
    ] = None,
    log_format: Annotated[str | None, text_option("text or json.", "FORMAT")] = None,
    log_level: Annotated[str | None, text_option("debug, info, warning or error.", "LEVEL")] = None,
    version: Version = False,
) -> None:
    if context.invoked_subcommand is None:
        given = {name: value for name, value in context.params.items() if value is not None}
        fields = {name: value for name, value in given.items() if name in Settings.model_fields}
        serve_until_stopped(read_settings(limit or [], **fields))


for command in operator.COMMANDS:
    app.command()(command)


def main() -> None:
    run(app, "voronoi-server")
