"""All the parts of one server process, wired together. `Server` adds the sockets."""

from random import Random

from .accounts import Accounts
from .cleanup.erasure import Erasure
from .cluster.bus import Bus
from .contests.rater import Rater
from .contests.runner import TournamentRunner
from .games import service_time
from .games.absences import Absences
from .games.live_games import LiveGames
from .lobby import feed, replication
from .lobby.invitations import Invitations
from .lobby.matchmaker import Matchmaker
from .lobby.open_offers import OpenOffers
from .sessions.presence import Presence
from .settings import Settings
from .storage import skeletons
from .storage.database import Database
from .tasks import Tasks

_POLL_SECONDS = 0.2
_POLLS_WITH_BUS = 5  # the database is polled this many times less often while the bus is up


class Node:
    def __init__(self, settings: Settings, db: Database, bus: Bus, rng: Random) -> None:
        self.settings, self.db, self.bus = settings, db, bus
        self.tasks = Tasks()
        self.time = service_time.ServiceTime(db, on_incarnation=bus.set_service)
        self.accounts = Accounts(db, self.time.now, settings)
        self.presence = Presence()
        self.live = LiveGames(db, bus, self.time, self.presence, self.tasks)
        self.absences = Absences(self.live, settings)
        self.open_offers = OpenOffers(self.presence)
        self.matchmaker = Matchmaker(self.live, self.open_offers, settings, rng)
        self.invitations = Invitations(self.live, settings)
        self.feed = feed.LobbyFeed(self.presence, self.open_offers.index, self.live.directory)
        self.rater = Rater(self.live)
        self.tournaments = TournamentRunner(self.live, settings, rng)
        self.erasure = Erasure(db, self.tournaments.logs)
        self.replication: replication.Replication | None = None
        self._polls = 0

    async def start(self) -> None:
        """Start the periodic jobs, and on SQLite load the live games."""
        await skeletons.backfill(self.db)
        every = self.tasks.every
        every(service_time.HEARTBEAT_SECONDS, self.time.heartbeat)
        every(feed.UPDATE_SECONDS, self.feed.push)
        every(1, self.matchmaker.retry_rated_seeks)
        every(1, self.tournaments.step_all)
        every(2, self.rater.rate_queued)
        every(1, self.erasure.resume_all)
        every(3, self.db.reclaim_space)
        every(60, self.absences.forget_idle)
        if self.db.shared:
            self.replication = replication.Replication(self.live, self.open_offers, self.matchmaker)
            every(replication.HEARTBEAT_SECONDS, self.replication.heartbeat)
            every(_POLL_SECONDS, self._poll)
        else:
            await self.live.sync()

    async def stop(self) -> None:
        """Cancel all background work, and drop the live games and offers from memory."""
        await self.tasks.stop()
        await self.time.stop()
        self.live.close()
        self.open_offers.clear()
        if self.replication:
            self.replication.close()

    async def _poll(self) -> None:
        """Read other nodes' changes from the database, in case the bus lost their messages."""
        self._polls += 1
        if not self.bus.is_up or self._polls % _POLLS_WITH_BUS == 0:
            await self.live.refresh(list(self.live.in_memory.values()))
        if self._polls % (2 * _POLLS_WITH_BUS if self.bus.is_up else _POLLS_WITH_BUS) == 0:
            await self.live.sync()
            await self.matchmaker.close_taken_offers()
