"""The live games on this node, and keeping them level with the store.

No game has an owner. A node follows each game that one of its connections plays or
watches, and each game whose players are all gone, so that somebody sees the flag fall.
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
from .directory import Directory
from .intervention import end_game
from .live_game import LiveGame
from .ruling_queue import RulingQueue
from .service_time import ServiceTime
from .writes import beginning

logger = logging.getLogger(__name__)

_READ_AT_ONCE = 50


class LiveGames:
    absence_of: Callable[[Started, Color], Absence]
    """Set by `Absences`."""

    def __init__(
        self, db: Database, bus: Bus, time: ServiceTime, presence: Presence, tasks: Tasks
    ) -> None:
        self.db, self.time, self.tasks = db, time, tasks
        self.loop = asyncio.get_running_loop()
        self.followed: dict[str, LiveGame] = {}
        self.rule_soon: Callable[[LiveGame, str], None] = RulingQueue(tasks.turns).add
        self.directory = Directory()
        self.on_start: list[Callable[[Started], None]] = []
        """Called once for each live game that this node hears of, wherever it began."""
        self.on_end: list[Callable[[GameLog], None]] = []
        """Called as a game that is followed here ends."""
        self.on_create: Callable[[bytes], None] = lambda line: None
        self.moves = 0
        self.results: Counter[str] = Counter()
        """These two count what this node has committed."""
        self.bus, self.presence = bus, presence
        self._behind: set[LiveGame] = set()
        self._unreadable: set[str] = set()
        time.on_outage.append(self._check_all)

    async def create(self, starts: Iterable[Started], also: Write) -> None:
        """Start games, if the rows that go with them win their races."""
        new = [(GameLog(started), JSON.encode(started)) for started in starts]
        await self.db.write([*also, *(row for game in new for row in beginning(*game))])
        for log, line in new:
            self.on_create(line)
            if log.started.game not in self.directory.ended:
                self._follow(log, [line])

    def note_start(self, lines: list[bytes]) -> None:
        """Another node has started a game, or the store has one that this node missed."""
        started, *events = map(games.parse, lines)
        assert isinstance(started, Started)
        is_over = started.game in self.directory.ended or (events and type(events[-1]) is Ended)
        if is_over or started.game in self.followed:
            return
        if self._is_needed(started):
            self._follow(GameLog(started, events), lines)
        else:
            self._list(started)

    def note_end(self, game: str) -> None:
        if game in self.followed:
            self.catch_up(self.followed[game])
        else:
            self.directory.remove(game)

    async def find(self, game: str) -> LiveGame:
        """A finished game is not followed: it is the caller's alone."""
        while game not in self.followed:
            known_over = game in self.directory.ended
            stored = await games.read(self.db, game)
            if stored.has_gap:
                await self._abort_at_gap(game)
                continue
            log, lines = games.fold(stored.lines), stored.lines
            if log.ended:
                return LiveGame(self, log, lines)
            if known_over or game not in self.directory.ended:  # else it ended during the read
                self._follow(log, lines)
        return self.followed[game]

    def announce(
        self, live_game: LiveGame, events: list[GameEvent], lines: list[bytes], follows: int
    ) -> None:
        """This node has committed these events."""
        self.moves += type(events[0]) is Moved
        if type(last := events[-1]) is Ended:
            self.results[last.reason] += 1
        if self.db.shared:
            self.bus.publish(f"game:{live_game.id}", b"\n".join((b"%d" % follows, *lines)))

    def finish(self, live_game: LiveGame) -> None:
        log = live_game.log
        assert log.ended
        if not self._unfollow(live_game):
            return
        self.directory.remove(live_game.id)
        if second := referee.return_game(log.started, log.ended):
            line = JSON.encode(second)
            self.on_create(line)
            self.note_start([line])
        for listener in self.on_end:
            listener(log)

    async def refresh(self, followed: Iterable[LiveGame], again: int = 0) -> None:
        """Read what these games lack from the store, and so many events that they have."""
        by_id = {live_game.id: live_game for live_game in followed}
        known = {id: live_game.log.number - again for id, live_game in by_id.items()}
        found = await games.events_from(self.db, known)
        for id, live_game in by_id.items():
            stored = found.get(id)
            fits = live_game.learn(stored.lines, stored.follows) if stored else not again
            if not fits and live_game.is_followed:
                self._go_back(id, list(live_game.watchers))
                self._unfollow(live_game)

    async def verify(self, followed: Iterable[LiveGame]) -> None:
        """`refresh`, and find out if the store has gone back behind these games."""
        await self.refresh(followed, again=1)

    def catch_up(self, live_game: LiveGame) -> None:
        """`verify` soon, in one query with any others that are behind."""
        if not self._behind:
            self.tasks.spawn(self._refresh_behind())
        self._behind.add(live_game)

    async def sync(self) -> None:
        """Bring the directory level with the store, and follow the games that are needed."""
        listed, ended = set(self.directory.games), set(self.directory.ended)
        live = await games.live_ids(self.db)
        for id in listed.difference(live):
            self.note_end(id)
        for game in (await games.summaries(self.db, ended.intersection(live))).values():
            names = game.white.name, game.black.name
            self._go_back(game.id, [s for name in names for s in self.presence.sessions(name)])
        wanted = []
        for id in live:
            started = self.directory.games.get(id)
            if id in self.followed or id in self.directory.ended or id in self._unreadable:
                continue
            if started is None or self._is_needed(started):
                wanted.append(id)
        for first in range(0, len(wanted), _READ_AT_ONCE):
            await self._load(wanted[first : first + _READ_AT_ONCE])

    async def _load(self, ids: list[str]) -> None:
        for id, stored in (await games.events_from(self.db, dict.fromkeys(ids, 0))).items():
            try:
                if stored.has_gap:
                    await self._abort_at_gap(id)
                else:
                    self.note_start(stored.lines)
            except (ValueError, BadMessage):
                logger.exception("a stored game cannot be read", extra={"game": id})
                self._unreadable.add(id)
                self.directory.forget(id)

    def close(self) -> None:
        followed, self.followed = self.followed, {}
        for live_game in followed.values():
            live_game.clear()

    def _is_needed(self, started: Started) -> bool:
        names = started.white.name, started.black.name
        here = any(map(self.presence.sessions, names))
        return here or not self.db.shared or not any(map(self.presence.find, names))

    def _follow(self, log: GameLog, lines: list[bytes]) -> None:
        started = log.started
        if started.game in self.followed:
            return
        self.directory.ended.pop(started.game, None)
        live_game = self.followed[started.game] = LiveGame(self, log, lines)
        live_game.is_followed = True
        packets = [Packet(started, lines[0]), *(Packet(None, line) for line in lines[1:])]
        for player in (started.white, started.black):
            for session in self.presence.playing(player.name, started.rules.arena):
                live_game.add_watcher(session)
                for packet in packets:
                    session.send(packet)
        if self.db.shared:
            self.bus.subscribe(
                f"game:{live_game.id}",
                partial(self._receive, live_game),
                partial(self.catch_up, live_game),
            )
        self._list(started)
        outages = self.time.outages
        if outages and outages[-1][1] > log.at:
            if not self.db.shared:  # where no other node can have told them
                away = {started.white.name, started.black.name}
                away -= {session.player.name for session in live_game.watchers}
                live_game.unheard_from = dict.fromkeys(away, log.number)
            live_game.check_time()
        else:
            live_game.set_timer()

    def _unfollow(self, live_game: LiveGame) -> bool:
        was_followed = live_game.is_followed
        live_game.clear()
        if not was_followed:
            return False
        del self.followed[live_game.id]
        if self.db.shared:
            self.bus.unsubscribe(f"game:{live_game.id}")
        return True

    def _go_back(self, game: str, sessions: Iterable[Session]) -> None:
        """The store has lost events. Whoever heard them finds out as they connect again."""
        logger.warning("the database has lost events of a game", extra={"game": game})
        for session in sessions:
            session.connection.close(CloseCode.SERVICE_RESTART, "The database has gone back.")
        self.directory.forget(game)
        self.directory.ended.pop(second_id(game), None)
        self.time.doubt()  # the outage refunds the clocks, and has the game followed afresh

    async def _abort_at_gap(self, game: str) -> None:
        logger.warning("a game's log has a gap, and is aborted there", extra={"game": game})
        await end_game(self.db, game)
        self.note_end(game)

    def _list(self, started: Started) -> None:
        if self.directory.add(started):
            for listener in self.on_start:
                listener(started)

    def _receive(self, live_game: LiveGame, payload: bytes) -> None:
        follows, *lines = payload.split(b"\n")
        if not live_game.learn(lines, int(follows)):
            self.catch_up(live_game)

    async def _refresh_behind(self) -> None:
        followed, self._behind = self._behind, set()
        await self.verify(followed)

    def _check_all(self) -> None:
        self.tasks.spawn(self.sync())  # a write that failed may have landed after all
        for live_game in list(self.followed.values()):
            self.catch_up(live_game)  # and one that landed may have been lost
            live_game.check_time()
