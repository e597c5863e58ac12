"""Deleting an account, as stored: the mark that it has begun, and the steps that erase a name."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from .database import Change, Database, Row, Write
from .players import Account

_MARK = Change("INSERT INTO deletions {rows}", "text text int8")
_LOCK_OUT = Change("UPDATE players SET kind = 'deleted', banned = 1 WHERE key IN ({rows})", "text")
_REVOKE = Change("INSERT INTO revoked_tokens {rows} ON CONFLICT DO NOTHING", "text")


def _renaming(table: str, changes: str, where: str) -> Change:
    sql = f"""UPDATE {table} SET {changes} FROM (
              WITH given (target, was, alias) AS ({{rows}}) SELECT * FROM given
              ) AS step WHERE {where}"""
    return Change(sql, "text text text")


def _in_json(column: str) -> str:
    """Only a player is an object that starts with a name."""
    was, alias = (f"""'{{{{"name":"' || {name} || '",'""" for name in ("was", "alias"))
    return f"{column} = replace({column}, {was}, {alias})"


_RENAME = (
    _renaming("events", _in_json("body"), "game = target AND number = 0"),
    _renaming(
        "games",
        f"""{_in_json("summary")}, white = CASE white WHEN was THEN alias ELSE white END,
            black = CASE black WHEN was THEN alias ELSE black END""",
        "id = target",
    ),
    _renaming("rating_changes", "opponent = alias", "pair = target AND opponent = was"),
)
_DROP_CHANGES = Change("DELETE FROM rating_changes WHERE (pair, player) IN ({rows})", "text text")
_DROP_INVITATIONS = Change("DELETE FROM invitations WHERE player IN ({rows})", "text")
# By the alias, so that a repeat finds nothing, even if the name has a new owner.
_FINISH = [
    Change(
        f"DELETE FROM {table} WHERE {column} IN "
        f"(SELECT {value} FROM deletions WHERE alias IN ({{rows}}))",
        "text",
    )
    for table, column, value in [
        ("ratings", "player", "name"),
        ("turnstiles", "player", "name"),
        ("notices", "subject", "name"),
        ("invitations", "player", "name"),
        ("players", "key", "lower(name)"),
        ("deletions", "name", "name"),  # last, since SQLite runs these in order
    ]
]


class Deletion(NamedTuple):
    name: str
    alias: str
    at: int


def revocation(name: str, token_hash: str) -> str:
    """All that is kept, so that a client that reconnects does not claim the name afresh."""
    return hashlib.sha256(f"{name.lower()} {token_hash}".encode()).hexdigest()


def mark(account: Account, deletion: Deletion) -> Write:
    return [
        (_MARK, deletion),
        (_LOCK_OUT, (account.name.lower(),)),
        (_REVOKE, (revocation(account.name, account.token_hash),)),
        (_DROP_INVITATIONS, (account.name,)),
    ]


async def is_revoked(db: Database, name: str, token_hash: str) -> bool:
    sql = "SELECT 1 FROM revoked_tokens WHERE hash = ?"
    return bool(await db.fetch(sql, revocation(name, token_hash)))


async def under_way(db: Database) -> list[Deletion]:
    return [Deletion(*row) for row in await db.fetch("SELECT * FROM deletions ORDER BY at")]


async def is_under_way(db: Database, deletion: Deletion) -> bool:
    sql = "SELECT 1 FROM deletions WHERE name = ? AND alias = ?"
    return bool(await db.fetch(sql, deletion.name, deletion.alias))


async def waiting_pairs(db: Database, name: str) -> list[str]:
    sql = """SELECT pair FROM unrated_pairs
             WHERE EXISTS (SELECT 1 FROM games WHERE id = pair AND ? IN (white, black))"""
    return [pair for (pair,) in await db.fetch(sql, name)]


def rename(deletion: Deletion, games: Sequence[str]) -> Write:
    """Text is replaced in place, so two players of one game can be deleted at once."""
    rows: list[Row] = [(game, deletion.name, deletion.alias) for game in games]
    write = [(change, row) for change in _RENAME for row in rows]
    return write + [(_DROP_CHANGES, (game, deletion.name)) for game in games]


def finish(deletion: Deletion) -> Write:
    return [(change, (deletion.alias,)) for change in _FINISH]
