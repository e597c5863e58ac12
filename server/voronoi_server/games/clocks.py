"""The players' clocks: what a move costs, what is forgiven, and what an outage gives back."""

from collections.abc import Sequence

from voronoi_protocol import WHITE
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Resumed, Started

MAX_LAG_MS = 500
"""The most that a move is forgiven for its journey, however slow the connection measures."""

MAX_HELD_MS = 2500
"""The most that it is forgiven for the server's delay in telling of the turn. More is an outage."""

RECONNECT_MS = 5000
"""Refunded on top of an outage, for the players to find the server again."""


def lag_quota(started: Started) -> int:
    """How much a side is forgiven for its journeys in a whole game: a tenth of its time."""
    return (started.clock.initial_ms + started.rules.n * started.clock.increment_ms) // 10


def allowance(measured_ms: int = MAX_LAG_MS, held_ms: int = 0) -> int:
    """The `lag_ms` for a ruling: a connection's round trip, and the last move's time in commit."""
    journey_ms = measured_ms if measured_ms < MAX_LAG_MS else MAX_LAG_MS
    return journey_ms + (held_ms if held_ms < MAX_HELD_MS else MAX_HELD_MS)


def charge(log: GameLog, now: int, lag_ms: int) -> tuple[int, int, int, int]:
    """White's and Black's time after a move made `now`, what it cost, and what was forgiven."""
    if not log.clocks_run:
        return log.white_ms, log.black_ms, 0, 0
    spent = now - log.turn_at - log.credit_ms
    if spent > lag_ms:
        charged, forgiven = spent - lag_ms, lag_ms
    else:
        charged, forgiven = 0, spent if spent > 0 else 0
    gain = log.started.clock.increment_ms - charged
    if log.mover == WHITE:
        return log.white_ms + gain, log.black_ms, charged, forgiven
    return log.white_ms, log.black_ms + gain, charged, forgiven


def refund(log: GameLog, now: int, outages: Sequence[tuple[int, int]]) -> Resumed:
    lost, counted = 0, log.at
    for since, until in outages:
        lost += max(0, until - max(since, counted))
        counted = max(counted, until)
    refund_ms = lost + RECONNECT_MS
    now = max(now, counted)
    white_ms, black_ms = log.clocks(now - refund_ms)
    return Resumed(
        game=log.started.game,
        number=log.number,
        at=now,
        white_ms=white_ms,
        black_ms=black_ms,
        color=log.mover,
        refund_ms=refund_ms,
    )
