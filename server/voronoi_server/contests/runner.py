"""Running tournaments. Every node may step any of them: the key (tournament, number) decides."""

import asyncio
import logging
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from random import Random

from voronoi_protocol import Refused, format_position
from voronoi_protocol.contests import derive_seed, random_opening
from voronoi_protocol.gamelog import GameLog, second_id
from voronoi_protocol.messages import (
    ChangeTournament,
    CreateTournament,
    Games,
    GetTournamentGames,
    Leg,
    Player,
    Started,
    Tournament,
    Tournaments,
)

from ..errors import Conflict
from ..games import referee
from ..games.live_games import LiveGames
from ..ids import offer_id, timed_id
from ..sessions.presence import Presence
from ..sessions.session import Session
from ..settings import Settings
from ..storage import games, tournaments
from . import decisions as decisions
from .state import EVENT, Created, Joined, Paired, TournamentEvent, TournamentState
from .view import view

log = logging.getLogger(__name__)

_GAMES_A_PAGE = 200
_KEPT = 200  # tournaments in memory; any other is folded again when it is needed
_GATHER_SECONDS = 0.05  # games that end together are counted together


@dataclass
class _Cached:
    """What this node has of a tournament. Whoever holds `lock` may read or change `state`."""

    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    state: TournamentState | None = None
    shown: tuple[object, Tournament] | None = None
    is_scheduled: bool = False
    settled_at: tuple[int, int] | None = None


class TournamentRunner:
    def __init__(
        self, live: LiveGames, presence: Presence, settings: Settings, rng: Random
    ) -> None:
        self._live, self._db, self._now = live, live.db, live.time.now
        self._presence, self._settings, self._rng = presence, settings, rng
        self._cache: OrderedDict[str, _Cached] = OrderedDict()
        self._creating = asyncio.Lock()
        live.on_end.append(self._on_end)

    async def create(self, session: Session, request: CreateTournament) -> Tournament:
        plan, name, now = request.plan, session.player.name, self._now()
        if session.player.guest:
            raise Refused("needs_name", "Claim a name before you create a tournament.")
        if plan.house and not self._settings.house_bots:
            raise Refused("invalid_tournament", "This server has no house bots.")
        id = offer_id(name, request.key)[:12]
        async with self._creating:
            if not await tournaments.events_after(self._db, id, 0):
                decisions.check_plan(plan, now)
                most = self._settings.limits.tournaments
                if await tournaments.count_live(self._db, name) >= most:
                    message = f"You have reached the limit tournaments = {most} at once."
                    raise Refused("too_many_tournaments", message)
                created = Created(organiser=name, plan=plan, seed=self._rng.getrandbits(31), at=now)
                bots = [Player(name=bot, bot=True, house=True) for bot in dict.fromkeys(plan.house)]
                state = TournamentState(id, created)
                state.number = 0
                with suppress(Conflict):
                    await self._write(state, [created, *(Joined(player=bot) for bot in bots)])
        return await self.show(id, brief=True)

    async def change(self, session: Session, request: ChangeTournament) -> Tournament:
        id, player = request.tournament, session.player
        action = request.action
        async with session.costly_work():
            await self._decide(
                id, lambda state: decisions.change(state, player, action, self._now())
            )
        self._schedule(id)
        return await self.show(id, brief=True)

    async def show(self, id: str, *, brief: bool = False) -> Tournament:
        cached = self._cached(id)
        async with cached.lock:
            state = await self._read(id, cached, results=not brief)
            if brief:
                return Tournament(summary=state.summary())
            version = state.number, len(state.results), len(state.in_second_game)
            if cached.shown is None or cached.shown[0] != version:
                cached.shown = version, await asyncio.to_thread(view, state)
            return cached.shown[1]

    async def list_games(self, request: GetTournamentGames) -> Games:
        id = (await self.show(request.tournament, brief=True)).summary.id
        found = await games.of_tournament(self._db, id, request.after or "", _GAMES_A_PAGE)
        return Games(games=found, next=found[-1].id if len(found) == _GAMES_A_PAGE else None)

    async def list_all(self) -> Tournaments:
        live = await tournaments.summaries(self._db, live=True, limit=100)
        over = await tournaments.summaries(self._db, live=False, limit=30)
        return Tournaments(tournaments=live + over)

    async def step_all(self) -> None:
        now = self._now()
        for summary in await tournaments.summaries(self._db, live=True):
            if summary.status == "running" or now >= decisions.due_at(summary):
                self._schedule(summary.id)

    def _on_end(self, game: GameLog) -> None:
        if (leg := game.started.leg) and leg.tournament and leg.number == 2:
            self._schedule(leg.tournament)

    def _schedule(self, id: str) -> None:
        cached = self._cached(id)
        if not cached.is_scheduled:
            cached.is_scheduled = True
            self._live.tasks.spawn(self._step(id, cached))

    async def _step(self, id: str, cached: _Cached) -> None:
        await asyncio.sleep(_GATHER_SECONDS)
        async with cached.lock:
            cached.is_scheduled = False
        while await self._decide(id, partial(self._advance, cached)):
            pass

    def _advance(self, cached: _Cached, state: TournamentState) -> list[TournamentEvent]:
        version = state.number, len(state.results)
        if cached.settled_at == version:
            return []
        now, find = self._now(), self._presence.find
        due = decisions.advance(state, now, lambda name: bool(find(name)), lambda: timed_id(now))
        if not due and state.status == "running" and state.ends_at is None:
            cached.settled_at = version  # only an arena depends on the time, or on who is online
        return due

    async def _decide(
        self, id: str, decide: Callable[[TournamentState], list[TournamentEvent]]
    ) -> bool:
        """Write what `decide` makes of the state as it stands. False if that is nothing."""
        cached = self._cached(id)
        async with cached.lock:
            while True:
                state = await self._read(id, cached, results=True)
                events = await asyncio.to_thread(decide, state)  # a big Swiss draw takes a while
                if not events:
                    return False
                with suppress(Conflict):
                    await self._write(state, events)
                    return True

    async def _read(self, id: str, cached: _Cached, *, results: bool) -> TournamentState:
        state = cached.state
        for body in await tournaments.events_after(self._db, id, state.number if state else 0):
            event = EVENT.validate_json(body)
            if isinstance(event, Created):
                state = cached.state = TournamentState(id, event)
            elif state:
                state.apply(event)
        if state is None:
            self._cache.pop(id, None)
            raise Refused("no_such_tournament", f"There is no tournament {id}.")
        if results:
            firsts = {key: event.pair or "" for key, event in state.playing.items()}
            ids = [game for first in firsts.values() for game in (first, second_id(first))]
            found = await games.summaries(self._db, ids)
            for key, first in firsts.items():
                state.count(key, found[first], found.get(second_id(first)))
        return state

    async def _write(self, state: TournamentState, events: list[TournamentEvent]) -> None:
        """The events, the games that they start and the summary land together."""
        write = [
            tournaments.append(state.id, number, event.model_dump_json())
            for number, event in enumerate(events, state.number)
        ]
        after = state.after(events)
        write.append(tournaments.list_tournament(after.summary()))
        starts = [self._first_game(state, e) for e in events if isinstance(e, Paired) and e.pair]
        await self._live.create(starts, write)
        if after.status != state.status:
            log.info("tournament %s", after.status, extra={"tournament": state.id})

    def _first_game(self, state: TournamentState, event: Paired) -> Started:
        plan, pairing = state.plan, event.pairing
        assert event.pair and pairing.second
        seed = derive_seed(state.created.seed, "opening", pairing.round, pairing.leg)
        opening = random_opening(plan.rules, plan.random_plies, seed)
        return referee.start(
            event.pair,
            self._now(),
            (state.entrants[pairing.first], state.entrants[pairing.second]),
            plan.rules,
            plan.clock,
            start_ms=plan.start_ms,
            opening=[[format_position(point) for point in batch] for batch in opening],
            leg=Leg(pair=event.pair, number=1, rated=plan.rated, tournament=state.id),
        )

    def _cached(self, id: str) -> _Cached:
        cached = self._cache.setdefault(id, _Cached())
        self._cache.move_to_end(id)
        if len(self._cache) > _KEPT:
            self._cache.popitem(last=False)
        return cached
