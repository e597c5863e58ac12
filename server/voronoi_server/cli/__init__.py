"""The command line: with no subcommand it serves, and the subcommands are for operators."""

import asyncio
import os
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer
from pydantic import ValidationError

from voronoi_client.cli.app import Version, new_app, run
from voronoi_client.errors import Mistake
from voronoi_client.text import plain

from .. import operations
from ..errors import StoreError
from ..settings import Limits, Settings, is_postgres
from ..storage import open_database
from ..storage.database import Database
from ..storage.sqlite import SqliteDatabase
from .serve import serve_until_stopped

_T = TypeVar("_T")


def _text(help: str, metavar: str) -> Any:
    return typer.Option(help=help, metavar=metavar, show_default=False)


DatabaseName = Annotated[
    str | None, _text("An SQLite file (voronoi.db) or postgresql://…", "FILE|URL")
]

app = new_app(
    "Serve the Voronoi game. Each option also reads a variable: --port, VORONOI_PORT.",
    needs_command=False,
)


@app.callback(invoke_without_command=True)
def serve(
    context: typer.Context,
    host: Annotated[str | None, _text("Listen here (127.0.0.1); 0.0.0.0 for all.", "HOST")] = None,
    port: Annotated[str | None, _text("8765 unless given; 0 picks a free one.", "PORT")] = None,
    database: DatabaseName = None,
    redis: Annotated[str | None, _text("Joins nodes that share PostgreSQL.", "URL")] = None,
    rate_limits: Annotated[bool | None, _text("Turn them off only for a load test.", "")] = None,
    limit: Annotated[list[str] | None, _text("Change a limit: games=50.", "NAME=VALUE")] = None,
    house_bots: Annotated[bool | None, _text("Seat the built-in bots in the lobby.", "")] = None,
    tls_cert: Annotated[str | None, _text("Serve TLS with this PEM chain.", "FILE")] = None,
    tls_key: Annotated[str | None, _text("Its key, if in a file of its own.", "FILE")] = None,
    trusted_proxies: Annotated[
        str | None, _text("Believe X-Forwarded-For from these.", "NETWORK,…")
    ] = None,
    allowed_origins: Annotated[
        str | None, _text("Other sites whose pages may connect.", "ORIGIN,…")
    ] = None,
    log_format: Annotated[str | None, _text("text or json.", "FORMAT")] = None,
    log_level: Annotated[str | None, _text("debug, info, warning or error.", "LEVEL")] = None,
    version: Version = False,
) -> None:
    if context.invoked_subcommand is None:
        given = {name: value for name, value in context.params.items() if value is not None}
        fields = {name: value for name, value in given.items() if name in Settings.model_fields}
        serve_until_stopped(_settings(limit or [], **fields))


@app.command()
def backup(context: typer.Context, file: Path, database: DatabaseName = None) -> None:
    """Copy a live SQLite database to a new file."""
    _on(context, database, lambda db: operations.back_up(db, file.expanduser()))
    print(plain(f"Saved {file}."))


@app.command()
def ban(context: typer.Context, name: str, database: DatabaseName = None) -> None:
    """Disconnect a player, and refuse their name from now on."""
    print(f"{_on(context, database, lambda db: operations.set_banned(db, name, True))} is banned.")


@app.command()
def unban(context: typer.Context, name: str, database: DatabaseName = None) -> None:
    """Let a banned player back in."""
    name = _on(context, database, lambda db: operations.set_banned(db, name, False))
    print(f"{name} may play.")


@app.command()
def reset_token(context: typer.Context, name: str, database: DatabaseName = None) -> None:
    """Print a new token for a name. The old one stops working."""
    print(_on(context, database, lambda db: operations.reset_token(db, name)))


@app.command()
def abort_game(context: typer.Context, game: str, database: DatabaseName = None) -> None:
    """End a live game with no winner."""
    _on(context, database, lambda db: operations.abort_game(db, game))
    print(f"Game {game} is aborted.")


@app.command()
def copy_database(source: str, target: str) -> None:
    """Move a stopped server's SQLite file into an empty postgresql:// database."""
    if is_postgres(source) or not is_postgres(target):
        raise Mistake("The source is an SQLite file, and the target a postgresql:// address.")
    counts = asyncio.run(_copy(source, target))
    players, games, rows = counts["players"], counts["games"], sum(counts.values())
    print(f"Copied {players} players and {games} games: {rows} rows in all.")


async def _copy(source: str, target: str) -> dict[str, int]:
    async with AsyncExitStack() as stack:
        old = await open_database(source, create=False)
        stack.push_async_callback(old.close)
        new = await open_database(target)
        stack.push_async_callback(new.close)
        from ..storage.postgres import PostgresDatabase
        from ..storage.transfer import transfer

        assert isinstance(old, SqliteDatabase) and isinstance(new, PostgresDatabase)
        return await transfer(old, new)


def _on(context: typer.Context, name: str | None, act: Callable[[Database], Awaitable[_T]]) -> _T:
    address = name or context.find_root().params["database"] or _settings([]).database

    async def open_and_act() -> _T:
        db = await open_database(address, serving=False, create=False)
        try:
            return await act(db)
        except StoreError as error:
            raise Mistake(f"Cannot use the database: {error}.") from None
        finally:
            await db.close()

    return asyncio.run(open_and_act())


def _settings(limits: list[str], **fields: Any) -> Settings:
    changes: dict[str, Any] = {}
    prefix = Limits.model_config["env_prefix"]
    variables = [
        f"{k[len(prefix) :].lower()}={v}" for k, v in os.environ.items() if k.startswith(prefix)
    ]
    for name, _, value in (text.partition("=") for text in (*variables, *limits)):
        if (name := name.strip().replace("-", "_")) not in Limits.model_fields:
            raise Mistake(
                f"No limit is called {name!r}. They are {', '.join(Limits.model_fields)}."
            )
        changes[name] = value
    try:
        return Settings(limits=Limits(**changes), **fields)
    except ValidationError as error:
        fault = error.errors()[0]  # without its input, which may hold a password
        cause = fault["msg"].removeprefix("Value error, ")
        where = f"The setting {fault['loc'][0]} is wrong" if fault["loc"] else "Settings clash"
        raise Mistake(f"{where}: {cause}.") from None


def main() -> None:
    run(app, "voronoi-server")
