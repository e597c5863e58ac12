"""The parts of one server, joined up. It has no sockets: `Server` adds those."""

from random import Random

from .accounts import Accounts
from .archive import Archive
from .chores import Chores
from .cluster import mirror
from .cluster.bus import Bus
from .contests.director import Director
from .contests.rater import Rater
from .games import timekeeper
from .games.hall import Hall
from .lobby import feed
from .lobby.board import Board
from .lobby.invitations import Invitations
from .lobby.matchmaker import Matchmaker
from .lobby.roster import Roster
from .settings import Settings
from .storage.database import Database

_POLL_SECONDS = 0.2
_POLLS_WITH_BUS = 5  # the store is asked this many times less often while the bus is up


class Node:
    def __init__(self, settings: Settings, db: Database, bus: Bus, rng: Random) -> None:
        self.settings, self.db, self.bus = settings, db, bus
        self.chores = Chores()
        self.keeper = timekeeper.Timekeeper(db)
        self.accounts = Accounts(db, self.keeper, settings)
        self.roster = Roster()
        self.hall = Hall(db, bus, self.keeper, self.roster, self.chores)
        self.board = Board(self.roster)
        self.matchmaker = Matchmaker(self.hall, self.roster, self.board, settings, rng)
        self.invitations = Invitations(self.hall, settings)
        self.feed = feed.Feed(self.roster, self.board.book, self.hall.directory)
        self.archive = Archive(db, self.accounts, self.roster)
        self.rater = Rater(self.hall)
        self.director = Director(self.hall, self.roster, settings, rng)
        self.mirror: mirror.Mirror | None = None
        self._polls = 0

    async def start(self) -> None:
        every = self.chores.every
        every(timekeeper.BEAT_SECONDS, self.keeper.beat)
        every(feed.UPDATE_SECONDS, self.feed.push)
        every(1, self.matchmaker.widen)
        every(1, self.director.step_all)
        every(2, self.rater.catch_up)
        every(60, self.accounts.tidy)
        if self.db.shared:
            parts = self.hall, self.roster, self.board, self.matchmaker
            self.mirror = mirror.Mirror(self.bus, *parts)
            every(mirror.BEAT_SECONDS, self.mirror.beat)
            every(_POLL_SECONDS, self._poll)
        else:
            await self.hall.take_stock()

    async def stop(self) -> None:
        await self.chores.stop()
        await self.keeper.stop()
        self.hall.close()
        self.board.clear()
        if self.mirror:
            self.mirror.close()

    async def _poll(self) -> None:
        """Whatever the bus loses, the store still has."""
        self._polls += 1
        if not self.bus.up or self._polls % _POLLS_WITH_BUS == 0:
            await self.hall.refresh(list(self.hall.tables.values()))
        if self._polls % (2 * _POLLS_WITH_BUS if self.bus.up else _POLLS_WITH_BUS) == 0:
            await self.hall.take_stock()
            await self.matchmaker.drop_taken()
