"""The tables on this node, and keeping them level with the store.

No game has an owner. A node has a table for each game that one of its connections plays or
watches, and for each game whose players are all gone, so that somebody sees the flag fall.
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

from ..chores import Chores
from ..cluster.bus import Bus
from ..lobby.roster import Roster
from ..net.packets import Packet
from ..storage import games
from ..storage.database import Database, Write
from . import referee
from .directory import Directory
from .table import Table
from .timekeeper import Timekeeper
from .writes import beginning

logger = logging.getLogger(__name__)


class Hall:
    def __init__(
        self, db: Database, bus: Bus, keeper: Timekeeper, roster: Roster, chores: Chores
    ) -> None:
        self.db, self.keeper, self.chores = db, keeper, chores
        self.loop = asyncio.get_running_loop()
        self.tables: dict[str, Table] = {}
        self.directory = Directory()
        self.on_start: list[Callable[[Started], None]] = []
        """Called once for each live game that this node hears of, wherever it began."""
        self.on_end: list[Callable[[GameLog], None]] = []
        """Called as a game ends at a table here."""
        self.on_create: Callable[[bytes], None] = lambda line: None
        self.moves = 0
        self.results: Counter[str] = Counter()
        """These two count what this node has committed."""
        self._bus, self._roster = bus, roster
        self._behind: set[Table] = set()
        keeper.on_outage = self._check_all

    async def create(self, starts: Iterable[Started], also: Write) -> None:
        """Start games, if the rows that go with them win their races."""
        new = [(GameLog(started), JSON.encode(started)) for started in starts]
        await self.db.write([*also, *(row for game in new for row in beginning(*game))])
        for log, line in new:
            self.on_create(line)
            if log.started.game not in self.directory.ended:
                self._seat(log, [line])

    def hear_of(self, lines: list[bytes]) -> None:
        """Another node has started a game, or the store has one that this node missed."""
        started, *events = map(games.parse, lines)
        assert isinstance(started, Started)
        is_over = started.game in self.directory.ended or (events and type(events[-1]) is Ended)
        if is_over or started.game in self.tables:
            return
        if self._is_needed(started):
            self._seat(GameLog(started, events), lines)
        else:
            self._list(started)

    def hear_of_end(self, game: str) -> None:
        if game in self.tables:
            self.catch_up(self.tables[game])
        else:
            self.directory.remove(game)

    async def find(self, game: str) -> Table:
        """The table for a game. That of a finished game is the caller's alone."""
        while game not in self.tables:
            known_over = game in self.directory.ended
            lines = (await games.lines_after(self.db, {game: 0})).get(game)
            if lines is None:
                raise Refused("no_such_game", f"There is no game {game}.")
            log = games.fold(lines)
            if log.ended:
                return Table(self, log, lines)
            if known_over or game not in self.directory.ended:  # else it ended during the read
                self._seat(log, lines)
        return self.tables[game]

    def announce(self, table: Table, events: list[GameEvent], lines: list[bytes]) -> None:
        """This node has committed these events."""
        self.moves += type(events[0]) is Moved
        if type(last := events[-1]) is Ended:
            self.results[last.reason] += 1
        if self.db.shared:
            self._bus.publish(f"game:{table.id}", b"\n".join(lines))

    def finish(self, table: Table) -> None:
        log = table.log
        assert log.ended
        table.clear()
        if self.tables.pop(table.id, None) is None:
            return
        if self.db.shared:
            self._bus.unsubscribe(f"game:{table.id}")
        self.directory.remove(table.id)
        if second := referee.return_game(log.started, log.ended):
            line = JSON.encode(second)
            self.on_create(line)
            self.hear_of([line])
        for listener in self.on_end:
            listener(log)

    async def refresh(self, tables: Iterable[Table]) -> None:
        """Read what these tables lack from the store."""
        by_id = {table.id: table for table in tables}
        known = {id: table.log.number for id, table in by_id.items()}
        for id, lines in (await games.lines_after(self.db, known)).items():
            by_id[id].learn(lines)

    def catch_up(self, table: Table) -> None:
        """`refresh` soon, in one query with any others that are behind."""
        if not self._behind:
            self.chores.spawn(self._refresh_behind())
        self._behind.add(table)

    async def take_stock(self) -> None:
        """Bring the directory level with the store, and open the tables that are needed."""
        listed = set(self.directory.games)
        live = await games.live_ids(self.db)
        for id in listed.difference(live):
            self.hear_of_end(id)
        wanted = {}
        for id in live:
            started = self.directory.games.get(id)
            if id in self.tables or id in self.directory.ended:
                continue
            if started is None or self._is_needed(started):
                wanted[id] = 0
        for id, lines in (await games.lines_after(self.db, wanted)).items():
            try:
                self.hear_of(lines)
            except (ValueError, VoronoiError):
                logger.exception("a stored game cannot be read", extra={"game": id})
                self.directory.remove(id)

    def close(self) -> None:
        tables, self.tables = self.tables, {}
        for table in tables.values():
            table.clear()

    def _is_needed(self, started: Started) -> bool:
        names = started.white.name, started.black.name
        here = any(map(self._roster.sessions, names))
        return here or not self.db.shared or not any(map(self._roster.find, names))

    def _seat(self, log: GameLog, lines: list[bytes]) -> None:
        started = log.started
        if started.game in self.tables:
            return
        table = self.tables[started.game] = Table(self, log, lines)
        packets = [Packet(started, lines[0]), *map(Packet.stored, lines[1:])]
        for player in (started.white, started.black):
            for session in self._roster.sessions(player.name):
                table.add_watcher(session)
                for packet in packets:
                    session.send(packet)
        if self.db.shared:
            self._bus.subscribe(
                f"game:{table.id}", partial(self._receive, table), partial(self.catch_up, table)
            )
        self._list(started)
        outages = self.keeper.outages
        if outages and outages[-1][1] > log.at:
            table.check_time()
        else:
            table.set_alarm()

    def _list(self, started: Started) -> None:
        if self.directory.add(started):
            for listener in self.on_start:
                listener(started)

    def _receive(self, table: Table, payload: bytes) -> None:
        if not table.learn(payload.split(b"\n")):
            self.catch_up(table)

    async def _refresh_behind(self) -> None:
        tables, self._behind = self._behind, set()
        await self.refresh(tables)

    def _check_all(self) -> None:
        self.chores.spawn(self.take_stock())  # a write that failed may have landed after all
        for table in list(self.tables.values()):
            table.check_time()
