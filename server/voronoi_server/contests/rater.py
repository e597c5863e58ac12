"""Applying ratings. A pair's last event queues it in the database, and rating it dequeues it."""

import asyncio
import logging

from voronoi_protocol.gamelog import GameLog, second_id
from voronoi_protocol.messages import Rated, RatingChange
from voronoi_protocol.refereed_pairs import nobody_came, share_won

from ..compute_thread import compute
from ..errors import Conflict, Unavailable
from ..games.live_games import LiveGames
from ..games.writes import completes_rated_pair
from ..storage import games, ratings
from ..storage.database import Database
from . import fairness, rating

log = logging.getLogger(__name__)


class Rater:
    def __init__(self, live: LiveGames) -> None:
        self._live, self._db, self._presence = live, live.db, live.presence
        self._lock = asyncio.Lock()
        self._queued = False
        self._unreadable: set[str] = set()
        live.on_end.append(self._on_end)

    async def rate_queued(self) -> None:
        """Rate every queued pair, including any that a crash left behind."""
        async with self._lock:
            self._queued = False
            last = ""
            while pairs := await ratings.queued_pairs(self._db, last, 100):
                for last in pairs:
                    await self._try_to_rate(last)

    async def _try_to_rate(self, pair: str) -> None:
        """Rate one pair and notify its players. An unreadable pair is logged and skipped."""
        if pair not in self._unreadable:
            try:
                for event in await rate_pair(self._db, pair, self._live.time.now()):
                    self._presence.send_rating(event)
            except Conflict:
                pass  # if it is still queued, the next run rates it
            except Unavailable:
                raise
            except Exception:
                log.exception("a pair cannot be rated", extra={"pair": pair})
                self._unreadable.add(pair)

    def _on_end(self, game: GameLog) -> None:
        """Start rating in the background if a game that has ended completes a rated pair."""
        if game.ended and completes_rated_pair(game.started, game.ended) and not self._queued:
            self._queued = True
            self._live.tasks.spawn(self.rate_queued())


async def rate_pair(db: Database, id: str, now: int) -> list[Rated]:
    """Store the rating changes of a queued pair, and return the messages for its players."""
    stored = await games.events_from(db, {id: 0, second_id(id): 0})
    pair = [games.parse_log(events.lines) for events in stored.values()]
    summaries = [game.summary() for game in pair]
    is_whole = len(pair) == 2 and all(g.ended and g.ended.reason != "abort" for g in pair)
    if not is_whole or nobody_came(summaries):
        await db.write([ratings.dequeue(id)])
        return []
    started = pair[0].started
    players, arena = (started.white, started.black), started.rules.arena
    old = [await ratings.find(db, player.name, arena) for player in players]
    new, wins, unrated = [], [list[str](), list[str]()], fairness.why_games_unrated(pair)
    for own, other in (0, 1), (1, 0):
        name = players[own].name
        met = await ratings.meetings(db, name, players[other].name, arena)
        after = rating.after_pair(old[own], old[other], share_won(name, summaries), now)
        is_new_opponent = not any(meeting.same_arena for meeting in met)
        new.append(after._replace(opponents=after.opponents + is_new_opponent))
        if not players[own].house and not players[other].house:
            unrated = unrated or fairness.why_repeat_unrated(met, now)
        elif not players[own].house and after.change > 0:
            won = map(fairness.fingerprint, rating.games_won(name, pair))
            wins[own] = await compute(list, won)
            unrated = unrated or fairness.why_house_gain_void(wins[own], met, now)
    if unrated:
        new = list(map(rating.after_unrated_pair, old))
    write, events = [ratings.dequeue(id)], []
    for own, other in (0, 1), (1, 0):
        result = RatingChange(
            pair=id,
            name=players[own].name,
            opponent=players[other].name,
            arena=arena,
            change=new[own].change,
            unrated=unrated,
            at=now,
        )
        write += ratings.change_rows(new[own], result, wins[own])
        events.append(Rated(result=result, rating=new[own].to_message(players[own].bot)))
    await db.write(write)
    return events
