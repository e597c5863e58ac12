"""Applying ratings. A pair's last event queues it in the database, and rating it dequeues it."""

import asyncio
import logging

from voronoi_protocol.contests import Rating, update_rating
from voronoi_protocol.gamelog import GameLog, second_id
from voronoi_protocol.messages import Rated, RatingChange
from voronoi_protocol.refereed_pairs import nobody_came, share_won

from ..compute_thread import compute
from ..errors import Conflict, Unavailable
from ..games.live_games import LiveGames
from ..games.writes import completes_rated_pair
from ..storage import games, ratings
from ..storage.database import Database
from ..storage.ratings import StoredRating
from . import fairness

log = logging.getLogger(__name__)

_PERIOD_MS = 7 * 86_400_000  # Glicko-2's rating period, over which a deviation grows
_MIN_PERIODS = 0.2  # keeps a busy bot's rating able to move when the bot is changed


class Rater:
    def __init__(self, live: LiveGames) -> None:
        self._live, self._db, self._presence = live, live.db, live.presence
        self._lock = asyncio.Lock()
        self._is_scheduled = False
        self._unreadable: set[str] = set()
        live.on_end.append(self._on_end)

    async def rate_queued(self) -> None:
        """Rate every queued pair, including any that a crash left behind."""
        async with self._lock:
            self._is_scheduled = False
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
        if game.ended and completes_rated_pair(game.started, game.ended) and not self._is_scheduled:
            self._is_scheduled = True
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
        after = _after_pair(old[own], old[other], share_won(name, summaries), now)
        is_new_opponent = not any(meeting.same_arena for meeting in met)
        new.append(after._replace(opponents=after.opponents + is_new_opponent))
        if not players[own].house and not players[other].house:
            unrated = unrated or fairness.why_repeat_unrated(met, now)
        elif not players[own].house and after.change > 0:
            won = [game for game in pair if game.ended and game.ended.winner == game.color_of(name)]
            wins[own] = await compute(list, map(fairness.fingerprint, won))
            unrated = unrated or fairness.why_house_gain_void(wins[own], met, now)
    if unrated:
        new = [stored._replace(pairs=stored.pairs + 1, change=0.0) for stored in old]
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


def _after_pair(own: StoredRating, other: StoredRating, share: float, now: int) -> StoredRating:
    """Return a player's Glicko-2 rating after a pair in which they won `share`, from 0 to 1."""
    periods = max(_MIN_PERIODS, (now - own.at) / _PERIOD_MS) if own.at else 0
    old, opponent = (Rating(each.rating, each.deviation, each.volatility) for each in (own, other))
    new = update_rating(old, [(opponent, share)], periods=periods)
    return own._replace(
        pairs=own.pairs + 1,
        at=now,
        rating=new.rating,
        deviation=new.deviation,
        volatility=new.volatility,
        change=new.rating - own.rating,
    )
