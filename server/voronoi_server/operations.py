"""What an operator does to a database, whether or not servers are using it."""

import asyncio
import os
import sqlite3
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from voronoi_protocol import Refused, VoronoiError
from voronoi_protocol.codecs import JSON
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import Ended

from .accounts import hash_token, new_token
from .errors import Conflict
from .games import referee
from .games.writes import ending
from .ids import timed_id
from .storage import games, players, uptime
from .storage.database import Database
from .storage.sqlite import SqliteDatabase


async def set_banned(db: Database, name: str, banned: bool) -> str:
    account = await _account(db, name)
    await _store(db, replace(account, banned=banned))
    return account.name


async def reset_token(db: Database, name: str) -> str:
    token = new_token()
    await _store(db, replace(await _account(db, name), token_hash=hash_token(token)))
    return token


async def abort_game(db: Database, id: str) -> None:
    while True:
        log = await games.read_log(db, id) if id.isascii() and id.isprintable() else None
        if log is None:
            raise Refused("no_such_game", f"There is no game {quoted(id)}.")
        now = await db.now()
        for ended in referee.annul(log, now):
            assert isinstance(ended, Ended)
            write = [games.append(ended, JSON.encode(ended)), *ending(log, ended)]
            with suppress(Conflict):  # a move came first
                await db.write([*write, uptime.notice(timed_id(now), "game", id)])
        if log.ended:
            return


async def back_up(db: Database, target: Path) -> None:
    """A consistent copy in one file, which appears whole or not at all."""
    if not isinstance(db, SqliteDatabase):
        raise VoronoiError("Back PostgreSQL up with its own pg_dump.")
    if target.exists():
        raise VoronoiError(f"{target} exists already. Name a new file.")
    try:
        await asyncio.to_thread(_copy_file, db.path, target)
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise VoronoiError(f"Cannot write {target}: {cause}.") from None


def _copy_file(source: Path, target: Path) -> None:
    with TemporaryDirectory(dir=target.parent, prefix=".backup-") as folder:
        draft = Path(folder, "draft")
        with closing(sqlite3.connect(source)) as live, closing(sqlite3.connect(draft)) as copy:
            live.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        os.replace(draft, target)


async def _account(db: Database, name: str) -> players.Account:
    account = await players.find(db, name)
    if account is None:
        raise Refused("no_such_player", f"Nobody is called {quoted(name)}.")
    if account.kind == "house":
        raise Refused("name_reserved", f"{account.name} is a house bot: see --no-house-bots.")
    return account


async def _store(db: Database, account: players.Account) -> None:
    notice = uptime.notice(timed_id(await db.now()), "player", account.name)
    await db.write([players.set_access(account), notice])
