"""The operator's actions on a database, which work whether or not servers are using it."""

import asyncio
import sqlite3
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from voronoi_protocol import Refused, VoronoiError
from voronoi_protocol.errors import quoted

from .accounts import hash_token, new_token
from .cleanup import pruning
from .cleanup.erasure import Erasure
from .contests.tournament_logs import TournamentLogs
from .storage import deletions, games, players, tournaments, uptime
from .storage.database import Database
from .storage.sqlite import SqliteDatabase, copy_database_file

ShowPlan = Callable[[list[str]], None]
"""Called with the description of a destructive action before it starts. A dry run raises there."""


async def cancel_tournament(db: Database, id: str, show_plan: ShowPlan) -> str:
    """Cancel a tournament that has not finished, and return a sentence that reports this."""
    logs = TournamentLogs(db)
    found = await logs.summary(id)
    if found.status == "finished":
        raise Refused("tournament_closed", "The tournament is finished.")
    about = f"{found.plan.format}, {found.status}, entrants: {found.entrants:,}"
    plan = [
        f'Cancel "{found.plan.name}", by {found.organiser} ({about}).',
        "Pairs in play are played out, and the results so far stay.",
    ]
    show_plan(plan)
    await logs.cancel(id)
    return f"Tournament {id} is cancelled."


async def delete_player(db: Database, name: str, show_plan: ShowPlan) -> str:
    """Delete an account, take its name out of games and tournaments, and return a report."""
    account = await _find_account(db, name, even_deleted=True)
    name, erasure = account.name, Erasure(db, TournamentLogs(db))
    plan = [
        f"Delete the account {name}, with its ratings and invitations.",
        f"Live games to resign: {len(await games.live_ids(db, name)):,}.",
        f"Games to take the name out of: {await games.count_for_player(db, name):,}.",
        f"Tournaments likewise: {len(await tournaments.ids_of_player(db, name)):,}.",
        "Opponents keep their games and ratings.",
    ]
    show_plan(plan)
    await erasure.begin(account)
    waiting: set[str] = set()
    under_way = await deletions.under_way(db)
    aliases = {deletion.alias for deletion in under_way if deletion.name == name}
    for deletion in under_way:
        if deletion.alias in aliases:  # the account's, and its former guest name's
            waiting.update(await erasure.resume(deletion))
    if waiting:
        return (
            f"{name} is deleted. A server erases the last of the name, and frees it, "
            f"when these tournaments end: {', '.join(sorted(waiting))}."
        )
    return f"{name} is deleted."


async def prune(db: Database, days: float, show_plan: ShowPlan) -> str:
    """Delete moves and expired invitations from over `days` days ago, and return a report."""
    before = await db.now() - round(days * 86_400_000)
    old = await pruning.prune(db, before, dry_run=True)
    date = f"{datetime(1970, 1, 1) + timedelta(milliseconds=before):%Y-%m-%d %H:%M} UTC"
    plan = [
        f"Finished games from before {date}, to lose their moves: {old.games:,}.",
        f"Invitations that had expired by then, to be deleted: {old.invitations:,}.",
        "Results, ratings and tournaments' tables stay as they are.",
    ]
    show_plan(plan)
    done = await pruning.prune(db, before, dry_run=False)
    return f"Pruned. Games: {done.games:,}. Invitations: {done.invitations:,}."


async def set_banned(db: Database, name: str, banned: bool) -> str:
    """Ban or unban a player, and return their name as it is registered."""
    account = await _find_account(db, name)
    await _save_access(db, replace(account, banned=banned))
    return account.name


async def reset_token(db: Database, name: str) -> str:
    """Replace a player's token with a new one, and return the new token."""
    token = new_token()
    await _save_access(db, replace(await _find_account(db, name), token_hash=hash_token(token)))
    return token


async def back_up(db: Database, target: Path) -> None:
    """Copy a live SQLite database to a new file, which appears whole or not at all."""
    if not isinstance(db, SqliteDatabase):
        raise VoronoiError("Back PostgreSQL up with its own pg_dump.")
    if target.exists():
        raise VoronoiError(f"{target} exists already. Name a new file.")
    try:
        await asyncio.to_thread(copy_database_file, db.path, target)
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise VoronoiError(f"Cannot write {target}: {cause}.") from None


async def _find_account(db: Database, name: str, *, even_deleted: bool = False) -> players.Account:
    """Return the account that an operator named, refusing a house bot or a renamed guest."""
    account = await players.find(db, name)
    if account and (claimed := await deletions.claimed_name(db, account.name)):
        raise Refused("no_such_player", f"{account.name} has claimed the name {claimed}.")
    if account is None or (account.kind == "deleted" and not even_deleted):
        raise Refused("no_such_player", f"Nobody is called {quoted(name)}.")
    if account.kind == "house":
        raise Refused("name_reserved", f"{account.name} is a house bot: see --no-house-bots.")
    return account


async def _save_access(db: Database, account: players.Account) -> None:
    """Save an account's token and ban, and have every node disconnect the player."""
    notice = uptime.notice(await db.now(), "player", account.name)
    await db.write([players.set_access(account), notice])
