"""Ratings as stored. Two unique keys make each pair count exactly once, and in some order."""

from collections.abc import Sequence
from typing import NamedTuple

from voronoi_protocol.contests import Rating
from voronoi_protocol.messages import PlayerRating, RatingChange

from .database import Change, Database, Row, RowChange

_ESTABLISHED = 3  # opponents, as in the leaderboards' indexes

_AWAIT = Change("INSERT INTO unrated_pairs {rows}", "text")
_DONE = Change("DELETE FROM unrated_pairs WHERE pair IN ({rows})", "text")
_CHANGE = Change(
    "INSERT INTO rating_changes {rows}", "text text int8 text text text float8 int8 text"
)
_SET = Change(
    """INSERT INTO ratings {rows} ON CONFLICT (player, arena) DO UPDATE SET
       pairs = excluded.pairs, rating = excluded.rating, deviation = excluded.deviation,
       volatility = excluded.volatility, change = excluded.change, at = excluded.at,
       opponents = excluded.opponents""",
    "text text int8 float8 float8 float8 float8 int8 int8",
)
_SHOWN = "SELECT bot, ratings.* FROM ratings JOIN players ON name = player"
_CHANGES = Change(
    """SELECT pair, player, opponent, arena, change, unrated, at FROM rating_changes
       WHERE pair IN ({rows}) ORDER BY pair DESC, player""",
    "text",
)


class StoredRating(NamedTuple):
    """A player's rating in an arena after so many pairs, rated or not.

    The last that was rated ended `at` that time, and those were against so many `opponents`.
    """

    player: str
    arena: str
    pairs: int = 0
    rating: float = Rating().rating
    deviation: float = Rating().deviation
    volatility: float = Rating().volatility
    change: float = 0.0
    at: int = 0
    opponents: int = 0

    def shown(self, bot: bool) -> PlayerRating:
        provisional = self.opponents < _ESTABLISHED
        return PlayerRating(name=self.player, bot=bot, provisional=provisional, **self._asdict())


class Meeting(NamedTuple):
    at: int
    same_arena: bool
    change: float
    wins: str
    """The fingerprints of the games won from a house bot, with spaces between."""


def await_rating(pair: str) -> RowChange:
    return _AWAIT, (pair,)


async def unrated(db: Database, after: str, limit: int) -> list[str]:
    sql = "SELECT pair FROM unrated_pairs WHERE pair > ? ORDER BY pair LIMIT ?"
    rows = await db.fetch(sql, after, limit)
    return [pair for (pair,) in rows]


def rated(pair: str) -> RowChange:
    return _DONE, (pair,)


def change(new: StoredRating, result: RatingChange, wins: Sequence[str]) -> list[RowChange]:
    """(player, arena, number) refuses a change from a stale rating; (pair, player) a repeat."""
    key = new.player, new.arena, new.pairs, result.pair
    entry = *key, result.opponent, " ".join(wins), result.change, result.at, result.unrated
    return [(_CHANGE, entry), (_SET, tuple(new))]


async def changes(db: Database, pairs: Sequence[str]) -> list[RatingChange]:
    rows = await db.fetch_for(_CHANGES, [(pair,) for pair in pairs])
    return [RatingChange(**dict(zip(RatingChange.model_fields, row, strict=True))) for row in rows]


async def find(db: Database, player: str, arena: str) -> StoredRating:
    rows = await db.fetch("SELECT * FROM ratings WHERE player = ? AND arena = ?", player, arena)
    return StoredRating(*rows[0]) if rows else StoredRating(player, arena)


async def meetings(db: Database, player: str, opponent: str, arena: str) -> list[Meeting]:
    """The latest pairs against this opponent that were rated, in this arena or another."""
    sql = """SELECT at, arena = ?, change, wins FROM rating_changes
             WHERE player = ? AND opponent = ? AND unrated IS NULL ORDER BY at DESC LIMIT 2000"""
    return [Meeting(*row) for row in await db.fetch(sql, arena, player, opponent)]


async def of_player(db: Database, player: str) -> list[PlayerRating]:
    return _shown(await db.fetch(f"{_SHOWN} WHERE player = ? ORDER BY arena", player))


async def leaders(db: Database, arena: str, limit: int) -> list[PlayerRating]:
    """Provisional ratings come after all others. Each kind has an index of its own."""
    rows: list[Row] = []
    for kind in (f"opponents >= {_ESTABLISHED}", f"opponents < {_ESTABLISHED}"):
        sql = f"{_SHOWN} WHERE arena = ? AND {kind} AND banned = 0 ORDER BY rating DESC, player"
        rows += await db.fetch(f"{sql} LIMIT ?", arena, limit - len(rows))
    return _shown(rows)


def _shown(rows: Sequence[Row]) -> list[PlayerRating]:
    return [StoredRating(*stored).shown(bool(bot)) for bot, *stored in rows]
