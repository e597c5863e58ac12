"""One game on this node: its commands are ruled in turn, committed, and only then told."""

import asyncio
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from voronoi_protocol import Color
from voronoi_protocol.codecs import JSON
from voronoi_protocol.errors import CodedError
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Ended, GameEvent

from ..errors import Conflict, StoreError, try_again
from ..net.packets import Packet
from ..storage import games
from . import referee
from .writes import ending

if TYPE_CHECKING:
    from ..session import Session
    from .hall import Hall

Ruling = Callable[[GameLog, int], list[GameEvent]]


@dataclass(slots=True)
class Order:
    """A command that waits its turn. `done` hears the refusal, or None once it is durable."""

    ruling: Ruling
    done: Callable[[CodedError | None], None]
    color: Color | None = None
    lag_ms: int = 0


_CHECK_TIME = Order(lambda log, now: [], lambda refusal: None)


class Table:
    """Callbacks, not tasks, carry a move from socket to socket: this is the hot path."""

    __slots__ = (
        "_alarm",
        "_alarm_at",
        "_busy",
        "_hall",
        "_orders",
        "held_ms",
        "id",
        "lines",
        "log",
        "watchers",
    )

    def __init__(self, hall: "Hall", log: GameLog, lines: list[bytes]) -> None:
        self.id = log.started.game
        self.log = log
        self.lines = lines
        """Every event so far, as stored."""
        self.held_ms = 0
        """How long after the last move was ruled this node could tell of it."""
        self.watchers: set[Session] = set()
        self._hall = hall
        self._orders: list[Order] = []
        self._busy = False
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_at = 0

    def watch(self, session: "Session", since: int) -> None:
        """Send what `session` has missed. From then on it hears each event, in order."""
        for line in self.lines[since:]:
            session.send(Packet.stored(line))
        self.add_watcher(session)

    def add_watcher(self, session: "Session") -> None:
        if self.log.ended is None and session.is_open:
            self.watchers.add(session)
            session.tables.add(self)

    def unwatch(self, session: "Session") -> None:
        self.watchers.discard(session)
        session.tables.discard(self)

    def submit(self, order: Order) -> None:
        self._orders.append(order)
        self._advance()

    def check_time(self) -> None:
        self.submit(_CHECK_TIME)

    def learn(self, lines: Iterable[bytes]) -> bool:
        """Take in events that were committed elsewhere. False if some before them are missing."""
        for line in lines:
            event = games.parse(line)
            if event.number > self.log.number:
                return False
            self._tell(event, line)
        return True

    def set_alarm(self) -> None:
        """Most moves only put the deadline off, so an early alarm is left to ring and look."""
        due = self.log.deadline + self._most_lag_ms() + 1
        if self._alarm is None or due < self._alarm_at:
            self._ring_at(due)

    def clear(self) -> None:
        if self._alarm:
            self._alarm.cancel()
            self._alarm = None
        for session in list(self.watchers):
            self.unwatch(session)

    def _most_lag_ms(self) -> int:
        return referee.allowance(held_ms=self.held_ms)

    def _ring_at(self, due: int) -> None:
        if self._alarm:
            self._alarm.cancel()
        delay = max(due - self._hall.keeper.now(), 1) / 1000
        self._alarm, self._alarm_at = self._hall.loop.call_later(delay, self._ring), due

    def _ring(self) -> None:
        self._alarm = None
        self.check_time()

    def _advance(self) -> None:
        hall, log = self._hall, self.log
        while self._orders and not self._busy:
            now = hall.keeper.now()
            if now > hall.keeper.steady_until and log.ended is None:
                self._busy = True
                hall.chores.spawn(self._await_beat())
                return
            order = self._orders[0]
            # Anybody else must allow for a move that is still on its way.
            lag_ms = order.lag_ms if order.color == log.mover else self._most_lag_ms()
            events = referee.overdue(log, now, hall.keeper.outages, lag_ms)
            if events:
                self._commit(events, answers=False)
                return
            try:
                events = order.ruling(log, now)
            except CodedError as refusal:
                self._orders.pop(0).done(refusal)
                continue
            except Exception:
                self._refuse_all()  # or the order would block this game for ever
                raise
            if events:
                self._commit(events, answers=True)
                return
            self._orders.pop(0).done(None)
        if self._alarm is None and not self._busy and self.id in hall.tables:
            self.set_alarm()

    def _commit(self, events: list[GameEvent], *, answers: bool) -> None:
        lines = [JSON.encode(event) for event in events]
        write = list(map(games.append, events, lines))
        if isinstance(last := events[-1], Ended):
            write += ending(self.log, last)
        self._busy = True
        self._hall.db.submit(write, partial(self._committed, events, lines, answers))

    def _committed(
        self,
        events: list[GameEvent],
        lines: list[bytes],
        answers: bool,
        error: StoreError | None,
    ) -> None:
        if isinstance(error, Conflict):
            self._hall.chores.spawn(self._reread())
            return
        self._busy = False
        if error:
            self._hall.keeper.doubt()
            self._refuse_all()
            return
        self._hall.announce(self, events, lines)
        for event, line in zip(events, lines, strict=True):
            self._tell(event, line)
        if answers:
            self._orders.pop(0).done(None)
        self._advance()

    def _tell(self, event: GameEvent, line: bytes) -> None:
        if event.number < self.log.number:
            return
        self.log.apply(event)
        self.lines.append(line)
        self.held_ms = max(0, self._hall.keeper.now() - event.at)
        packet = Packet(event, line)
        for session in self.watchers:
            session.send(packet)
        if self.log.ended:
            self._hall.finish(self)
        elif self.id in self._hall.tables:
            self.set_alarm()

    async def _reread(self) -> None:
        """The loser of a race takes in what the winner wrote, and rules again."""
        try:
            await self._hall.refresh([self])
        except StoreError:
            self._refuse_all()
        finally:
            self._busy = False
        self._advance()

    async def _await_beat(self) -> None:
        beaten = await self._hall.keeper.beat()
        self._busy = False
        if beaten:
            self._advance()
        else:
            self._refuse_all()

    def _refuse_all(self) -> None:
        orders, self._orders = self._orders, []
        for order in orders:
            order.done(try_again())
        if self.id in self._hall.tables:
            self._ring_at(self._hall.keeper.now() + 1000)
