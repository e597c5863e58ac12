"""Applying ratings. A pair's last event queues it in the store, and applying it takes it off."""

import asyncio
import logging

from voronoi_protocol.gamelog import GameLog, second_id

from ..errors import Conflict, Unavailable
from ..games.live_games import LiveGames
from ..games.writes import completes_rated_pair
from ..storage import games, ratings
from . import rating
from .state import nobody_came

log = logging.getLogger(__name__)


class Rater:
    def __init__(self, live: LiveGames) -> None:
        self._live, self._db = live, live.db
        self._lock = asyncio.Lock()
        self._queued = False
        self._unreadable: set[str] = set()
        live.on_end.append(self._on_end)

    async def catch_up(self) -> None:
        """Rate every pair that waits, including those that a crash left."""
        async with self._lock:
            self._queued = False
            last = ""
            while pairs := await ratings.unrated(self._db, last, 100):
                for last in pairs:
                    await self._try(last)

    async def _try(self, pair: str) -> None:
        if pair not in self._unreadable:
            try:
                await self._rate(pair)
            except Conflict:
                pass  # if it still waits, the next round has it
            except Unavailable:
                raise
            except Exception:
                log.exception("a pair cannot be rated", extra={"pair": pair})
                self._unreadable.add(pair)

    def _on_end(self, game: GameLog) -> None:
        if game.ended and completes_rated_pair(game.started, game.ended) and not self._queued:
            self._queued = True
            self._live.tasks.spawn(self.catch_up())

    async def _rate(self, id: str) -> None:
        lines = await games.lines_after(self._db, {id: 0, second_id(id): 0})
        pair = [games.fold(game) for game in lines.values()]
        if nobody_came([game.summary() for game in pair]):
            await self._db.write([ratings.rated(id)])
            return
        started, now = pair[0].started, self._live.time.now()
        players = started.white, started.black
        old = [await ratings.find(self._db, p.name, started.rules.arena) for p in players]
        sides = (old[0], old[1]), (old[1], old[0])
        new = [rating.after_pair(*s, rating.share_won(s[0].player, pair), now) for s in sides]
        wins = [rating.fingerprints(player.name, pair) for player in players]
        for own, other in (0, 1), (1, 0):
            if players[other].house and not players[own].house and new[own].change > 0:
                gains = await ratings.gains(self._db, players[own].name, players[other].name)
                if rating.is_farming(wins[own], gains, now):
                    new = [rating.unchanged(stored, now) for stored in old]
        write = [ratings.rated(id)]
        for own, other in (0, 1), (1, 0):
            write += ratings.change(new[own], id, players[other].name, wins[own])
        await self._db.write(write)
