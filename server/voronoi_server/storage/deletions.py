"""The SQL for deleting an account: marking the deletion, and the steps that erase the name.

A guest who claims a name goes through the same steps, with the claimed name as the alias.
"""

import hashlib
import json
from collections.abc import Sequence
from typing import NamedTuple

from voronoi_protocol.messages.parts import DELETED_PREFIX
from voronoi_protocol.names import name_key

from . import uptime
from .database import Database, Row, Sql, Write
from .players import Account

_MARK = Sql("INSERT INTO deletions {rows}", "text text int8")
_LOCK_OUT = Sql("UPDATE players SET kind = 'deleted', banned = 1 WHERE key IN ({rows})", "text")
_REVOKE = Sql("INSERT INTO revoked_tokens {rows} ON CONFLICT DO NOTHING", "text")
_ERASE_FORMER_GUEST = Sql(
    """UPDATE deletions SET alias = hidden, at = since FROM (
       WITH given (claimed, hidden, since) AS ({rows}) SELECT * FROM given
       ) AS step WHERE alias = claimed""",
    _MARK.types,
)


def _rename_statement(table: str, changes: str, where: str) -> Sql:
    """Build an UPDATE of `table` that replaces a deleted player's or former guest's name.

    `changes` is its SET clause. That and `where` can use the columns of `given` below.
    """
    sql = f"""UPDATE {table} SET {changes} FROM (
              WITH given (target, was, alias, old_json, new_json, is_claim) AS ({{rows}})
              SELECT * FROM given) AS step WHERE {where}"""
    return Sql(sql, "text text text text text int8")


def _rename_in_json(column: str) -> str:
    """Return the SQL assignment that renames a player inside a JSON column.

    If a guest has registered the new name, it also clears the player's `guest` flag.
    """
    text = column
    for bot in ("true", "false"):
        flags = f""" || '"bot":{bot},"guest":' || """
        now = "CASE is_claim WHEN 1 THEN 'false' ELSE 'true' END"
        text = f"replace({text}, old_json{flags}'true', new_json{flags}{now})"
    return f"{column} = replace({text}, old_json, new_json)"


def _json_start(name: str) -> str:
    """Return the text that opens the named player's object in stored JSON, and no other object."""
    return f'{{"name":{json.dumps(name, ensure_ascii=False)},'


_RENAME = (
    _rename_statement("events", _rename_in_json("body"), "game = target AND number = 0"),
    _rename_statement(
        "games",
        f"""{_rename_in_json("summary")}, white = CASE white WHEN was THEN alias ELSE white END,
            black = CASE black WHEN was THEN alias ELSE black END""",
        "id = target",
    ),
    _rename_statement("rating_changes", "opponent = alias", "pair = target AND opponent = was"),
)
_RENAME_INVITATIONS = _rename_statement(
    "invitations", f"player = alias, {_rename_in_json('offer')}", "player = was"
)
_DROP_CHANGES = Sql("DELETE FROM rating_changes WHERE (pair, player) IN ({rows})", "text text")
_DROP_INVITATIONS = Sql("DELETE FROM invitations WHERE player IN ({rows})", "text")
# By the alias, so that a repeat finds nothing, even if the name has a new owner.
_FINISH = [
    Sql(
        f"DELETE FROM {table} WHERE {column} IN "
        f"(SELECT {value} FROM deletions WHERE (name, alias) IN ({{rows}}))",
        "text text",
    )
    for table, column, value in [
        ("ratings", "player", "name"),
        ("turnstiles", "player", "name"),
        ("notices", "subject", "name"),
        ("invitations", "player", "name"),
        ("skeletons", "player", "name"),
        ("players", "name", "name"),
        ("deletions", "name", "name"),  # last, since SQLite runs these in order
    ]
]


class Deletion(NamedTuple):
    """A name that is being replaced by an alias everywhere, since the time `at`."""

    name: str
    alias: str
    at: int

    @property
    def is_claim(self) -> bool:
        """Whether this records a guest's move to a registered name, rather than a real deletion."""
        return not self.alias.startswith(DELETED_PREFIX)


def hash_name(name: str) -> str:
    """Return a short hash of a player's name, to identify a deleted account without naming it."""
    return hashlib.sha256(name.encode()).hexdigest()[:16]


def _revocation_hash(name: str, token_hash: str, is_claim: bool) -> str:
    """Return the hash that records a revoked name and token, so a reconnect cannot reuse them.

    `is_claim` is True for a guest who registered a name, and False for a deleted account.
    """
    text = f"{name_key(name)} {token_hash}{'+' * is_claim}"
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def begin(account: Account, deletion: Deletion) -> Write:
    """Return the write that locks an account, revokes its token and records its deletion.

    The table's key stops an account from being both deleted and renamed.
    """
    name, kind = account.name, "renamed" if deletion.is_claim else "deleted"
    write = [
        (_MARK, tuple(deletion)),
        (_LOCK_OUT, (name_key(name),)),
        (_REVOKE, (_revocation_hash(name, account.token_hash, deletion.is_claim),)),
        uptime.notice(deletion.at, kind, hash_name(name)),
    ]
    if deletion.is_claim:
        return [*write, *rename_invitations(deletion)]
    # If the account was once a guest, whatever still has the guest's name must be erased too.
    return [*write, (_DROP_INVITATIONS, (name,)), (_ERASE_FORMER_GUEST, deletion)]


async def is_revoked(db: Database, name: str, token_hash: str, *, by_claim: bool = False) -> bool:
    """Return whether a name's token was revoked because its account was deleted.

    With `by_claim`, return instead whether it was because that guest registered a name.
    """
    sql = "SELECT 1 FROM revoked_tokens WHERE hash = ?"
    return bool(await db.fetch(sql, _revocation_hash(name, token_hash, by_claim)))


async def former_name(db: Database, name: str) -> str | None:
    """Return the guest name that a player had, while a game or a tournament still uses it."""
    rows = await db.fetch("SELECT name FROM deletions WHERE alias = ?", name)
    return rows[0][0] if rows else None


async def claimed_name(db: Database, guest: str) -> str | None:
    """Return the name that a former guest has registered, or None.

    It is known only until all their games and tournaments have been moved to that name.
    """
    found = [Deletion(*r) for r in await db.fetch("SELECT * FROM deletions WHERE name = ?", guest)]
    return found[0].alias if found and found[0].is_claim else None


async def under_way(db: Database) -> list[Deletion]:
    """Return the unfinished deletions and guest renames, oldest first."""
    return [Deletion(*row) for row in await db.fetch("SELECT * FROM deletions ORDER BY at")]


async def is_under_way(db: Database, deletion: Deletion) -> bool:
    """Return whether an account's deletion, or a guest's move to a new name, is unfinished."""
    sql = "SELECT 1 FROM deletions WHERE name = ? AND alias = ?"
    return bool(await db.fetch(sql, deletion.name, deletion.alias))


async def unrated_pairs(db: Database, name: str) -> list[str]:
    """Return the ids of a player's finished pairs that are queued for rating."""
    sql = """SELECT pair FROM unrated_pairs
             WHERE EXISTS (SELECT 1 FROM games WHERE id = pair AND ? IN (white, black))"""
    return [pair for (pair,) in await db.fetch(sql, name)]


def rename(deletion: Deletion, games: Sequence[str]) -> Write:
    """Return the write that replaces a deleted or renamed player's name in some games.

    The player's own rating changes for them are deleted, and the opponent's get the new name. Text
    is replaced in place, so that both players of a game can be deleted at once.
    """
    rows = [_rename_row(deletion, game) for game in games]
    write = [(change, row) for change in _RENAME for row in rows]
    return write + [(_DROP_CHANGES, (game, deletion.name)) for game in games]


def rename_invitations(deletion: Deletion) -> Write:
    """Return the write that moves a guest's invitations to the name that they claimed."""
    return [(_RENAME_INVITATIONS, _rename_row(deletion, ""))]


def finish(deletion: Deletion) -> Write:
    """Return the write that deletes an account's last rows, and frees its name."""
    return [(change, (deletion.name, deletion.alias)) for change in _FINISH]


def _rename_row(deletion: Deletion, target: str) -> Row:
    """Return the SQL parameters for replacing a player's old name with `deletion.alias`.

    `target` is the id of the game to change, if the statement needs one.
    """
    name, alias, _ = deletion
    return target, name, alias, _json_start(name), _json_start(alias), int(deletion.is_claim)
