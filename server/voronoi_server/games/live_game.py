"""One game on this node: its commands are ruled in turn, committed, and only then told."""

import asyncio
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from voronoi_protocol import BLACK, WHITE, Color
from voronoi_protocol.codecs import JSON
from voronoi_protocol.errors import CodedError
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import GameEvent, Moved

from ..computing import compute
from ..errors import Conflict, StoreError, try_again
from ..sessions.packets import Packet
from ..sessions.session import Session
from ..storage import games
from ..storage.database import Database
from ..tasks import Tasks
from . import clocks, referee
from .service_time import ServiceTime
from .writes import appending


@dataclass(slots=True)
class Command:
    """A command that waits its turn. `done` hears the refusal, or None once it is durable."""

    ruling: Callable[[int, GameLog, int], list[GameEvent]]
    """Of the lag to forgive, the log and the time."""
    done: Callable[[CodedError | None], None]
    color: Color | None = None
    round_trip_ms: int = 0


_LONG_REPLAY_BYTES = 50_000
_CHECK_TIME = Command(lambda lag_ms, log, now: [], lambda refusal: None)


class Registry(Protocol):
    """The live games of a node, as each of them sees it."""

    db: Database
    loop: asyncio.AbstractEventLoop
    tasks: Tasks
    time: ServiceTime
    followed: dict[str, "LiveGame"]

    def announce(
        self, game: "LiveGame", events: list[GameEvent], lines: list[bytes], follows: int, /
    ) -> None: ...
    def finish(self, game: "LiveGame", /) -> None: ...
    async def verify(self, games: Iterable["LiveGame"], /) -> None: ...


class LiveGame:
    """Callbacks, not tasks, carry a move from socket to socket: this is the hot path."""

    __slots__ = (
        "_busy",
        "_commands",
        "_live",
        "_quotas",
        "_timer",
        "_timer_at",
        "_unplayed_bytes",
        "held_ms",
        "id",
        "lines",
        "log",
        "unheard_from",
        "watchers",
    )

    def __init__(self, live: Registry, log: GameLog, lines: list[bytes]) -> None:
        self.id = log.started.game
        self.log = log
        self.lines = lines
        """Every event so far, as stored."""
        self.held_ms = 0
        """How long after the last move was ruled this node could tell of it."""
        self.watchers: set[Session] = set()
        self.unheard_from: dict[str, int] = {}
        """For a player who is not back since an outage, the first event that they cannot have."""
        self._live = live
        self._quotas = dict.fromkeys((WHITE, BLACK), clocks.lag_quota(log.started))
        self._commands: list[Command] = []
        self._busy = False
        self._timer: asyncio.TimerHandle | None = None
        self._timer_at = 0
        self._unplayed_bytes = sum(map(len, lines))  # of moves that are not on this node's board

    @property
    def is_followed(self) -> bool:
        return self._live.followed.get(self.id) is self

    def watch(self, session: Session, since: int) -> None:
        """Send what `session` has missed. From then on it hears each event, in order."""
        for line in self.lines[since:]:
            session.send(Packet.stored(line))
        self.add_watcher(session)

    def add_watcher(self, session: Session) -> None:
        if self.log.ended is None and session.is_open:
            self.watchers.add(session)
            session.watched.add(self.id)
            self.unheard_from.pop(session.player.name, None)

    def unwatch(self, session: Session) -> None:
        self.watchers.discard(session)
        session.watched.discard(self.id)

    def submit(self, command: Command) -> None:
        self._commands.append(command)
        self._advance()

    def check_time(self) -> None:
        """In its turn, since thousands of games can need it at one moment."""
        self._live.tasks.turns.run("clocks", partial(self.submit, _CHECK_TIME))

    def learn(self, lines: Iterable[bytes], follows: int | None) -> bool:
        """Take in events that were committed elsewhere. False if they do not fit this log."""
        for line in lines:
            event, log = games.parse(line), self.log
            if event.number < log.number:
                own = self.lines[event.number]
                if own != line and games.parse(own).at != event.at:
                    return False
            elif event.number > log.number or follows not in (None, log.at):
                return False
            self._unplayed_bytes += len(line)
            self._tell(event, line)
            follows = event.at
        return True

    def set_timer(self) -> None:
        """Most moves only put the deadline off, so an early timer is left to fire and look."""
        due = self.log.deadline + self._allowance() + 1
        if self._timer is None or due < self._timer_at:
            self._wake_at(due)

    def clear(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        for session in list(self.watchers):
            self.unwatch(session)

    def _allowance(self, round_trip_ms: int = clocks.MAX_LAG_MS) -> int:
        return clocks.allowance(min(round_trip_ms, self._quotas[self.log.mover]), self.held_ms)

    def _wake_at(self, due: int) -> None:
        if self._timer:
            self._timer.cancel()
        delay = max(due - self._live.time.now(), 1) / 1000
        self._timer, self._timer_at = self._live.loop.call_later(delay, self._on_timer), due

    def _on_timer(self) -> None:
        self._timer = None
        self.check_time()

    def _advance(self) -> None:
        live, log, waiting = self._live, self.log, len(self._commands)
        while self._commands and not self._busy:
            if len(self._commands) < waiting and not live.tasks.turns.has_time():
                live.tasks.turns.queue(self.id, self._advance)
                return
            if log.ended is None and not self.is_followed:
                self._refuse_all()  # the store has gone back, and another has taken its place
                return
            now = live.time.now()
            if now > live.time.steady_until and log.ended is None:
                self._busy = True
                live.tasks.spawn(self._await_beat())
                return
            command = self._commands[0]
            if command.color and log.ended is None:
                is_long, self._unplayed_bytes = self._unplayed_bytes > _LONG_REPLAY_BYTES, 0
                if is_long:
                    self._busy = True
                    live.tasks.spawn(self._replay())
                    return
            is_movers = command.color == log.mover
            # Anybody else must allow for a move that is still on its way.
            lag_ms = self._allowance(command.round_trip_ms) if is_movers else self._allowance()
            events = referee.overdue(log, now, live.time.outages, lag_ms)
            if events:
                self._commit(events, answers=False)
                return
            try:
                events = command.ruling(lag_ms, log, now)
            except CodedError as refusal:
                self._commands.pop(0).done(refusal)
                continue
            except Exception:
                self._refuse_all()  # or the command would block this game for ever
                raise
            if events:
                self._commit(events, answers=True)
                return
            self._commands.pop(0).done(None)
        if self._timer is None and not self._busy and self.is_followed:
            self.set_timer()

    def _commit(self, events: list[GameEvent], *, answers: bool) -> None:
        lines = [JSON.encode(event) for event in events]
        write = appending(self.log, events, lines)
        self._busy = True
        self._live.db.submit(write, partial(self._committed, events, lines, self.log.at, answers))

    def _committed(
        self,
        events: list[GameEvent],
        lines: list[bytes],
        follows: int,
        answers: bool,
        error: StoreError | None,
    ) -> None:
        if isinstance(error, Conflict):
            self._live.tasks.spawn(self._reread())
            return
        self._busy = False
        if error:
            self._live.time.doubt()
            self._refuse_all()
            return
        self._live.announce(self, events, lines, follows)
        for event, line in zip(events, lines, strict=True):
            self._tell(event, line)
        if answers:
            self._commands.pop(0).done(None)
        self._advance()

    def _tell(self, event: GameEvent, line: bytes) -> None:
        if event.number < self.log.number:
            return
        if type(event) is Moved:
            left = self._quotas[event.color] - max(0, event.lag_ms - self.held_ms)
            self._quotas[event.color] = max(0, left)
        self.log.apply(event)
        self.lines.append(line)
        self.held_ms = max(0, self._live.time.now() - event.at)
        packet = Packet(event, line)
        for session in self.watchers:
            session.send(packet)
        if self.log.ended:
            self._live.finish(self)
        elif self.is_followed:
            self.set_timer()

    async def _reread(self) -> None:
        """The loser of a race takes in what the winner wrote, and rules again."""
        try:
            await self._live.verify([self])
        except StoreError:
            self._refuse_all()
        finally:
            self._busy = False
        self._advance()

    async def _replay(self) -> None:
        """Huge positions take too long to read on the loop. The mover is not charged for it."""
        began = self._live.time.now()
        try:
            await compute(lambda: self.log.game)
        except Exception:
            self._refuse_all()
            raise
        finally:
            self._busy = False
        self.held_ms += self._live.time.now() - began
        self._advance()

    async def _await_beat(self) -> None:
        beaten = await self._live.time.beat()
        self._busy = False
        if beaten:
            self._advance()
        else:
            self._refuse_all()

    def _refuse_all(self) -> None:
        commands, self._commands = self._commands, []
        for command in commands:
            command.done(try_again())
        if self.is_followed:
            self._wake_at(self._live.time.now() + 1000)
