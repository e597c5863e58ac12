"""Reading and appending to tournaments' logs. The key (tournament, number) decides any race.

Each tournament's state is cached, so a read costs only the new events. Slow work on a state runs in
the compute thread, under that tournament's lock.
"""

import asyncio
from collections import OrderedDict
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field

from voronoi_protocol import Refused
from voronoi_protocol.errors import quoted
from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages import GameSummary, Tournament, TournamentSummary

from ..compute_thread import compute
from ..errors import Conflict
from ..storage import games, tournaments, uptime
from ..storage.database import Database, Row, Write
from . import decisions
from .events import EVENT, Archived, Closed, Created, Joined, TournamentEvent
from .state import TournamentState
from .view import view

_MAX_IDLE_CACHED = 32  # not counting those in play, which cost the most to read again
_EVENTS_AT_ONCE = 400
_PAIRS_AT_ONCE = 100

Decision = Callable[[TournamentState], list[TournamentEvent]]
Commit = Callable[[TournamentState, list[TournamentEvent], Write], Awaitable[None]]


@dataclass
class _CacheEntry:
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    users: int = 0
    state: TournamentState | None = None
    last_event: Row = ()
    cached_view: Tournament | None = None


class TournamentLogs:
    """All tournaments' logs. `commit` stores a write together with the games that it starts."""

    def __init__(self, db: Database, commit: Commit | None = None) -> None:
        self._db = db
        self._commit: Commit = commit or (lambda state, events, write: db.write(write))
        self._cache: OrderedDict[str, _CacheEntry] = OrderedDict()

    async def summary(self, id: str) -> TournamentSummary:
        """Return a tournament's stored summary without reading its log, or raise `Refused`."""
        if id.isascii() and id.isprintable() and (found := await tournaments.summary(self._db, id)):
            return found
        raise _no_such_tournament(id)

    async def view(self, id: str) -> Tournament:
        """Return a tournament's current standings, crosstable and pairs, as clients see them."""
        async with self._read(id) as (cached, state):
            cached.cached_view = cached.cached_view or await compute(view, state)
            return cached.cached_view

    async def decide(self, id: str, decide: Decision) -> bool:
        """Call `decide` on a tournament's current state, and store the events that it returns.

        Retries if another writer got in first. Returns whether there were any events.
        """
        while True:
            async with self._read(id) as (_, state):
                if not (events := await compute(decide, state)):
                    return False
                with suppress(Conflict):
                    await self.append(state, events)
                    return True

    async def decide_all(self, id: str, decide: Decision) -> None:
        """Call `decide` on a tournament's state and store its events, until it returns none."""
        while await self.decide(id, decide):
            pass

    async def cancel(self, id: str) -> None:
        """Cancel a tournament from its summary alone, so that a long log need not be read."""
        while True:
            last, summary = await tournaments.last_event(self._db, id), await self.summary(id)
            state = TournamentState.from_archive(Tournament(summary=summary))
            if last is None or not (events := decisions.cancel(state)):
                return None
            state.number = last[0] + 1
            state.archive = Tournament(summary=summary.model_copy(update={"status": "cancelled"}))
            with suppress(Conflict):
                return await self.append(state, events)

    async def append(self, state: TournamentState, events: list[TournamentEvent]) -> None:
        """Store a tournament's new events and summary, or raise `Conflict` if `state` is stale."""
        id, after = state.id, state.with_events(events)
        listed = after.summary(), len(after.visitors()), decisions.wakes_at(after)
        write = [tournaments.save_summary(*listed)]
        for number, event in enumerate(events, state.number):
            write.append(tournaments.append(id, number, event.model_dump_json()))
            if isinstance(event, Created | Joined):
                name = event.organiser if isinstance(event, Created) else event.player.name
                write.append(tournaments.link_player(name, id))
            elif isinstance(event, Closed):
                write.append(uptime.notice(await self._db.now(), "tournament", id))
        await self._commit(state, events, write)

    async def archived_at(self, id: str) -> int | None:
        """Return the number of the event with a tournament's final standings, or None so far."""
        async with self._read(id) as (_, state):
            return state.number - 1 if state.archive else None

    def clear_cache(self) -> None:
        self._cache.clear()

    @asynccontextmanager
    async def _read(self, id: str) -> AsyncIterator[tuple[_CacheEntry, TournamentState]]:
        """Lock a tournament, and yield its cache entry and its up-to-date state."""
        cached = self._cache.setdefault(id, _CacheEntry())
        self._cache.move_to_end(id)
        cached.users += 1
        try:
            async with cached.lock:
                yield cached, await self._catch_up(id, cached)
        finally:
            cached.users -= 1
            self._evict()

    def _evict(self) -> None:
        """Drop the least recently used idle tournaments from the cache."""
        if len(self._cache) > _MAX_IDLE_CACHED:
            idle = [
                id
                for id, cached in self._cache.items()
                if not cached.users and not (cached.state and cached.state.last_paired)
            ]
            for id in idle[:-_MAX_IDLE_CACHED]:
                del self._cache[id]

    async def _catch_up(self, id: str, cached: _CacheEntry) -> TournamentState:
        """Bring a cached state up to date with the stored events and results, and return it."""
        while True:
            if cached.state is None:
                await self._load_first_state(id, cached)
            assert cached.state
            number = cached.state.number - 1
            rows = await tournaments.events_from(self._db, id, number, _EVENTS_AT_ONCE)
            if not rows or rows[0] != cached.last_event:  # the log was rolled back or trimmed
                cached.state = None
                continue
            if len(rows) > 1:
                await compute(_apply_rows, id, cached, rows[1:])
            await self._count_results(cached, cached.state)
            if len(rows) < _EVENTS_AT_ONCE:
                return cached.state

    async def _load_first_state(self, id: str, cached: _CacheEntry) -> None:
        """Fill a tournament's empty cache entry from its final standings, or its first event."""
        last = await tournaments.last_event(self._db, id)
        if last and last[1].startswith('{"type":"archived"'):
            await compute(_apply_rows, id, cached, [last])
        else:
            _apply_rows(id, cached, await tournaments.events_from(self._db, id, 0, 1))
        if cached.state is None:
            raise _no_such_tournament(id)

    async def _count_results(self, cached: _CacheEntry, state: TournamentState) -> None:
        """Read which of a tournament's pairs have finished, and add their results to `state`.

        A pair whose second game has begun gets that game's id.
        """
        firsts = {key: paired.pair or "" for key, paired in state.playing.items()}
        live = await games.liveness(self._db, _game_ids(list(firsts.values())))
        over = []
        for key, first in firsts.items():
            if live.get(second_id(first)):
                if state.scoreboard.add_second_game(key):
                    cached.cached_view = None
            elif not live.get(first):
                over.append(key)
        for start in range(0, len(over), _PAIRS_AT_ONCE):
            keys = over[start : start + _PAIRS_AT_ONCE]
            found = await games.summaries(self._db, _game_ids([firsts[key] for key in keys]))
            pairs = {
                key: [found[id] for id in _game_ids([firsts[key]]) if id in found] for key in keys
            }
            cached.cached_view = None
            await compute(_record_finished_pairs, state, pairs)


def _no_such_tournament(id: str) -> Refused:
    shown = id if id.isprintable() else quoted(id)
    return Refused("no_such_tournament", f"There is no tournament {shown}.")


def _game_ids(pairs: list[str]) -> list[str]:
    """Return the ids of both games of each pair."""
    return [game for first in pairs for game in (first, second_id(first))]


def _apply_rows(id: str, cached: _CacheEntry, rows: Sequence[Row]) -> None:
    """Apply stored events, as (number, JSON) rows, to a tournament's cached state."""
    for row in rows:
        event = EVENT.validate_json(row[1])
        if isinstance(event, Created):
            cached.state = TournamentState(id, event)
        elif isinstance(event, Archived):
            cached.state = TournamentState.from_archive(event.table)
        if cached.state:
            cached.state.apply(event)
            cached.state.number, cached.last_event, cached.cached_view = row[0] + 1, row, None


def _record_finished_pairs(state: TournamentState, pairs: dict[str, list[GameSummary]]) -> None:
    """Record the result of each pair whose games are all over.

    Games are read in several queries, so a second game may have begun in between.
    """
    for key, pair in pairs.items():
        is_over = all(game.reason for game in pair)
        if pair and is_over and (len(pair) == 2 or pair[0].reason == "abort"):
            state.record_pair(key, pair)
