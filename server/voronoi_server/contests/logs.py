"""Reading tournaments' logs, and adding to them. Anybody may: the key (tournament, number) decides.

A state is kept between reads, so each costs only what is new. Whatever takes time with one is done
in a thread, under its lock.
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

from ..computing import compute
from ..errors import Conflict
from ..storage import games, tournaments, uptime
from ..storage.database import Database, Row, Write
from . import decisions
from .events import EVENT, Archived, Closed, Created, Joined, TournamentEvent
from .state import TournamentState
from .view import view

_KEPT = 32  # beside those in play, which cost the most to read again
_EVENTS_AT_ONCE = 400
_PAIRS_AT_ONCE = 100

Decision = Callable[[TournamentState], list[TournamentEvent]]
Commit = Callable[[TournamentState, list[TournamentEvent], Write], Awaitable[None]]


@dataclass
class _Cached:
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    users: int = 0
    state: TournamentState | None = None
    last_event: Row = ()
    shown: Tournament | None = None


class TournamentLogs:
    """`commit` stores a write, with the games that its events start."""

    def __init__(self, db: Database, commit: Commit | None = None) -> None:
        self._db = db
        self._commit: Commit = commit or (lambda state, events, write: db.write(write))
        self._cache: OrderedDict[str, _Cached] = OrderedDict()

    async def summary(self, id: str) -> TournamentSummary:
        if id.isascii() and id.isprintable() and (found := await tournaments.summary(self._db, id)):
            return found
        raise _missing(id)

    async def view(self, id: str) -> Tournament:
        async with self._read(id) as (cached, state):
            cached.shown = cached.shown or await compute(view, state)
            return cached.shown

    async def decide(self, id: str, decide: Decision) -> bool:
        """Write what `decide` makes of the state as it stands. False if that is nothing."""
        while True:
            async with self._read(id) as (_, state):
                if not (events := await compute(decide, state)):
                    return False
                with suppress(Conflict):
                    await self.append(state, events)
                    return True

    async def decide_all(self, id: str, decide: Decision) -> None:
        while await self.decide(id, decide):
            pass

    async def cancel(self, id: str) -> None:
        """Its summary is enough for this, so a long log need not be read."""
        while True:
            last, summary = await tournaments.last_event(self._db, id), await self.summary(id)
            state = TournamentState.archived(Tournament(summary=summary))
            if last is None or not (events := decisions.cancel(state)):
                return None
            state.number = last[0] + 1
            state.archive = Tournament(summary=summary.model_copy(update={"status": "cancelled"}))
            with suppress(Conflict):
                return await self.append(state, events)

    async def append(self, state: TournamentState, events: list[TournamentEvent]) -> None:
        id, after = state.id, state.after(events)
        listed = after.summary(), len(after.visitors()), decisions.wakes_at(after)
        write = [tournaments.list_tournament(*listed)]
        for number, event in enumerate(events, state.number):
            write.append(tournaments.append(id, number, event.model_dump_json()))
            if isinstance(event, Created | Joined):
                name = event.organiser if isinstance(event, Created) else event.player.name
                write.append(tournaments.involve(name, id))
            elif isinstance(event, Closed):
                write.append(uptime.notice(await self._db.now(), "tournament", id))
        await self._commit(state, events, write)

    async def archived_at(self, id: str) -> int | None:
        """The number of the event that holds its final table, once it has one."""
        async with self._read(id) as (_, state):
            return state.number - 1 if state.archive else None

    def forget(self) -> None:
        """Have each read afresh when it is next needed."""
        self._cache.clear()

    @asynccontextmanager
    async def _read(self, id: str) -> AsyncIterator[tuple[_Cached, TournamentState]]:
        cached = self._cache.setdefault(id, _Cached())
        self._cache.move_to_end(id)
        cached.users += 1
        try:
            async with cached.lock:
                yield cached, await self._catch_up(id, cached)
        finally:
            cached.users -= 1
            self._evict()

    def _evict(self) -> None:
        if len(self._cache) > _KEPT:
            idle = [
                id
                for id, cached in self._cache.items()
                if not cached.users and not (cached.state and cached.state.last_paired)
            ]
            for id in idle[:-_KEPT]:
                del self._cache[id]

    async def _catch_up(self, id: str, cached: _Cached) -> TournamentState:
        while True:
            if cached.state is None:
                await self._begin(id, cached)
            assert cached.state
            number = cached.state.number - 1
            rows = await tournaments.events_from(self._db, id, number, _EVENTS_AT_ONCE)
            if not rows or rows[0] != cached.last_event:  # the store has gone back, or was trimmed
                cached.state = None
                continue
            if len(rows) > 1:
                await compute(_apply, id, cached, rows[1:])
            await self._count_results(cached, cached.state)
            if len(rows) < _EVENTS_AT_ONCE:
                return cached.state

    async def _begin(self, id: str, cached: _Cached) -> None:
        last = await tournaments.last_event(self._db, id)
        if last and last[1].startswith('{"type":"archived"'):
            await compute(_apply, id, cached, [last])
        else:
            _apply(id, cached, await tournaments.events_from(self._db, id, 0, 1))
        if cached.state is None:
            raise _missing(id)

    async def _count_results(self, cached: _Cached, state: TournamentState) -> None:
        firsts = {key: paired.pair or "" for key, paired in state.playing.items()}
        live = await games.liveness(self._db, _both(list(firsts.values())))
        over = []
        for key, first in firsts.items():
            if live.get(second_id(first)):
                if state.scoreboard.list_second_game(key):
                    cached.shown = None
            elif not live.get(first):
                over.append(key)
        for start in range(0, len(over), _PAIRS_AT_ONCE):
            keys = over[start : start + _PAIRS_AT_ONCE]
            found = await games.summaries(self._db, _both([firsts[key] for key in keys]))
            pairs = {key: [found[id] for id in _both([firsts[key]]) if id in found] for key in keys}
            cached.shown = None
            await compute(_count, state, pairs)


def _missing(id: str) -> Refused:
    return Refused(
        "no_such_tournament", f"There is no tournament {id if id.isprintable() else quoted(id)}."
    )


def _both(pairs: list[str]) -> list[str]:
    return [game for first in pairs for game in (first, second_id(first))]


def _apply(id: str, cached: _Cached, rows: Sequence[Row]) -> None:
    for row in rows:
        event = EVENT.validate_json(row[1])
        if isinstance(event, Created):
            cached.state = TournamentState(id, event)
        elif isinstance(event, Archived):
            cached.state = TournamentState.archived(event.table)
        if cached.state:
            cached.state.apply(event)
            cached.state.number, cached.last_event, cached.shown = row[0] + 1, row, None


def _count(state: TournamentState, pairs: dict[str, list[GameSummary]]) -> None:
    """Games are read in several queries, so a second game may have begun in between."""
    for key, pair in pairs.items():
        is_over = all(game.reason for game in pair)
        if pair and is_over and (len(pair) == 2 or pair[0].reason == "abort"):
            state.count(key, pair)
