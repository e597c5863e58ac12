"""The operator's commands. They work on the database, whether or not servers are using it."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from functools import partial
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from voronoi_client.errors import Mistake
from voronoi_client.online.links import parse_id
from voronoi_client.text import plain

from .. import operations
from ..errors import StoreError
from ..games.intervention import end_game
from ..settings import is_postgres
from ..storage import open_database
from ..storage.database import Database
from ..storage.sqlite import SqliteDatabase
from .options import DatabaseName, read_settings

_T = TypeVar("_T")

DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would be done, and stop.")]


def backup(context: typer.Context, file: Path, database: DatabaseName = None) -> None:
    """Copy a live SQLite database to a new file."""
    _with_db(context, database, lambda db: operations.back_up(db, file.expanduser()), migrate=False)
    print(plain(f"Saved {file}."))


def ban(context: typer.Context, name: str, database: DatabaseName = None) -> None:
    """Disconnect a player, and refuse their name from now on."""
    name = _with_db(context, database, lambda db: operations.set_banned(db, name, True))
    print(plain(f"{name} is banned."))


def unban(context: typer.Context, name: str, database: DatabaseName = None) -> None:
    """Let a banned player back in."""
    name = _with_db(context, database, lambda db: operations.set_banned(db, name, False))
    print(plain(f"{name} may play."))


def reset_token(context: typer.Context, name: str, database: DatabaseName = None) -> None:
    """Print a new token for a name. The old one stops working."""
    print(_with_db(context, database, lambda db: operations.reset_token(db, name)))


def abort_game(context: typer.Context, game: str, database: DatabaseName = None) -> None:
    """End a live game with no winner."""
    game = parse_id(game)
    _with_db(context, database, lambda db: end_game(db, game))
    print(f"Game {game} is aborted.")


def cancel_tournament(
    context: typer.Context, id: str, dry_run: DryRun = False, database: DatabaseName = None
) -> None:
    """Start no more of a tournament's pairs. Its results stay."""
    _run_clean_up(
        context, database, dry_run, partial(operations.cancel_tournament, id=parse_id(id))
    )


def delete_player(
    context: typer.Context, name: str, dry_run: DryRun = False, database: DatabaseName = None
) -> None:
    """Delete an account for good, and take its name out of games and tables."""
    _run_clean_up(context, database, dry_run, partial(operations.delete_player, name=name))


def prune(
    context: typer.Context,
    older_than: Annotated[
        float, typer.Option(metavar="DAYS", help="Of games that began longer ago than this.")
    ],
    dry_run: DryRun = False,
    database: DatabaseName = None,
) -> None:
    """Delete the moves of old finished games. Results, ratings and tables stay."""
    if not 0 <= older_than <= 36_500:
        raise Mistake(f"--older-than is a number of days from 0 to 36,500, not {older_than:g}.")
    _run_clean_up(context, database, dry_run, partial(operations.prune, days=older_than))


def copy_database(source: str, target: str) -> None:
    """Move a stopped server's SQLite file into an empty postgresql:// database."""
    if is_postgres(source) or not is_postgres(target):
        raise Mistake("The source is an SQLite file, and the target a postgresql:// address.")
    counts = asyncio.run(_copy_to_postgres(source, target))
    players, games, rows = counts["players"], counts["games"], sum(counts.values())
    print(f"Copied {players} players and {games} games: {rows} rows in all.")


async def _copy_to_postgres(source: str, target: str) -> dict[str, int]:
    """Copy an SQLite database into PostgreSQL, and return the row count of each table."""
    async with AsyncExitStack() as stack:
        old = await open_database(source, create=False)
        stack.push_async_callback(old.close)
        new = await open_database(target)
        stack.push_async_callback(new.close)
        from ..storage.postgres import PostgresDatabase
        from ..storage.transfer import transfer

        assert isinstance(old, SqliteDatabase) and isinstance(new, PostgresDatabase)
        return await transfer(old, new)


def _run_clean_up(
    context: typer.Context,
    name: str | None,
    dry_run: bool,
    plan: Callable[[Database], Awaitable[operations.CleanUp]],
) -> None:
    """Print what a destructive action will do, and then do it unless this is a dry run."""

    async def act(db: Database) -> None:
        if not db.is_current:
            raise Mistake(
                "The database is from an earlier release, and a dry run does not upgrade it. "
                "Start the server on it first."
            )
        lines, carry_out = await plan(db)
        print(*map(plain, lines), sep="\n", flush=True)
        print("Nothing was changed: this is a dry run." if dry_run else plain(await carry_out()))

    _with_db(context, name, act, migrate=not dry_run)


def _with_db(
    context: typer.Context,
    name: str | None,
    act: Callable[[Database], Awaitable[_T]],
    *,
    migrate: bool = True,
) -> _T:
    """Open the database that the options name, run `act` on it, and return the result."""
    address = name or context.find_root().params["database"] or read_settings([]).database

    async def open_and_act() -> _T:
        db = await open_database(address, serving=False, create=False, migrate=migrate)
        try:
            return await act(db)
        except StoreError as error:
            raise Mistake(f"Cannot use the database: {error}.") from None
        finally:
            await db.close()

    return asyncio.run(open_and_act())


COMMANDS: list[Callable[..., None]] = [
    backup,
    ban,
    unban,
    reset_token,
    abort_game,
    cancel_tournament,
    delete_player,
    prune,
    copy_database,
]
