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
from ..games.hall import Hall
from ..ids import offer_id, timed_id
from ..lobby.roster import Roster
from ..session import Session
from ..settings import Settings
from ..storage import games, tournaments
from . import steward
from .ledger import ENTRY, Created, Entry, Joined, Ledger, Paired
from .view import view

log = logging.getLogger(__name__)

_GAMES_A_PAGE = 200
_KEPT = 200  # ledgers in memory; any other is folded again when it is needed
_GATHER_SECONDS = 0.05  # games that end together are counted together


@dataclass
class _Desk:
    """One tournament's place on this node. Whoever holds `turn` may read or change `ledger`."""

    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    ledger: Ledger | None = None
    shown: tuple[object, Tournament] | None = None
    is_called: bool = False
    settled_at: tuple[int, int] | None = None


class Director:
    def __init__(self, hall: Hall, roster: Roster, settings: Settings, rng: Random) -> None:
        self._hall, self._db, self._now = hall, hall.db, hall.keeper.now
        self._roster, self._settings, self._rng = roster, settings, rng
        self._desks: OrderedDict[str, _Desk] = OrderedDict()
        self._creating = asyncio.Lock()
        hall.on_end.append(self._on_end)

    async def create(self, session: Session, request: CreateTournament) -> Tournament:
        plan, name, now = request.plan, session.player.name, self._now()
        if session.player.guest:
            raise Refused("needs_name", "Claim a name before you create a tournament.")
        if plan.house and not self._settings.house_bots:
            raise Refused("invalid_tournament", "This server has no house bots.")
        id = offer_id(name, request.key)[:12]
        async with self._creating:
            if not await tournaments.entries_after(self._db, id, 0):
                steward.check_plan(plan, now)
                most = self._settings.limits.tournaments
                if await tournaments.count_live(self._db, name) >= most:
                    message = f"You have reached the limit tournaments = {most} at once."
                    raise Refused("too_many_tournaments", message)
                created = Created(organiser=name, plan=plan, seed=self._rng.getrandbits(31), at=now)
                bots = [Player(name=bot, bot=True, house=True) for bot in dict.fromkeys(plan.house)]
                ledger = Ledger(id, created)
                ledger.number = 0
                with suppress(Conflict):
                    await self._write(ledger, [created, *(Joined(player=bot) for bot in bots)])
        return await self.show(id, brief=True)

    async def change(self, session: Session, request: ChangeTournament) -> Tournament:
        id, player = request.tournament, session.player
        action = request.action
        async with session.costly_turn():
            await self._decide(
                id, lambda ledger: steward.change(ledger, player, action, self._now())
            )
        self._call(id)
        return await self.show(id, brief=True)

    async def show(self, id: str, *, brief: bool = False) -> Tournament:
        desk = self._desk(id)
        async with desk.turn:
            ledger = await self._read(id, desk, results=not brief)
            if brief:
                return Tournament(summary=ledger.summary())
            state = ledger.number, len(ledger.results), len(ledger.in_second_game)
            if desk.shown is None or desk.shown[0] != state:
                desk.shown = state, await asyncio.to_thread(view, ledger)
            return desk.shown[1]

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
            if summary.status == "running" or now >= steward.due_at(summary):
                self._call(summary.id)

    def _on_end(self, game: GameLog) -> None:
        if (leg := game.started.leg) and leg.tournament and leg.number == 2:
            self._call(leg.tournament)

    def _call(self, id: str) -> None:
        desk = self._desk(id)
        if not desk.is_called:
            desk.is_called = True
            self._hall.chores.spawn(self._step(id, desk))

    async def _step(self, id: str, desk: _Desk) -> None:
        await asyncio.sleep(_GATHER_SECONDS)
        async with desk.turn:
            desk.is_called = False
        while await self._decide(id, partial(self._advance, desk)):
            pass

    def _advance(self, desk: _Desk, ledger: Ledger) -> list[Entry]:
        state = ledger.number, len(ledger.results)
        if desk.settled_at == state:
            return []
        now, find = self._now(), self._roster.find
        due = steward.advance(ledger, now, lambda name: bool(find(name)), lambda: timed_id(now))
        if not due and ledger.status == "running" and ledger.ends_at is None:
            desk.settled_at = state  # only an arena depends on the time, or on who is online
        return due

    async def _decide(self, id: str, decide: Callable[[Ledger], list[Entry]]) -> bool:
        """Write what `decide` makes of the ledger as it stands. False if that is nothing."""
        desk = self._desk(id)
        async with desk.turn:
            while True:
                ledger = await self._read(id, desk, results=True)
                entries = await asyncio.to_thread(decide, ledger)  # a big Swiss draw takes a while
                if not entries:
                    return False
                with suppress(Conflict):
                    await self._write(ledger, entries)
                    return True

    async def _read(self, id: str, desk: _Desk, *, results: bool) -> Ledger:
        ledger = desk.ledger
        for body in await tournaments.entries_after(self._db, id, ledger.number if ledger else 0):
            entry = ENTRY.validate_json(body)
            if isinstance(entry, Created):
                ledger = desk.ledger = Ledger(id, entry)
            elif ledger:
                ledger.apply(entry)
        if ledger is None:
            self._desks.pop(id, None)
            raise Refused("no_such_tournament", f"There is no tournament {id}.")
        if results:
            firsts = {key: entry.pair or "" for key, entry in ledger.playing.items()}
            ids = [game for first in firsts.values() for game in (first, second_id(first))]
            found = await games.summaries(self._db, ids)
            for key, first in firsts.items():
                ledger.count(key, found[first], found.get(second_id(first)))
        return ledger

    async def _write(self, ledger: Ledger, entries: list[Entry]) -> None:
        """The entries, the games that they start and the summary land together."""
        write = [
            tournaments.append(ledger.id, number, entry.model_dump_json())
            for number, entry in enumerate(entries, ledger.number)
        ]
        after = ledger.after(entries)
        write.append(tournaments.list_tournament(after.summary()))
        starts = [self._first_game(ledger, e) for e in entries if isinstance(e, Paired) and e.pair]
        await self._hall.create(starts, write)
        if after.status != ledger.status:
            log.info("tournament %s", after.status, extra={"tournament": ledger.id})

    def _first_game(self, ledger: Ledger, entry: Paired) -> Started:
        plan, pairing = ledger.plan, entry.pairing
        assert entry.pair and pairing.second
        seed = derive_seed(ledger.created.seed, "opening", pairing.round, pairing.leg)
        opening = random_opening(plan.rules, plan.random_plies, seed)
        return referee.start(
            entry.pair,
            self._now(),
            (ledger.entrants[pairing.first], ledger.entrants[pairing.second]),
            plan.rules,
            plan.clock,
            start_ms=plan.start_ms,
            opening=[[format_position(point) for point in batch] for batch in opening],
            leg=Leg(pair=entry.pair, number=1, rated=plan.rated, tournament=ledger.id),
        )

    def _desk(self, id: str) -> _Desk:
        desk = self._desks.setdefault(id, _Desk())
        self._desks.move_to_end(id)
        if len(self._desks) > _KEPT:
            self._desks.popitem(last=False)
        return desk
