"""Running tournaments: answering requests about them, advancing them, and starting their games."""

import asyncio
import logging
import re
from contextlib import suppress
from functools import partial
from random import Random

from voronoi_protocol import Refused, format_position
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.contests import random_opening
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import (
    ChangeTournament,
    CreateTournament,
    Games,
    GetTournamentGames,
    GetTournaments,
    Leg,
    Player,
    Started,
    Tournament,
    TournamentEnded,
    Tournaments,
)

from ..compute_thread import compute
from ..errors import Conflict
from ..games import referee
from ..games.live_games import LiveGames
from ..ids import offer_id, timed_id
from ..sessions.opt_in import OptedArenas
from ..sessions.session import Session
from ..settings import Settings
from ..storage import games, tournaments
from ..storage.database import Write
from . import decisions, fairness
from .events import Began, Created, Joined, Paired, TournamentEvent
from .state import TournamentState
from .tournament_logs import TournamentLogs

log = logging.getLogger(__name__)

_GAMES_PER_PAGE = 200
_LIVE_PER_PAGE, _ENDED_PER_PAGE = 100, 30
_STEPS_AT_ONCE = 32  # for the periodic check, which can find thousands of tournaments
_GATHER_SECONDS = 0.05  # games that end together are counted together


class TournamentRunner:
    def __init__(self, live: LiveGames, settings: Settings, rng: Random) -> None:
        self.logs = TournamentLogs(live.db, self._commit)
        self._live, self._db, self._now = live, live.db, live.time.now
        self._presence, self._settings, self._rng = live.presence, settings, rng
        self._stepping: dict[str, bool] = {}
        """The tournaments that have a task advancing them, and whether it must run once more."""
        self._creating = asyncio.Lock()
        live.on_end.append(self._on_end)
        live.time.on_outage.append(self.logs.clear_cache)  # results that were counted may be lost

    async def create(self, session: Session, request: CreateTournament) -> Tournament:
        """Create a tournament with its house bots, unless this repeats an earlier request."""
        plan, name, now = request.plan, session.player.name, self._now()
        session.arenas.check_seen(plan.rules.arena)
        if plan.scoring is None and (usual := ARENAS[plan.rules.arena].scoring) != "games":
            plan = plan.model_copy(update={"scoring": usual})
        if session.player.guest:
            raise Refused("needs_name", "Claim a name before you create a tournament.")
        if plan.house and not self._settings.house_bots:
            raise Refused("invalid_tournament", "This server has no house bots.")
        id = offer_id(name, request.key)[:12]
        async with self._creating:
            if not await tournaments.summary(self._db, id):
                decisions.check_plan(plan, now)
                limit = self._settings.limits.tournaments
                if await tournaments.count_live(self._db, name) >= limit:
                    message = f"You have reached the limit tournaments = {limit} at once."
                    raise Refused("too_many_tournaments", message)
                created = Created(
                    organiser=name,
                    plan=plan,
                    seed=self._rng.getrandbits(31),
                    same_openings=plan.format == "round-robin",
                    at=now,
                )
                bots = [Player(name=bot, bot=True, house=True) for bot in dict.fromkeys(plan.house)]
                events: list[TournamentEvent] = [created, *(Joined(player=bot) for bot in bots)]
                with suppress(Conflict):
                    await self.logs.append(TournamentState(id, created), events)
        return await self.show(session.arenas, id, brief=True)

    async def change(self, session: Session, request: ChangeTournament) -> Tournament:
        """Carry out a request to join, withdraw, start, cancel or remove an entrant."""
        id, player, arenas = request.tournament, session.player, session.arenas
        check = arenas.check_played if request.action == "join" else arenas.check_seen

        def decide(state: TournamentState) -> list[TournamentEvent]:
            """Return the tournament events for the player's request, or raise `Refused`."""
            check(state.plan.rules.arena)
            entrant = decisions.as_entrant(state, player, session.former_name)
            return decisions.change(state, entrant, request, self._now())

        async with session.costly_work():
            await self.logs.decide(id, decide)
        self._schedule_step(id)
        return await self.show(session.arenas, id, brief=True)

    async def show(self, arenas: OptedArenas, id: str, *, brief: bool = False) -> Tournament:
        """Return a tournament's standings and pairs, or with `brief` only its summary."""
        logs = self.logs
        table = Tournament(summary=await logs.summary(id)) if brief else await logs.view(id)
        plan, is_live = table.summary.plan, table.summary.status in ("open", "running")
        arenas.check_seen(plan.rules.arena)
        if is_live and plan.rated:
            terms = plan.rules, plan.clock, plan.random_plies
            unrated = fairness.why_start_time_unrated(plan.start_ms)
            if not unrated:  # in a thread, since it draws an opening
                unrated = await asyncio.to_thread(fairness.why_offer_unrated, *terms)
            return table.model_copy(update={"unrated": unrated})
        if not is_live and not brief:
            self._schedule_step(id)  # which archives it, if nothing has
        return table

    async def list_games(self, arenas: OptedArenas, request: GetTournamentGames) -> Games:
        """Return a page of a tournament's games, oldest first."""
        summary = await self.logs.summary(request.tournament)
        arenas.check_seen(summary.plan.rules.arena)
        after = request.after or ""
        found, more = await games.tournament_page(self._db, summary.id, after, _GAMES_PER_PAGE)
        return Games(games=found, next=more)

    async def list_all(self, arenas: OptedArenas, request: GetTournaments) -> Tournaments:
        """Return a page of the tournaments in the visible arenas: live ones, then ended ones."""
        if not re.fullmatch(r"[0-9]{1,6}", after := request.after or "0"):
            raise Refused("invalid", "The field after takes the next of the page before.")
        page, found, is_last = int(after), [], True
        for live, size in (True, _LIVE_PER_PAGE), (False, _ENDED_PER_PAGE):
            part = await tournaments.summaries(
                self._db, arenas.seen, live=live, skip=page * size, limit=size + 1
            )
            found += part[:size]
            is_last &= len(part) <= size
        return Tournaments(tournaments=found, next=None if is_last else str(page + 1))

    async def step_all(self) -> None:
        """Schedule every live tournament that may be due to start, pair entrants or end."""
        for id in await tournaments.due_ids(self._db, self._now()):
            while len(self._stepping) >= _STEPS_AT_ONCE:
                await asyncio.sleep(_GATHER_SECONDS)
            self._schedule_step(id)

    async def announce_end(self, id: str) -> None:
        """Notify this node's entrants and organiser that a tournament has ended, on any node."""
        ended = TournamentEnded(summary=await self.logs.summary(id))
        log.info("tournament %s", ended.summary.status, extra={"tournament": id})
        involved = map(self._presence.find, await tournaments.player_names(self._db, id))
        for name in {player.name for player in involved if player}:  # a claim gives a second name
            self._presence.send(name, ended.summary.plan.rules.arena, ended)
        self._schedule_step(id)

    def _on_end(self, game: GameLog) -> None:
        """Have a game's tournament advanced soon, if this ended game was the last of its pair."""
        leg, ended = game.started.leg, game.ended
        if leg and leg.tournament and ended and (leg.number == 2 or ended.reason == "abort"):
            self._schedule_step(leg.tournament)

    def _schedule_step(self, id: str) -> None:
        """Have a background task advance a tournament soon."""
        if id not in self._stepping:
            self._live.tasks.spawn_sliced("tournaments", self._keep_stepping(id))
        self._stepping[id] = True

    async def _keep_stepping(self, id: str) -> None:
        """Commit a tournament's due start, pairings or end after a short delay.

        Repeat if that was requested again in the meantime.
        """
        try:
            while self._stepping[id]:
                await asyncio.sleep(_GATHER_SECONDS)
                self._stepping[id] = False
                with suppress(Refused):  # the database was rolled back to before its creation
                    await self.step(id)
        finally:
            del self._stepping[id]

    async def step(self, id: str) -> None:
        """Commit all that is due in a tournament: its start, new pairings or its end."""
        await self.logs.decide_all(id, self._due_events)

    def _due_events(self, state: TournamentState) -> list[TournamentEvent]:
        """Return a tournament's next due events, by this node's clock and who is online."""
        now, is_online = self._now(), partial(self._presence.plays, arena=state.plan.rules.arena)
        return decisions.advance(state, now, is_online, partial(timed_id, now))

    async def _commit(
        self, state: TournamentState, events: list[TournamentEvent], write: Write
    ) -> None:
        """Store a tournament's new events, and start the first game of each new pairing."""
        firsts = (self._first_game(state, e) for e in events if isinstance(e, Paired) and e.pair)
        starts = await compute(list, firsts)  # an opening can have hundreds of points
        await self._live.create(starts, write)
        if any(isinstance(event, Began) for event in events):
            log.info("tournament running", extra={"tournament": state.id})

    def _first_game(self, state: TournamentState, event: Paired) -> Started:
        """Build the start event of a pairing's first game, with its seeded random opening."""
        plan, pairing = state.plan, event.pairing
        assert event.pair and pairing.second
        seed = pairing.opening_seed(state.created.seed, same_openings=state.created.same_openings)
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
