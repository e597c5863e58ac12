"""The SQL for ratings. Two unique keys make each pair count exactly once, and in sequence."""

from collections.abc import Sequence
from typing import NamedTuple

from voronoi_protocol.contests import Rating
from voronoi_protocol.messages import PlayerRating, RatingChange

from .database import Database, Row, RowChange, Sql

_ESTABLISHED_OPPONENTS = 3  # as in the leaderboards' indexes

_ENQUEUE = Sql("INSERT INTO unrated_pairs {rows}", "text")
_DEQUEUE = Sql("DELETE FROM unrated_pairs WHERE pair IN ({rows})", "text")
_CHANGE = Sql("INSERT INTO rating_changes {rows}", "text text int8 text text text float8 int8 text")
_SET = Sql(
    """INSERT INTO ratings {rows} ON CONFLICT (player, arena) DO UPDATE SET
       pairs = excluded.pairs, rating = excluded.rating, deviation = excluded.deviation,
       volatility = excluded.volatility, change = excluded.change, at = excluded.at,
       opponents = excluded.opponents""",
    "text text int8 float8 float8 float8 float8 int8 int8",
)
_WITH_BOT = "SELECT bot, ratings.* FROM ratings JOIN players ON name = player"
_CHANGES = Sql(
    """SELECT pair, player, opponent, arena, change, unrated, at FROM rating_changes
       WHERE pair IN ({rows}) ORDER BY pair DESC, player""",
    "text",
)


class StoredRating(NamedTuple):
    """A player's rating in an arena, after `pairs` pairs, rated or not.

    `at` is the time of the last rated pair, and `opponents` counts distinct rated opponents.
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

    def to_message(self, bot: bool) -> PlayerRating:
        """Convert to the rating that clients see, which is provisional with too few opponents."""
        provisional = self.opponents < _ESTABLISHED_OPPONENTS
        return PlayerRating(name=self.player, bot=bot, provisional=provisional, **self._asdict())


class Meeting(NamedTuple):
    """One earlier rated pair against a given opponent."""

    at: int
    same_arena: bool
    change: float
    wins: str
    """The fingerprints of the games won against a house bot, separated by spaces."""


def enqueue(pair: str) -> RowChange:
    """Return the row that queues a finished pair for rating."""
    return _ENQUEUE, (pair,)


async def queued_pairs(db: Database, after: str, limit: int) -> list[str]:
    """Return the ids of pairs that are queued for rating, in order, after the id `after`."""
    sql = "SELECT pair FROM unrated_pairs WHERE pair > ? ORDER BY pair LIMIT ?"
    return [pair for (pair,) in await db.fetch(sql, after, limit)]


def dequeue(pair: str) -> RowChange:
    """Return the row that takes a pair off the queue for rating."""
    return _DEQUEUE, (pair,)


def change_rows(new: StoredRating, result: RatingChange, wins: Sequence[str]) -> list[RowChange]:
    """Return the rows that record a rating change and store the new rating.

    The key (player, arena, number) rejects a stale rating, and (pair, player) rejects a repeat.
    """
    key = new.player, new.arena, new.pairs, result.pair
    entry = *key, result.opponent, " ".join(wins), result.change, result.at, result.unrated
    return [(_CHANGE, entry), (_SET, tuple(new))]


async def changes(db: Database, pairs: Sequence[str]) -> list[RatingChange]:
    """Return the rating changes that some pairs caused, newest pair first."""
    rows = await db.fetch_for(_CHANGES, [(pair,) for pair in pairs])
    return [RatingChange(**dict(zip(RatingChange.model_fields, row, strict=True))) for row in rows]


async def find(db: Database, player: str, arena: str) -> StoredRating:
    """Return a player's rating in an arena, or the initial rating if they have none."""
    rows = await db.fetch("SELECT * FROM ratings WHERE player = ? AND arena = ?", player, arena)
    return StoredRating(*rows[0]) if rows else StoredRating(player, arena)


async def meetings(db: Database, player: str, opponent: str, arena: str) -> list[Meeting]:
    """Return a player's latest rated pairs against one opponent, in any arena."""
    sql = """SELECT at, arena = ?, change, wins FROM rating_changes
             WHERE player = ? AND opponent = ? AND unrated IS NULL ORDER BY at DESC LIMIT 2000"""
    return [Meeting(*row) for row in await db.fetch(sql, arena, player, opponent)]


async def of_player(db: Database, player: str) -> list[PlayerRating]:
    """Return a player's rating in each arena in which they have one."""
    return _to_messages(await db.fetch(f"{_WITH_BOT} WHERE player = ? ORDER BY arena", player))


async def leaders(db: Database, arena: str, limit: int) -> list[PlayerRating]:
    """Return an arena's highest ratings, without banned players and with provisional ones last."""
    rows: list[Row] = []
    for kind in (f"opponents >= {_ESTABLISHED_OPPONENTS}", f"opponents < {_ESTABLISHED_OPPONENTS}"):
        sql = f"{_WITH_BOT} WHERE arena = ? AND {kind} AND banned = 0 ORDER BY rating DESC, player"
        rows += await db.fetch(f"{sql} LIMIT ?", arena, limit - len(rows))
    return _to_messages(rows)


def _to_messages(rows: Sequence[Row]) -> list[PlayerRating]:
    """Convert rows of a bot flag and a stored rating to the ratings that clients see."""
    return [StoredRating(*stored).to_message(bool(bot)) for bot, *stored in rows]
