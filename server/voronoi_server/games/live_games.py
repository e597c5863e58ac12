"""The live games on this node, and keeping them in step with the database.

No game has an owner. A node holds in memory, with a running timer, each game that one of its
connections plays or watches, and each game whose players are all offline, so that some node notices
a timeout.
"""

import asyncio
import logging
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial

from websockets.frames import CloseCode

from voronoi_protocol import BadMessage, Color
from voronoi_protocol.codecs import JSON
from voronoi_protocol.gamelog import GameLog, second_id
from voronoi_protocol.messages import Absence, Ended, GameEvent, Moved, Started

from ..cluster.bus import Bus
from ..sessions.packets import Packet
from ..sessions.presence import Presence
from ..sessions.session import Session
from ..storage import games
from ..storage.database import Database, Write
from ..tasks import Tasks
from . import referee
from .directory import GameDirectory
from .intervention import end_game
from .live_game import LiveGame
from .ruling_queue import RulingQueue
from .service_time import ServiceTime
from .writes import start_rows

logger = logging.getLogger(__name__)

_READ_AT_ONCE = 50


class LiveGames:
    absence_of: Callable[[Started, Color], Absence]
    """The callback that says whether a player has left a game. `Absences` sets it."""

    def __init__(
        self, db: Database, bus: Bus, time: ServiceTime, presence: Presence, tasks: Tasks
    ) -> None:
        self.db, self.time, self.tasks = db, time, tasks
        self.loop = asyncio.get_running_loop()
        self.in_memory: dict[str, LiveGame] = {}
        """The games that this node holds in memory, by id."""
        self.rule_soon: Callable[[LiveGame, str], None] = RulingQueue(tasks.slicer).add
        self.directory = GameDirectory()
        self.on_start: list[Callable[[Started], None]] = []
        """Callbacks, each called once for every live game that this node learns of."""
        self.on_end: list[Callable[[GameLog], None]] = []
        """Callbacks for the end of a game that this node holds in memory."""
        self.on_create: Callable[[bytes], None] = lambda line: None
        self.moves = 0
        self.results: Counter[str] = Counter()
        """How many games this node has ended, by reason. `moves` counts its moves likewise."""
        self.bus, self.presence = bus, presence
        self._behind: set[LiveGame] = set()
        self._unreadable: set[str] = set()
        time.on_outage.append(self._on_outage)

    async def create(self, starts: Iterable[Started], extra_writes: Write) -> None:
        """Start games, stored atomically with `extra_writes`, or raise `Conflict`."""
        new = [(GameLog(started), JSON.encode(started)) for started in starts]
        await self.db.write([*extra_writes, *(row for game in new for row in start_rows(*game))])
        for log, line in new:
            self.on_create(line)
            if log.started.game not in self.directory.ended:
                self._hold_in_memory(log, [line])

    def learn_of_start(self, lines: list[bytes]) -> None:
        """Register a live game from its events as JSON, and run it here if this node is needed."""
        started, *events = map(games.parse_event, lines)
        assert isinstance(started, Started)
        is_over = started.game in self.directory.ended or (events and type(events[-1]) is Ended)
        if is_over or started.game in self.in_memory:
            return
        if self._is_needed_here(started):
            self._hold_in_memory(GameLog(started, events), lines)
        else:
            self._add_to_directory(started)

    def learn_of_end(self, game: str) -> None:
        """Handle news that another process ended a game.

        Load its last events if it is in memory here, and otherwise only mark it as ended.
        """
        if game in self.in_memory:
            self.verify_soon(self.in_memory[game])
        else:
            self.directory.mark_ended(game)

    async def find(self, game: str) -> LiveGame:
        """Return a game, loading it from the database if need be, or raise `Refused`.

        A live game then stays in memory. Of a finished one the caller gets a private copy.
        """
        while game not in self.in_memory:
            known_over = game in self.directory.ended
            stored = await games.read(self.db, game)
            if stored.has_gap:
                await self._abort_at_gap(game)
                continue
            log, lines = games.parse_log(stored.lines), stored.lines
            if log.ended:
                return LiveGame(self, log, lines)
            if known_over or game not in self.directory.ended:  # else it ended during the read
                self._hold_in_memory(log, lines)
        return self.in_memory[game]

    def publish(
        self, live_game: LiveGame, events: list[GameEvent], lines: list[bytes], previous_at: int
    ) -> None:
        """Count events that this node has committed, and publish them to the other nodes."""
        self.moves += type(events[0]) is Moved
        if type(last := events[-1]) is Ended:
            self.results[last.reason] += 1
        if self.db.shared:
            self.bus.publish(f"game:{live_game.id}", b"\n".join((b"%d" % previous_at, *lines)))

    def finish(self, live_game: LiveGame) -> None:
        """Drop an ended game from memory, start its pair's second game, and run end callbacks."""
        log = live_game.log
        assert log.ended
        if not self._drop_from_memory(live_game):
            return
        self.directory.mark_ended(live_game.id)
        if second := referee.second_game(log.started, log.ended):
            line = JSON.encode(second)
            self.on_create(line)
            self.learn_of_start([line])
        for listener in self.on_end:
            listener(log)

    async def refresh(self, live_games: Iterable[LiveGame], overlap: int = 0) -> None:
        """Load games' new events from the database, and drop any game whose log does not match.

        The last `overlap` events that are known already are read again, and compared.
        """
        by_id = {live_game.id: live_game for live_game in live_games}
        known = {id: live_game.log.number - overlap for id, live_game in by_id.items()}
        found = await games.events_from(self.db, known)
        for id, live_game in by_id.items():
            stored = found.get(id)
            fits = (
                live_game.apply_stored(stored.lines, stored.previous_at) if stored else not overlap
            )
            if not fits and live_game.is_in_memory:
                self._handle_rollback(id, list(live_game.watchers))
                self._drop_from_memory(live_game)

    async def verify(self, live_games: Iterable[LiveGame]) -> None:
        """Load games' new events, and check that the database still has their last known one."""
        await self.refresh(live_games, overlap=1)

    def verify_soon(self, live_game: LiveGame) -> None:
        """Schedule a check of a game against the database, which also loads its new events.

        All the games that are waiting for one share a query.
        """
        if not self._behind:
            self.tasks.spawn(self._verify_waiting())
        self._behind.add(live_game)

    async def sync(self) -> None:
        """Update the directory of live games from the database, and load those needed here."""
        listed, ended = set(self.directory.games), set(self.directory.ended)
        live = await games.live_ids(self.db)
        for id in listed.difference(live):
            self.learn_of_end(id)
        for game in (await games.summaries(self.db, ended.intersection(live))).values():
            white, black = map(self.presence.sessions, (game.white.name, game.black.name))
            self._handle_rollback(game.id, [*white, *black])
        wanted = []
        for id in live:
            started = self.directory.games.get(id)
            if id in self.in_memory or id in self.directory.ended or id in self._unreadable:
                continue
            if started is None or self._is_needed_here(started):
                wanted.append(id)
        for first in range(0, len(wanted), _READ_AT_ONCE):
            await self._load(wanted[first : first + _READ_AT_ONCE])

    async def _load(self, ids: list[str]) -> None:
        """Load stored live games, aborting any that lack an event and skipping corrupt ones."""
        for id, stored in (await games.events_from(self.db, dict.fromkeys(ids, 0))).items():
            try:
                if stored.has_gap:
                    await self._abort_at_gap(id)
                else:
                    self.learn_of_start(stored.lines)
            except (ValueError, BadMessage):
                logger.exception("a stored game cannot be read", extra={"game": id})
                self._unreadable.add(id)
                self.directory.forget(id)

    def close(self) -> None:
        """Drop all games from memory, cancelling their timers."""
        live_games, self.in_memory = self.in_memory, {}
        for live_game in live_games.values():
            live_game.close()

    def _is_needed_here(self, started: Started) -> bool:
        """Return whether this node must run a game: a player is here, or neither is online."""
        names = started.white.name, started.black.name
        here = any(map(self.presence.sessions, names))
        return here or not self.db.shared or not any(map(self.presence.find, names))

    def _hold_in_memory(self, log: GameLog, lines: list[bytes]) -> None:
        """Hold a game in memory, send it to its players' sessions, and start its timer."""
        started = log.started
        if started.game in self.in_memory:
            return
        self.directory.ended.pop(started.game, None)
        live_game = self.in_memory[started.game] = LiveGame(self, log, lines)
        live_game.is_in_memory = True
        packets = [Packet(started, lines[0]), *(Packet(None, line) for line in lines[1:])]
        for player in (started.white, started.black):
            for session in self.presence.sessions_playing(player.name, started.rules.arena):
                live_game.add_watcher(session)
                for packet in packets:
                    session.send(packet)
        if self.db.shared:
            self.bus.subscribe(
                f"game:{live_game.id}",
                partial(self._receive, live_game),
                partial(self.verify_soon, live_game),
            )
        self._add_to_directory(started)
        outages = self.time.outages
        if outages and outages[-1][1] > log.at:
            if not self.db.shared:  # so no other node can have sent them events
                away = {started.white.name, started.black.name}
                away -= {session.player.name for session in live_game.watchers}
                live_game.first_unsent = dict.fromkeys(away, log.number)
            live_game.check_clock()
        else:
            live_game.set_timer()

    def _drop_from_memory(self, live_game: LiveGame) -> bool:
        """Drop a game from memory and from the bus, and return whether it was held."""
        was_in_memory = live_game.is_in_memory
        live_game.close()
        if not was_in_memory:
            return False
        del self.in_memory[live_game.id]
        if self.db.shared:
            self.bus.unsubscribe(f"game:{live_game.id}")
        return True

    def _handle_rollback(self, game: str, sessions: Iterable[Session]) -> None:
        """Forget a game whose events the database has lost, and make its sessions reconnect."""
        logger.warning("the database has lost events of a game", extra={"game": game})
        for session in sessions:
            session.connection.close(CloseCode.SERVICE_RESTART, "The database has gone back.")
        self.directory.forget(game)
        self.directory.ended.pop(second_id(game), None)
        self.time.mark_outage()  # the outage refunds the clocks, and reloads the game

    async def _abort_at_gap(self, game: str) -> None:
        """Abort a game whose stored log is missing an event."""
        logger.warning("a game's log has a gap, and is aborted there", extra={"game": game})
        await end_game(self.db, game)
        self.learn_of_end(game)

    def _add_to_directory(self, started: Started) -> None:
        """Add a game to the index of all live games, and if new run the `on_start` callbacks."""
        if self.directory.add(started):
            for listener in self.on_start:
                listener(started)

    def _receive(self, live_game: LiveGame, payload: bytes) -> None:
        """Apply a game's events from the bus, or check the database if they do not fit."""
        previous_at, *lines = payload.split(b"\n")
        if not live_game.apply_stored(lines, int(previous_at)):
            self.verify_soon(live_game)

    async def _verify_waiting(self) -> None:
        """Check all the games that are queued for it against the database, loading new events."""
        live_games, self._behind = self._behind, set()
        await self.verify(live_games)

    def _on_outage(self) -> None:
        """Check every game against the database after an outage, and give back lost clock time."""
        self.tasks.spawn(self.sync())  # a write that failed may have been committed
        for live_game in list(self.in_memory.values()):
            self.verify_soon(live_game)  # and a committed one may have been lost
            live_game.check_clock()
