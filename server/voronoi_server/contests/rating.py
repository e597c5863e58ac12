"""The effect of one rated pair on its players' Glicko-2 ratings."""

from collections.abc import Sequence

from voronoi_protocol.contests import Rating, update_rating
from voronoi_protocol.gamelog import GameLog

from ..storage.ratings import StoredRating

_PERIOD_MS = 7 * 86_400_000  # Glicko-2's rating period, over which a deviation grows
_MIN_PERIODS = 0.2  # keeps a busy bot's rating able to move when the bot is changed


def after_pair(own: StoredRating, other: StoredRating, share: float, now: int) -> StoredRating:
    """Return a player's rating after a pair in which they won `share` of the points, 0 to 1."""
    periods = max(_MIN_PERIODS, (now - own.at) / _PERIOD_MS) if own.at else 0
    new = update_rating(_as_glicko(own), [(_as_glicko(other), share)], periods=periods)
    return after_unrated_pair(own)._replace(
        at=now,
        rating=new.rating,
        deviation=new.deviation,
        volatility=new.volatility,
        change=new.rating - own.rating,
    )


def after_unrated_pair(own: StoredRating) -> StoredRating:
    """Return a player's rating with one more pair counted, and no change in its value."""
    return own._replace(pairs=own.pairs + 1, change=0.0)


def games_won(player: str, pair: Sequence[GameLog]) -> list[GameLog]:
    return [log for log in pair if log.ended and log.ended.winner == log.color_of(player)]


def _as_glicko(stored: StoredRating) -> Rating:
    return Rating(stored.rating, stored.deviation, stored.volatility)
