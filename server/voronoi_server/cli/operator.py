"""The operator's commands. They work on the database, whether or not servers are using it."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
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
from .options import DATABASE_HELP, read_settings

_T = TypeVar("_T")
_Action = Callable[[Database, _T, operations.ShowPlan], Awaitable[str]]

commands = typer.Typer()


def _database_address(context: typer.Context, given: str | None) -> str:
    """Return the `--database` after the subcommand, or else before it, or else the default."""
    return given or context.find_root().params["database"] or read_settings([]).database


DATABASE = typer.Option(
    None, help=DATABASE_HELP, metavar="FILE|URL", show_default=False, callback=_database_address
)
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would be done, and stop.")]
Days = Annotated[
    float, typer.Option(metavar="DAYS", help="Of games that began longer ago than this.")
]


@commands.command()
def backup(file: Path, database: str = DATABASE) -> None:
    """Copy a live SQLite database to a new file."""
    _with_db(database, lambda db: operations.back_up(db, file.expanduser()), migrate=False)
    print(plain(f"Saved {file}."))


@commands.command()
def ban(name: str, database: str = DATABASE) -> None:
    """Disconnect a player, and refuse their name from now on."""
    name = _with_db(database, lambda db: operations.set_banned(db, name, True))
    print(plain(f"{name} is banned."))


@commands.command()
def unban(name: str, database: str = DATABASE) -> None:
    """Let a banned player back in."""
    name = _with_db(database, lambda db: operations.set_banned(db, name, False))
    print(plain(f"{name} may play."))


@commands.command()
def reset_token(name: str, database: str = DATABASE) -> None:
    """Print a new token for a name. The old one stops working."""
    print(_with_db(database, lambda db: operations.reset_token(db, name)))


@commands.command()
def abort_game(game: str, database: str = DATABASE) -> None:
    """End a live game with no winner."""
    game = parse_id(game)
    _with_db(database, lambda db: end_game(db, game))
    print(f"Game {game} is aborted.")


@commands.command()
def cancel_tournament(id: str, dry_run: DryRun = False, database: str = DATABASE) -> None:
    """Start no more of a tournament's pairs. Its results stay."""
    _run_destructive(operations.cancel_tournament, parse_id(id), database, dry_run)


@commands.command()
def delete_player(name: str, dry_run: DryRun = False, database: str = DATABASE) -> None:
    """Delete an account for good, and take its name out of games and tables."""
    _run_destructive(operations.delete_player, name, database, dry_run)


@commands.command()
def prune(older_than: Days, dry_run: DryRun = False, database: str = DATABASE) -> None:
    """Delete the moves of old finished games. Results, ratings and tables stay."""
    if not 0 <= older_than <= 36_500:
        raise Mistake(f"--older-than is a number of days from 0 to 36,500, not {older_than:g}.")
    _run_destructive(operations.prune, older_than, database, dry_run)


@commands.command()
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


def _run_destructive(action: _Action[_T], argument: _T, address: str, dry_run: bool) -> None:
    """Print what a destructive action will do, and then do it unless this is a dry run."""

    def show_plan(lines: list[str]) -> None:
        """Print what a destructive command is about to do, and exit if this is a dry run."""
        print(*map(plain, lines), sep="\n", flush=True)
        if dry_run:
            print("Nothing was changed: this is a dry run.")
            raise typer.Exit

    async def act(db: Database) -> None:
        """Run the operator's command and print its report, refusing an outdated database schema."""
        if not db.is_current:
            raise Mistake(
                "The database is from an earlier release, and a dry run does not upgrade it. "
                "Start the server on it first."
            )
        print(plain(await action(db, argument, show_plan)))

    _with_db(address, act, migrate=not dry_run)


def _with_db(address: str, act: Callable[[Database], Awaitable[_T]], *, migrate: bool = True) -> _T:
    """Open a database, run `act` on it, and return the result."""

    async def open_and_act() -> _T:
        """Open the database, run the operator's command on it, and close it again."""
        db = await open_database(address, serving=False, create=False, migrate=migrate)
        try:
            return await act(db)
        except StoreError as error:
            raise Mistake(f"Cannot use the database: {error}.") from None
        finally:
            await db.close()

    return asyncio.run(open_and_act())
