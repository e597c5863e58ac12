"""The players' clocks: the time that a move costs, lag compensation, and refunds for outages."""

from collections.abc import Sequence

from voronoi_protocol import WHITE
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Resumed, Started

MAX_LAG_MS = 500
"""The most network lag that is forgiven on one move, however slow the connection is."""

MAX_SERVER_DELAY_MS = 2500
"""The most that is forgiven for the server's delay in announcing a turn. More is an outage."""

RECONNECT_MS = 5000
"""The time refunded on top of an outage, for the players to reconnect."""


def lag_quota(started: Started) -> int:
    """Return the milliseconds of network lag forgiven to a side in a game: a tenth of its time."""
    return (started.clock.initial_ms + started.rules.n * started.clock.increment_ms) // 10


def lag_allowance(measured_ms: int = MAX_LAG_MS, delay_ms: int = 0) -> int:
    """Return the milliseconds to forgive on a move: round trip plus server delay, each capped."""
    network_ms = measured_ms if measured_ms < MAX_LAG_MS else MAX_LAG_MS
    return network_ms + (delay_ms if delay_ms < MAX_SERVER_DELAY_MS else MAX_SERVER_DELAY_MS)


def charge(log: GameLog, now: int, lag_ms: int) -> tuple[int, int, int, int]:
    """Return White's and Black's ms left after a move at `now`, and the ms charged and forgiven.

    Up to `lag_ms` of the time that the move took is forgiven, as network lag.
    """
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
    """Build the event that gives the player to move back the clock time lost to server outages.

    `outages` are (start, end) times. Only what follows the game's last event counts, and some time
    to reconnect is added.
    """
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
