"""Applying ratings. A pair's last event queues it in the store, and applying it takes it off."""

import asyncio
from contextlib import suppress

from voronoi_protocol.gamelog import GameLog, second_id

from ..errors import Conflict
from ..games.hall import Hall
from ..games.writes import completes_rated_pair
from ..storage import games, ratings
from . import rating


class Rater:
    def __init__(self, hall: Hall) -> None:
        self._hall, self._db = hall, hall.db
        self._turn = asyncio.Lock()
        self._queued = False
        hall.on_end.append(self._on_end)

    async def catch_up(self) -> None:
        """Rate every pair that waits, including those that a crash left."""
        async with self._turn:
            self._queued = False
            while pairs := await ratings.unrated(self._db, 100):
                for pair in pairs:
                    with suppress(Conflict):  # if it still waits, the next round has it
                        await self._rate(pair)

    def _on_end(self, log: GameLog) -> None:
        if log.ended and completes_rated_pair(log.started, log.ended) and not self._queued:
            self._queued = True
            self._hall.chores.spawn(self.catch_up())

    async def _rate(self, id: str) -> None:
        lines = await games.lines_after(self._db, {id: 0, second_id(id): 0})
        pair = [games.fold(game) for game in lines.values()]
        started, now = pair[0].started, self._hall.keeper.now()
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
