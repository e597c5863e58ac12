"""Ending a game directly in the database, without going through a node's live games."""

from collections.abc import Callable
from contextlib import suppress

from voronoi_protocol.codecs import JSON
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import GameEvent

from ..errors import Conflict
from ..storage import games, uptime
from ..storage.database import Database
from . import referee
from .writes import event_rows


async def end_game(
    db: Database, id: str, ruling: Callable[[GameLog, int], list[GameEvent]] = referee.annul
) -> None:
    """End a stored game with `ruling`, by default an abort, and notify the running nodes.

    A game whose log has a gap is aborted at the gap, and the later events stay unread.
    """
    while True:
        stored, now = await games.read(db, id), await db.now()
        log = games.parse_log(stored.lines)
        events = (referee.annul if stored.has_gap else ruling)(log, now)
        if not events:
            return None
        lines = list(map(JSON.encode, events))
        write = event_rows(log, events, lines)
        if stored.has_gap and (await games.liveness(db, [id])).get(id) == 0:
            write = [games.append(events[0], lines[0], log.at)]  # keeps the listed result
        with suppress(Conflict):  # a move came first
            return await db.write([*write, uptime.notice(now, "game", id)])
