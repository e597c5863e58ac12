"""What a rated pair does to its players' ratings."""

import hashlib
from collections.abc import Sequence

from voronoi_protocol import parse_position
from voronoi_protocol.contests import Rating, update_rating
from voronoi_protocol.gamelog import GameLog

from ..storage.ratings import StoredRating

PAID_PAIRS_A_DAY = 20
"""How many gains from one house bot count in a day."""

_DAY_MS = 86_400_000
_PERIOD_MS = 7 * _DAY_MS  # Glicko-2's rating period, over which a deviation grows
_LEAST_PERIODS = 0.2  # keeps a busy bot's rating able to move when the bot is changed


def share_won(player: str, pair: Sequence[GameLog]) -> float:
    """From 0 to 1: a win is worth half, and a tie a quarter."""
    ties = sum(log.ended is not None and log.ended.winner is None for log in pair)
    return (len(_wins(player, pair)) + ties / 2) / len(pair)


def fingerprints(player: str, pair: Sequence[GameLog]) -> list[str]:
    """One for each game won. Positions are rounded, so that a hair's change makes no new line."""
    prints = []
    for log in _wins(player, pair):
        line = [[round(parse_position(point) * 100) for point in batch] for batch in log.moves]
        text = f"{log.started.rules} {line}"
        prints.append(hashlib.blake2s(text.encode(), digest_size=8).hexdigest())
    return prints


def is_farming(wins: Sequence[str], gains: Sequence[tuple[int, Sequence[str]]], now: int) -> bool:
    """Whether a gain from a house bot repeats a line that has paid, or is one too many today."""
    paid = {line for _, lines in gains for line in lines}
    today = sum(at > now - _DAY_MS for at, _ in gains)
    return today >= PAID_PAIRS_A_DAY or not paid.isdisjoint(wins)


def after_pair(own: StoredRating, other: StoredRating, share: float, now: int) -> StoredRating:
    periods = max(_LEAST_PERIODS, (now - own.at) / _PERIOD_MS) if own.pairs else 0
    new = update_rating(_glicko(own), [(_glicko(other), share)], periods=periods)
    return unchanged(own, now)._replace(
        rating=new.rating,
        deviation=new.deviation,
        volatility=new.volatility,
        change=new.rating - own.rating,
    )


def unchanged(own: StoredRating, now: int) -> StoredRating:
    return own._replace(pairs=own.pairs + 1, change=0.0, at=now)


def _wins(player: str, pair: Sequence[GameLog]) -> list[GameLog]:
    return [log for log in pair if log.ended and log.ended.winner == log.color_of(player)]


def _glicko(stored: StoredRating) -> Rating:
    return Rating(stored.rating, stored.deviation, stored.volatility)
