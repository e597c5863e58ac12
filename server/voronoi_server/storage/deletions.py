"""Deleting an account, as stored: the mark that it has begun, and the steps that erase a name.

A guest who claims a name goes the same way, with that name as the alias.
"""

import hashlib
import json
from collections.abc import Sequence
from typing import NamedTuple

from voronoi_protocol.messages.parts import DELETED
from voronoi_protocol.names import name_key

from . import uptime
from .database import Change, Database, Row, Write
from .players import Account

_MARK = Change("INSERT INTO deletions {rows}", "text text int8")
_LOCK_OUT = Change("UPDATE players SET kind = 'deleted', banned = 1 WHERE key IN ({rows})", "text")
_REVOKE = Change("INSERT INTO revoked_tokens {rows} ON CONFLICT DO NOTHING", "text")
_TAKE_ALONG = Change(
    """UPDATE deletions SET alias = hidden, at = since FROM (
       WITH given (claimed, hidden, since) AS ({rows}) SELECT * FROM given
       ) AS step WHERE alias = claimed""",
    _MARK.types,
)


def _renaming(table: str, changes: str, where: str) -> Change:
    sql = f"""UPDATE {table} SET {changes} FROM (
              WITH given (target, was, alias, old_json, new_json, is_claim) AS ({{rows}})
              SELECT * FROM given) AS step WHERE {where}"""
    return Change(sql, "text text text text text int8")


def _in_json(column: str) -> str:
    """A player is renamed, and after a claim is a guest no more."""
    text = column
    for bot in ("true", "false"):
        flags = f""" || '"bot":{bot},"guest":' || """
        now = "CASE is_claim WHEN 1 THEN 'false' ELSE 'true' END"
        text = f"replace({text}, old_json{flags}'true', new_json{flags}{now})"
    return f"{column} = replace({text}, old_json, new_json)"


def _json_start(name: str) -> str:
    """Only a player is an object that starts with a name."""
    return f'{{"name":{json.dumps(name, ensure_ascii=False)},'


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
_HAND_OVER_INVITATIONS = _renaming(
    "invitations", f"player = alias, {_in_json('offer')}", "player = was"
)
_DROP_CHANGES = Change("DELETE FROM rating_changes WHERE (pair, player) IN ({rows})", "text text")
_DROP_INVITATIONS = Change("DELETE FROM invitations WHERE player IN ({rows})", "text")
# By the alias, so that a repeat finds nothing, even if the name has a new owner.
_FINISH = [
    Change(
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
    name: str
    alias: str
    at: int

    @property
    def is_claim(self) -> bool:
        """Whether this is a guest who goes on under the alias."""
        return not self.alias.startswith(DELETED)


def disguise(name: str) -> str:
    """For the notice, which outlasts the deletion."""
    return hashlib.sha256(name.encode()).hexdigest()[:16]


def _revocation(name: str, token_hash: str, is_claim: bool) -> str:
    """All that is kept, so that a client that reconnects does not claim the name afresh."""
    text = f"{name_key(name)} {token_hash}{'+' * is_claim}"
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def mark(account: Account, deletion: Deletion) -> Write:
    """The key of `deletions` lets an account go one way only."""
    name, kind = account.name, "renamed" if deletion.is_claim else "deleted"
    write = [
        (_MARK, tuple(deletion)),
        (_LOCK_OUT, (name_key(name),)),
        (_REVOKE, (_revocation(name, account.token_hash, deletion.is_claim),)),
        uptime.notice(deletion.at, kind, disguise(name)),
    ]
    if deletion.is_claim:
        return [*write, *hand_over_invitations(deletion)]
    # If it was a guest once, what still has the guest's name is now to be erased too.
    return [*write, (_DROP_INVITATIONS, (name,)), (_TAKE_ALONG, deletion)]


async def is_revoked(db: Database, name: str, token_hash: str, *, by_claim: bool = False) -> bool:
    sql = "SELECT 1 FROM revoked_tokens WHERE hash = ?"
    return bool(await db.fetch(sql, _revocation(name, token_hash, by_claim)))


async def former_name(db: Database, name: str) -> str | None:
    """The guest that this player was, for as long as a game or a tournament has that name."""
    rows = await db.fetch("SELECT name FROM deletions WHERE alias = ?", name)
    return rows[0][0] if rows else None


async def claimed_name(db: Database, guest: str) -> str | None:
    """The reverse of `former_name`."""
    found = [Deletion(*r) for r in await db.fetch("SELECT * FROM deletions WHERE name = ?", guest)]
    return found[0].alias if found and found[0].is_claim else None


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
    rows = [_step(deletion, game) for game in games]
    write = [(change, row) for change in _RENAME for row in rows]
    return write + [(_DROP_CHANGES, (game, deletion.name)) for game in games]


def hand_over_invitations(deletion: Deletion) -> Write:
    return [(_HAND_OVER_INVITATIONS, _step(deletion, ""))]


def finish(deletion: Deletion) -> Write:
    return [(change, (deletion.name, deletion.alias)) for change in _FINISH]


def _step(deletion: Deletion, target: str) -> Row:
    name, alias, _ = deletion
    return target, name, alias, _json_start(name), _json_start(alias), int(deletion.is_claim)
