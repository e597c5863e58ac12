"""Ratings as stored. Two unique keys make each pair count exactly once, and in some order."""

from collections.abc import Sequence
from typing import NamedTuple

from voronoi_protocol.contests import Rating
from voronoi_protocol.messages import PlayerRating

from .database import Change, Database, Row

_AWAIT = Change("INSERT INTO unrated_pairs {rows}", "text")
_DONE = Change("DELETE FROM unrated_pairs WHERE pair IN ({rows})", "text")
_CHANGE = Change("INSERT INTO rating_changes {rows}", "text text int8 text text text float8 int8")
_SET = Change(
    """INSERT INTO ratings {rows} ON CONFLICT (player, arena) DO UPDATE SET
       pairs = excluded.pairs, rating = excluded.rating, deviation = excluded.deviation,
       volatility = excluded.volatility, change = excluded.change, at = excluded.at""",
    "text text int8 float8 float8 float8 float8 int8",
)
_SHOWN = """SELECT name, bot, arena, rating, deviation, pairs, change
            FROM ratings JOIN players ON key = lower(player)"""


class StoredRating(NamedTuple):
    """A player's rating in an arena after so many pairs, the last of them `at` that time."""

    player: str
    arena: str
    pairs: int = 0
    rating: float = Rating().rating
    deviation: float = Rating().deviation
    volatility: float = Rating().volatility
    change: float = 0.0
    at: int = 0


def await_rating(pair: str) -> tuple[Change, Row]:
    return _AWAIT, (pair,)


async def unrated(db: Database, after: str, limit: int) -> list[str]:
    sql = "SELECT pair FROM unrated_pairs WHERE pair > ? ORDER BY pair LIMIT ?"
    rows = await db.fetch(sql, after, limit)
    return [pair for (pair,) in rows]


def rated(pair: str) -> tuple[Change, Row]:
    return _DONE, (pair,)


def change(
    new: StoredRating, pair: str, opponent: str, wins: Sequence[str]
) -> list[tuple[Change, Row]]:
    """(player, arena, number) refuses a change from a stale rating; (pair, player) a repeat."""
    entry = new.player, new.arena, new.pairs, pair, opponent, " ".join(wins), new.change, new.at
    return [(_CHANGE, entry), (_SET, tuple(new))]


async def find(db: Database, player: str, arena: str) -> StoredRating:
    rows = await db.fetch("SELECT * FROM ratings WHERE player = ? AND arena = ?", player, arena)
    return StoredRating(*rows[0]) if rows else StoredRating(player, arena)


async def gains(db: Database, player: str, opponent: str) -> list[tuple[int, list[str]]]:
    """The latest pairs that paid against this opponent: when, and the fingerprints of the wins."""
    sql = """SELECT at, wins FROM rating_changes WHERE player = ? AND opponent = ? AND change > 0
             ORDER BY at DESC LIMIT 1000"""
    return [(at, wins.split()) for at, wins in await db.fetch(sql, player, opponent)]


async def of_player(db: Database, player: str) -> list[PlayerRating]:
    return _shown(await db.fetch(f"{_SHOWN} WHERE player = ? ORDER BY arena", player))


async def leaders(db: Database, arena: str, limit: int) -> list[PlayerRating]:
    sql = f"{_SHOWN} WHERE arena = ? AND banned = 0 ORDER BY rating DESC, player LIMIT ?"
    return _shown(await db.fetch(sql, arena, limit))


def _shown(rows: Sequence[Row]) -> list[PlayerRating]:
    fields = PlayerRating.model_fields
    return [PlayerRating.model_validate(dict(zip(fields, row, strict=True))) for row in rows]
