"""One game on this node: its commands are ruled in turn, committed, and only then told."""

import asyncio
from collections.abc import Callable, Iterable
from typing import Protocol

from voronoi_protocol import BLACK, WHITE, Color, opponent
from voronoi_protocol.codecs import JSON
from voronoi_protocol.errors import CodedError
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Abort, Absence, Claim, GameEvent, Move, Moved, Resign, Started

from ..computing import compute
from ..errors import Conflict, StoreError, try_again
from ..sessions.packets import Packet
from ..sessions.session import Session, as_refusal
from ..storage import games
from ..storage.database import Database
from ..tasks import Tasks
from . import clocks, referee
from .service_time import ServiceTime
from .writes import appending

GameRequest = Move | Resign | Abort | Claim
_Command = tuple[Session, GameRequest, Color]

_LONG_REPLAY_BYTES = 50_000


class Registry(Protocol):
    """The live games of a node, as each of them sees it."""

    db: Database
    loop: asyncio.AbstractEventLoop
    tasks: Tasks
    time: ServiceTime
    rule_soon: Callable[["LiveGame", str], None]
    absence_of: Callable[[Started, Color], Absence]

    def announce(
        self, game: "LiveGame", events: list[GameEvent], lines: list[bytes], follows: int, /
    ) -> None: ...
    def finish(self, game: "LiveGame", /) -> None: ...
    async def verify(self, games: Iterable["LiveGame"], /) -> None: ...


class LiveGame:
    """Callbacks, not tasks, carry a move from socket to socket: this is the hot path."""

    __slots__ = (
        "_answers",
        "_busy",
        "_commands",
        "_follows",
        "_is_time_due",
        "_live",
        "_new_events",
        "_new_lines",
        "_quotas",
        "_timer",
        "_timer_at",
        "_unplayed_bytes",
        "held_ms",
        "id",
        "is_followed",
        "lines",
        "log",
        "unheard_from",
        "watchers",
    )

    def __init__(self, live: Registry, log: GameLog, lines: list[bytes]) -> None:
        self.id = log.started.game
        self.log = log
        self.is_followed = False
        self.lines = lines
        """Every event so far, as stored."""
        self.held_ms = 0
        """How long after the last move was ruled this node could tell of it."""
        self.watchers: set[Session] = set()
        self.unheard_from: dict[str, int] = {}
        """For a player who is not back since an outage, the first event that they cannot have."""
        self._live = live
        self._quotas = dict.fromkeys((WHITE, BLACK), clocks.lag_quota(log.started))
        self._commands: list[_Command] = []
        self._busy = self._is_time_due = False
        self._timer: asyncio.TimerHandle | None = None
        self._timer_at = 0
        self._unplayed_bytes = sum(map(len, lines))  # of moves that are not on this node's board

    def watch(self, session: Session, since: int) -> None:
        """Send what `session` has missed. From then on it hears each event, in order."""
        for line in self.lines[since:]:
            session.send(Packet(None, line))
        self.add_watcher(session)

    def add_watcher(self, session: Session) -> None:
        if self.log.ended is None and session.is_open:
            self.watchers.add(session)
            session.watched.add(self.id)
            self.unheard_from.pop(session.player.name, None)

    def unwatch(self, session: Session) -> None:
        self.watchers.discard(session)
        session.watched.discard(self.id)

    def submit(self, session: Session, request: GameRequest, color: Color) -> None:
        """The session is answered with a refusal, or once the outcome is durable."""
        self._commands.append((session, request, color))
        self._live.rule_soon(self, session.address)

    def check_time(self) -> None:
        """In its turn, since thousands of games can need it at one moment."""
        self._is_time_due = True
        self._live.tasks.turns.run("clocks", self.advance)

    def advance(self) -> None:
        if self.rule():
            self.store()

    def rule(self) -> bool:
        """On what time alone has brought about, or else on the first command.

        True if there are events, which `store` must then be called for.
        """
        if self._busy or not (self._commands or self._is_time_due):
            return False
        log, time = self.log, self._live.time
        now = time.now()
        is_ready = self.is_followed and now <= time.steady_until and not self._unplayed_bytes
        if not is_ready and log.ended is None and self._must_wait(now):
            return False
        session, request, color = self._commands[0] if self._commands else (None, None, None)
        if session and type(request) is Move and color == log.mover:
            lag_ms = self._allowance(session.connection.lag_ms + session.connection.waited_ms)
        else:
            lag_ms = self._allowance()  # anybody else must allow for a move that is on its way
        refusal, events = None, referee.overdue(log, now, time.outages, lag_ms)
        self._answers = not events
        if not events:
            self._is_time_due = False
            try:
                if type(request) is Move and color:
                    events = referee.move(color, request.ply, request.points, lag_ms, log, now)
                elif request and color:
                    events = self._ending(request, color, now)
            except Exception as error:
                refusal = as_refusal(error)
        if not events:
            self._go_on(session is not None, refusal)
            return False
        self._busy, self._new_events, self._follows = True, events, log.at
        return True

    def store(self) -> None:
        lines: list[bytes] = []
        for event in self._new_events:
            lines.append(JSON.encode(event))
        self._new_lines = lines
        self._live.db.submit(appending(self.log, self._new_events, lines), self._committed)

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
            else:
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
        self.is_followed = False
        if self._timer:
            self._timer.cancel()
            self._timer = None
        for session in list(self.watchers):
            self.unwatch(session)

    def _allowance(self, round_trip_ms: int = clocks.MAX_LAG_MS) -> int:
        quota = self._quotas[self.log.mover]
        return clocks.allowance(round_trip_ms if round_trip_ms < quota else quota, self.held_ms)

    def _wake_at(self, due: int) -> None:
        if self._timer:
            self._timer.cancel()
        delay = max(due - self._live.time.now(), 1) / 1000
        self._timer, self._timer_at = self._live.loop.call_later(delay, self._on_timer), due

    def _on_timer(self) -> None:
        self._timer = None
        self.check_time()

    def _must_wait(self, now: int) -> bool:
        """Set going whatever has to come before a ruling."""
        if not self.is_followed:
            self._refuse_all()  # the store has gone back, and another has taken its place
        elif now > self._live.time.steady_until:
            self._busy = True
            self._live.tasks.spawn(self._await_beat())
        elif self._commands and type(self._commands[0][1]) is Move:
            self._busy, self._unplayed_bytes = self._unplayed_bytes > _LONG_REPLAY_BYTES, 0
            if self._busy:
                self._live.tasks.spawn(self._replay())
        return self._busy or not self.is_followed

    def _ending(self, request: GameRequest, color: Color, now: int) -> list[GameEvent]:
        if type(request) is Claim:
            absence = self._live.absence_of(self.log.started, opponent(color))
            return referee.claim(color, absence, self.log, now)
        if type(request) is Resign:
            return referee.resign(color, self.log, now)
        return referee.abort(self.log, now)

    def _committed(self, error: StoreError | None) -> None:
        events, lines = self._new_events, self._new_lines
        del self._new_events, self._new_lines
        if error is None:
            self._busy = False
            self._live.announce(self, events, lines, self._follows)
            for index, event in enumerate(events):
                if event.number == self.log.number:  # else it was read from the store meanwhile
                    self._tell(event, lines[index])
            self._go_on(self._answers, None)
        elif isinstance(error, Conflict):
            self._live.tasks.spawn(self._reread())
        else:
            self._busy = False
            self._live.time.doubt()
            self._refuse_all()

    def _go_on(self, answers: bool, refusal: CodedError | None) -> None:
        if answers:
            session, request, _ = self._commands.pop(0)
            session.finish(request.id, refusal)
        if self._commands or self._is_time_due:
            self._live.tasks.turns.queue(self.id, self.advance)
        elif self._timer is None and self.is_followed:
            self.set_timer()

    def _tell(self, event: GameEvent, line: bytes) -> None:
        log = self.log
        if type(event) is Moved and (journey_ms := event.lag_ms - self.held_ms) > 0:
            quota = self._quotas[log.mover]
            self._quotas[log.mover] = quota - journey_ms if quota > journey_ms else 0
        log.apply(event)
        self.lines.append(line)
        held_ms = self._live.time.now() - log.at
        self.held_ms = held_ms if held_ms > 0 else 0
        packet = Packet(event, line)
        for session in self.watchers:
            session.send(packet)
        if log.ended:
            self._live.finish(self)
        elif (self._timer is None or log.deadline < self._timer_at) and self.is_followed:
            self.set_timer()

    async def _reread(self) -> None:
        """The loser of a race takes in what the winner wrote, and rules again."""
        try:
            await self._live.verify([self])
        except StoreError:
            self._refuse_all()
        finally:
            self._busy = False
        self.advance()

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
        self.advance()

    async def _await_beat(self) -> None:
        beaten = await self._live.time.beat()
        self._busy = False
        if beaten:
            self.advance()
        else:
            self._refuse_all()

    def _refuse_all(self) -> None:
        commands, self._commands = self._commands, []
        self._is_time_due = False
        for session, request, _ in commands:
            session.finish(request.id, try_again())
        if self.is_followed:
            self._wake_at(self._live.time.now() + 1000)
