"""What an operator does to a database, whether or not servers are using it."""

import asyncio
import sqlite3
from collections.abc import Awaitable, Callable
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from voronoi_protocol import Refused, VoronoiError
from voronoi_protocol.errors import quoted

from .accounts import hash_token, new_token
from .cleanup import pruning
from .cleanup.erasure import Erasure
from .contests.logs import TournamentLogs
from .storage import deletions, games, players, tournaments, uptime
from .storage.database import Database
from .storage.sqlite import SqliteDatabase, copy_database_file


class CleanUp(NamedTuple):
    """What would be done, in sentences, and the way to do it, which says how it went."""

    plan: list[str]
    carry_out: Callable[[], Awaitable[str]]


async def cancel_tournament(db: Database, id: str) -> CleanUp:
    logs = TournamentLogs(db)
    found = await logs.summary(id)
    if found.status == "finished":
        raise Refused("tournament_closed", "The tournament is finished.")

    async def carry_out() -> str:
        await logs.cancel(id)
        return f"Tournament {id} is cancelled."

    return CleanUp(
        [
            f'Cancel "{found.plan.name}", by {found.organiser} '
            f"({found.plan.format}, {found.status}, entrants: {found.entrants:,}).",
            "Pairs in play are played out, and the results so far stay.",
        ],
        carry_out,
    )


async def delete_player(db: Database, name: str) -> CleanUp:
    account = await _account(db, name, even_deleted=True)
    name, erasure = account.name, Erasure(db, TournamentLogs(db))

    async def carry_out() -> str:
        await erasure.begin(account)
        waiting: set[str] = set()
        under_way = await deletions.under_way(db)
        aliases = {deletion.alias for deletion in under_way if deletion.name == name}
        for deletion in under_way:
            if deletion.alias in aliases:  # its own, and that of a guest that it was
                waiting.update(await erasure.carry_on(deletion))
        if waiting:
            return (
                f"{name} is deleted. A server erases the last of the name, and frees it, "
                f"when these tournaments end: {', '.join(sorted(waiting))}."
            )
        return f"{name} is deleted."

    return CleanUp(
        [
            f"Delete the account {name}, with its ratings and invitations.",
            f"Live games to resign: {len(await games.live_ids(db, name)):,}.",
            f"Games to take the name out of: {await games.count_of(db, name):,}.",
            f"Tournaments likewise: {len(await tournaments.involving(db, name)):,}.",
            "Opponents keep their games and ratings.",
        ],
        carry_out,
    )


async def prune(db: Database, days: float) -> CleanUp:
    before = await db.now() - round(days * 86_400_000)
    old = await pruning.prune(db, before, dry_run=True)

    async def carry_out() -> str:
        done = await pruning.prune(db, before, dry_run=False)
        return f"Pruned. Games: {done.games:,}. Invitations: {done.invitations:,}."

    date = f"{datetime(1970, 1, 1) + timedelta(milliseconds=before):%Y-%m-%d %H:%M} UTC"
    return CleanUp(
        [
            f"Finished games from before {date}, to lose their moves: {old.games:,}.",
            f"Invitations that had expired by then, to be deleted: {old.invitations:,}.",
            "Results, ratings and tournaments' tables stay as they are.",
        ],
        carry_out,
    )


async def set_banned(db: Database, name: str, banned: bool) -> str:
    account = await _account(db, name)
    await _store(db, replace(account, banned=banned))
    return account.name


async def reset_token(db: Database, name: str) -> str:
    token = new_token()
    await _store(db, replace(await _account(db, name), token_hash=hash_token(token)))
    return token


async def back_up(db: Database, target: Path) -> None:
    """A consistent copy in one file, which appears whole or not at all."""
    if not isinstance(db, SqliteDatabase):
        raise VoronoiError("Back PostgreSQL up with its own pg_dump.")
    if target.exists():
        raise VoronoiError(f"{target} exists already. Name a new file.")
    try:
        await asyncio.to_thread(copy_database_file, db.path, target)
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise VoronoiError(f"Cannot write {target}: {cause}.") from None


async def _account(db: Database, name: str, *, even_deleted: bool = False) -> players.Account:
    account = await players.find(db, name)
    if account and (claimed := await deletions.claimed_name(db, account.name)):
        raise Refused("no_such_player", f"{account.name} has claimed the name {claimed}.")
    if account is None or (account.kind == "deleted" and not even_deleted):
        raise Refused("no_such_player", f"Nobody is called {quoted(name)}.")
    if account.kind == "house":
        raise Refused("name_reserved", f"{account.name} is a house bot: see --no-house-bots.")
    return account


async def _store(db: Database, account: players.Account) -> None:
    notice = uptime.notice(await db.now(), "player", account.name)
    await db.write([players.set_access(account), notice])
