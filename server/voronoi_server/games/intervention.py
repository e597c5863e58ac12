"""Ending a game in the store, from outside any node that follows it."""

from collections.abc import Callable
from contextlib import suppress

from voronoi_protocol.codecs import JSON
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import GameEvent

from ..errors import Conflict
from ..storage import games, uptime
from ..storage.database import Database
from . import referee
from .writes import appending


async def end_game(
    db: Database, id: str, ruling: Callable[[GameLog, int], list[GameEvent]] = referee.annul
) -> None:
    """A game with a gap is aborted there, whatever the ruling. What lies beyond stays unread."""
    while True:
        stored, now = await games.read(db, id), await db.now()
        log = games.fold(stored.lines)
        events = (referee.annul if stored.has_gap else ruling)(log, now)
        if not events:
            return None
        lines = list(map(JSON.encode, events))
        write = appending(log, events, lines)
        if stored.has_gap and (await games.liveness(db, [id])).get(id) == 0:
            write = [games.append(events[0], lines[0], log.at)]  # its result may be in a table
        with suppress(Conflict):  # a move came first
            return await db.write([*write, uptime.notice(now, "game", id)])
