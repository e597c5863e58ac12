"""The live games on this node, and keeping them level with the store.

No game has an owner. A node follows each game that one of its connections plays or
watches, and each game whose players are all gone, so that somebody sees the flag fall.
"""

import asyncio
import logging
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial

from voronoi_protocol import Refused, VoronoiError
from voronoi_protocol.codecs import JSON
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Ended, GameEvent, Moved, Started

from ..cluster.bus import Bus
from ..sessions.packets import Packet
from ..sessions.presence import Presence
from ..storage import games
from ..storage.database import Database, Write
from ..tasks import Tasks
from . import referee
from .directory import Directory
from .live_game import LiveGame
from .service_time import ServiceTime
from .writes import beginning

logger = logging.getLogger(__name__)


class LiveGames:
    def __init__(
        self, db: Database, bus: Bus, time: ServiceTime, presence: Presence, tasks: Tasks
    ) -> None:
        self.db, self.time, self.tasks = db, time, tasks
        self.loop = asyncio.get_running_loop()
        self.followed: dict[str, LiveGame] = {}
        self.directory = Directory()
        self.on_start: list[Callable[[Started], None]] = []
        """Called once for each live game that this node hears of, wherever it began."""
        self.on_end: list[Callable[[GameLog], None]] = []
        """Called as a game that is followed here ends."""
        self.on_create: Callable[[bytes], None] = lambda line: None
        self.moves = 0
        self.results: Counter[str] = Counter()
        """These two count what this node has committed."""
        self._bus, self._presence = bus, presence
        self._behind: set[LiveGame] = set()
        time.on_outage = self._check_all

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
            lines = (await games.lines_after(self.db, {game: 0})).get(game)
            if lines is None:
                raise Refused("no_such_game", f"There is no game {game}.")
            log = games.fold(lines)
            if log.ended:
                return LiveGame(self, log, lines)
            if known_over or game not in self.directory.ended:  # else it ended during the read
                self._follow(log, lines)
        return self.followed[game]

    def announce(self, live_game: LiveGame, events: list[GameEvent], lines: list[bytes]) -> None:
        """This node has committed these events."""
        self.moves += type(events[0]) is Moved
        if type(last := events[-1]) is Ended:
            self.results[last.reason] += 1
        if self.db.shared:
            self._bus.publish(f"game:{live_game.id}", b"\n".join(lines))

    def finish(self, live_game: LiveGame) -> None:
        log = live_game.log
        assert log.ended
        live_game.clear()
        if self.followed.pop(live_game.id, None) is None:
            return
        if self.db.shared:
            self._bus.unsubscribe(f"game:{live_game.id}")
        self.directory.remove(live_game.id)
        if second := referee.return_game(log.started, log.ended):
            line = JSON.encode(second)
            self.on_create(line)
            self.note_start([line])
        for listener in self.on_end:
            listener(log)

    async def refresh(self, followed: Iterable[LiveGame]) -> None:
        """Read what these games lack from the store."""
        by_id = {live_game.id: live_game for live_game in followed}
        known = {id: live_game.log.number for id, live_game in by_id.items()}
        for id, lines in (await games.lines_after(self.db, known)).items():
            by_id[id].learn(lines)

    def catch_up(self, live_game: LiveGame) -> None:
        """`refresh` soon, in one query with any others that are behind."""
        if not self._behind:
            self.tasks.spawn(self._refresh_behind())
        self._behind.add(live_game)

    async def sync(self) -> None:
        """Bring the directory level with the store, and follow the games that are needed."""
        listed = set(self.directory.games)
        live = await games.live_ids(self.db)
        for id in listed.difference(live):
            self.note_end(id)
        wanted = {}
        for id in live:
            started = self.directory.games.get(id)
            if id in self.followed or id in self.directory.ended:
                continue
            if started is None or self._is_needed(started):
                wanted[id] = 0
        for id, lines in (await games.lines_after(self.db, wanted)).items():
            try:
                self.note_start(lines)
            except (ValueError, VoronoiError):
                logger.exception("a stored game cannot be read", extra={"game": id})
                self.directory.remove(id)

    def close(self) -> None:
        followed, self.followed = self.followed, {}
        for live_game in followed.values():
            live_game.clear()

    def _is_needed(self, started: Started) -> bool:
        names = started.white.name, started.black.name
        here = any(map(self._presence.sessions, names))
        return here or not self.db.shared or not any(map(self._presence.find, names))

    def _follow(self, log: GameLog, lines: list[bytes]) -> None:
        started = log.started
        if started.game in self.followed:
            return
        live_game = self.followed[started.game] = LiveGame(self, log, lines)
        packets = [Packet(started, lines[0]), *map(Packet.stored, lines[1:])]
        for player in (started.white, started.black):
            for session in self._presence.sessions(player.name):
                live_game.add_watcher(session)
                for packet in packets:
                    session.send(packet)
        if self.db.shared:
            self._bus.subscribe(
                f"game:{live_game.id}",
                partial(self._receive, live_game),
                partial(self.catch_up, live_game),
            )
        self._list(started)
        outages = self.time.outages
        if outages and outages[-1][1] > log.at:
            live_game.check_time()
        else:
            live_game.set_timer()

    def _list(self, started: Started) -> None:
        if self.directory.add(started):
            for listener in self.on_start:
                listener(started)

    def _receive(self, live_game: LiveGame, payload: bytes) -> None:
        if not live_game.learn(payload.split(b"\n")):
            self.catch_up(live_game)

    async def _refresh_behind(self) -> None:
        followed, self._behind = self._behind, set()
        await self.refresh(followed)

    def _check_all(self) -> None:
        self.tasks.spawn(self.sync())  # a write that failed may have landed after all
        for live_game in list(self.followed.values()):
            live_game.check_time()
