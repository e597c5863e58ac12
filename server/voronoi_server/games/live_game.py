"""One live game on this node: commands are ruled one at a time, committed, and then broadcast."""

import asyncio
from collections.abc import Callable, Iterable
from typing import Protocol

from voronoi_protocol import BLACK, WHITE, Color, opponent
from voronoi_protocol.codecs import JSON
from voronoi_protocol.errors import CodedError
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Abort, Absence, Claim, GameEvent, Move, Moved, Resign, Started

from ..compute_thread import compute
from ..errors import Conflict, StoreError, unavailable_refusal
from ..sessions.packets import Packet
from ..sessions.session import Session, as_refusal
from ..storage import games
from ..storage.database import Database
from ..tasks import Tasks
from . import clocks, referee
from .service_time import ServiceTime
from .writes import event_rows

GameRequest = Move | Resign | Abort | Claim
_Command = tuple[Session, GameRequest, Color]

_LONG_REPLAY_BYTES = 50_000


class Registry(Protocol):
    """What a live game needs from the node's collection of live games."""

    db: Database
    loop: asyncio.AbstractEventLoop
    tasks: Tasks
    time: ServiceTime
    rule_soon: Callable[["LiveGame", str], None]
    absence_of: Callable[[Started, Color], Absence]

    def publish(
        self, game: "LiveGame", events: list[GameEvent], lines: list[bytes], previous_at: int, /
    ) -> None:
        """Send a game's newly committed events, as the JSON `lines`, to the other nodes."""
        ...

    def finish(self, game: "LiveGame", /) -> None:
        """Drop an ended game from memory, and run what follows from its end."""
        ...

    async def verify(self, games: Iterable["LiveGame"], /) -> None:
        """Load games' new events, and check that the database still has their last known one."""
        ...


class LiveGame:
    """A game in memory, with its watchers and queued commands.

    This is the hot path, so callbacks carry a move from socket to socket, with no task.
    """

    __slots__ = (
        "_answers_command",
        "_busy",
        "_commands",
        "_lag_quotas",
        "_live",
        "_needs_clock_check",
        "_new_events",
        "_new_lines",
        "_previous_at",
        "_timer",
        "_timer_at",
        "_unplayed_bytes",
        "delay_ms",
        "first_unsent",
        "id",
        "is_in_memory",
        "lines",
        "log",
        "watchers",
    )

    def __init__(self, live: Registry, log: GameLog, lines: list[bytes]) -> None:
        self.id = log.started.game
        self.log = log
        self.is_in_memory = False
        self.lines = lines
        """Every event so far, as JSON."""
        self.delay_ms = 0
        """How long this node took to broadcast the last move after ruling on it."""
        self.watchers: set[Session] = set()
        self.first_unsent: dict[str, int] = {}
        """For each player not back since an outage, the number of the first event not sent them."""
        self._live = live
        self._lag_quotas = dict.fromkeys((WHITE, BLACK), clocks.lag_quota(log.started))
        self._commands: list[_Command] = []
        self._busy = self._needs_clock_check = False
        self._timer: asyncio.TimerHandle | None = None
        self._timer_at = 0
        self._unplayed_bytes = sum(map(len, lines))  # of moves that are not on this node's board

    def watch(self, session: Session, since: int) -> None:
        """Send a session the events from number `since` on, and subscribe it to later ones."""
        for line in self.lines[since:]:
            session.send(Packet(None, line))
        self.add_watcher(session)

    def add_watcher(self, session: Session) -> None:
        """Subscribe an open session to the future events of a game that has not ended."""
        if self.log.ended is None and session.is_open:
            self.watchers.add(session)
            session.watched.add(self.id)
            self.first_unsent.pop(session.player.name, None)

    def unwatch(self, session: Session) -> None:
        self.watchers.discard(session)
        session.watched.discard(self.id)

    def submit(self, session: Session, request: GameRequest, color: Color) -> None:
        """Queue a player's move, resignation, abort or claim of a win for this game.

        It is answered when refused, or once its result is durable.
        """
        self._commands.append((session, request, color))
        self._live.rule_soon(self, session.address)

    def check_clock(self) -> None:
        """End the game if the mover's time is up, or give back clock time lost to an outage.

        The check may be queued behind other work, since thousands of games can be due at once.
        """
        self._needs_clock_check = True
        self._live.tasks.slicer.run("clocks", self.advance)

    def advance(self) -> None:
        """Process the game's due timeout, clock refund or next request, and start storing it."""
        if self.rule():
            self.commit()

    def rule(self) -> bool:
        """Turn a due timeout or clock refund, or else the oldest player request, into game events.

        Returns True if there are new events, for which the caller must then call `commit`.
        """
        if self._busy or not (self._commands or self._needs_clock_check):
            return False
        log, time = self.log, self._live.time
        now = time.now()
        is_ready = self.is_in_memory and now <= time.fresh_until and not self._unplayed_bytes
        if not is_ready and log.ended is None and self._must_wait(now):
            return False
        session, request, color = self._commands[0] if self._commands else (None, None, None)
        if session and type(request) is Move and color == log.mover:
            lag_ms = self._lag_allowance(session.connection.lag_ms + session.connection.waited_ms)
        else:
            lag_ms = self._lag_allowance()  # anybody else must allow for a move that is on its way
        refusal, events = None, referee.overdue(log, now, time.outages, lag_ms)
        self._answers_command = not events
        if not events:
            self._needs_clock_check = False
            try:
                if type(request) is Move and color:
                    events = referee.move(color, request.ply, request.points, lag_ms, log, now)
                elif request and color:
                    events = self._rule_on_ending(request, color, now)
            except Exception as error:
                refusal = as_refusal(error)
        if not events:
            self._finish_ruling(session is not None, refusal)
            return False
        self._busy, self._new_events, self._previous_at = True, events, log.at
        return True

    def commit(self) -> None:
        """Submit the game's newly decided events to the database, without waiting."""
        lines: list[bytes] = []
        for event in self._new_events:
            lines.append(JSON.encode(event))
        self._new_lines = lines
        self._live.db.submit(event_rows(self.log, self._new_events, lines), self._on_commit)

    def apply_stored(self, lines: Iterable[bytes], previous_at: int | None) -> bool:
        """Apply and broadcast events committed elsewhere. Return False if they do not fit the log.

        `previous_at` is the time of the event before the first of them, if known.
        """
        for line in lines:
            event, log = games.parse_event(line), self.log
            if event.number < log.number:
                own = self.lines[event.number]
                if own != line and games.parse_event(own).at != event.at:
                    return False
            elif event.number > log.number or previous_at not in (None, log.at):
                return False
            else:
                self._unplayed_bytes += len(line)
                self._apply_and_broadcast(event, line)
            previous_at = event.at
        return True

    def set_timer(self) -> None:
        """Set the timer for the mover's deadline, unless it is set to fire earlier.

        Most moves only postpone the deadline, so an early timer is left to fire and check.
        """
        due = self.log.deadline + self._lag_allowance() + 1
        if self._timer is None or due < self._timer_at:
            self._wake_at(due)

    def close(self) -> None:
        """Cancel the game's timer and drop its watchers, as the node drops it from memory."""
        self.is_in_memory = False
        if self._timer:
            self._timer.cancel()
            self._timer = None
        for session in list(self.watchers):
            self.unwatch(session)

    def _lag_allowance(self, lag_ms: int = clocks.MAX_LAG_MS) -> int:
        """Return the milliseconds of lag not to charge to the mover's clock for this move.

        Network lag counts only up to what is left of that player's allowance for the game.
        """
        quota = self._lag_quotas[self.log.mover]
        return clocks.lag_allowance(lag_ms if lag_ms < quota else quota, self.delay_ms)

    def _wake_at(self, due: int) -> None:
        """Replace the timer with one that checks the clock at the time `due`."""
        if self._timer:
            self._timer.cancel()
        delay = max(due - self._live.time.now(), 1) / 1000
        self._timer, self._timer_at = self._live.loop.call_later(delay, self._on_clock_timer), due

    def _on_clock_timer(self) -> None:
        self._timer = None
        self.check_clock()

    def _must_wait(self, now: int) -> bool:
        """Return whether the game's requests and timeouts must wait, and start what they wait for.

        That is a heartbeat to show that the database is up, or a slow rebuild of the board. A game
        that the node has dropped from memory has its requests refused instead.
        """
        if not self.is_in_memory:
            self._refuse_all()  # the database was rolled back, and this object is stale
        elif now > self._live.time.fresh_until:
            self._busy = True
            self._live.tasks.spawn(self._await_heartbeat())
        elif self._commands and type(self._commands[0][1]) is Move:
            self._busy, self._unplayed_bytes = self._unplayed_bytes > _LONG_REPLAY_BYTES, 0
            if self._busy:
                self._live.tasks.spawn(self._replay())
        return self._busy or not self.is_in_memory

    def _rule_on_ending(self, request: GameRequest, color: Color, now: int) -> list[GameEvent]:
        """Return the events for a resignation, an abort, or a claim to win as the opponent left.

        Raises the refusal if the request is not allowed.
        """
        if type(request) is Claim:
            absence = self._live.absence_of(self.log.started, opponent(color))
            return referee.claim(color, absence, self.log, now)
        if type(request) is Resign:
            return referee.resign(color, self.log, now)
        return referee.abort(self.log, now)

    def _on_commit(self, error: StoreError | None) -> None:
        """Broadcast the game's new events once the database has committed them.

        If another writer got in first, reload the game. On any other error, refuse the queued
        requests.
        """
        events, lines = self._new_events, self._new_lines
        del self._new_events, self._new_lines
        if error is None:
            self._busy = False
            self._live.publish(self, events, lines, self._previous_at)
            for index, event in enumerate(events):
                if event.number == self.log.number:  # else it was read from the database meanwhile
                    self._apply_and_broadcast(event, lines[index])
            self._finish_ruling(self._answers_command, None)
        elif isinstance(error, Conflict):
            self._live.tasks.spawn(self._reread())
        else:
            self._busy = False
            self._live.time.mark_outage()
            self._refuse_all()

    def _finish_ruling(self, answer_command: bool, refusal: CodedError | None) -> None:
        """Reply to the game's oldest queued request if `answer_command`, and go on to the next.

        With no request or clock check waiting, set the timer for the mover's deadline.
        """
        if answer_command:
            session, request, _ = self._commands.pop(0)
            session.finish(request.id, refusal)
        if self._commands or self._needs_clock_check:
            self._live.tasks.slicer.queue(self.id, self.advance)
        elif self._timer is None and self.is_in_memory:
            self.set_timer()

    def _apply_and_broadcast(self, event: GameEvent, line: bytes) -> None:
        """Apply a committed event to the log, send it to the watchers, and update the timer."""
        log = self.log
        if type(event) is Moved and (network_ms := event.lag_ms - self.delay_ms) > 0:
            quota = self._lag_quotas[log.mover]
            self._lag_quotas[log.mover] = quota - network_ms if quota > network_ms else 0
        log.apply(event)
        self.lines.append(line)
        delay_ms = self._live.time.now() - log.at
        self.delay_ms = delay_ms if delay_ms > 0 else 0
        packet = Packet(event, line)
        for session in self.watchers:
            session.send(packet)
        if log.ended:
            self._live.finish(self)
        elif (self._timer is None or log.deadline < self._timer_at) and self.is_in_memory:
            self.set_timer()

    async def _reread(self) -> None:
        """Load the events that another writer stored first, and retry the game's pending work."""
        try:
            await self._live.verify([self])
        except StoreError:
            self._refuse_all()
        finally:
            self._busy = False
        self.advance()

    async def _replay(self) -> None:
        """Rebuild the board from the game's moves in a thread, and then process its next request.

        This is for very long coordinates. The time that it takes is forgiven as server delay.
        """
        began = self._live.time.now()
        try:
            await compute(lambda: self.log.game)
        except Exception:
            self._refuse_all()
            raise
        finally:
            self._busy = False
        self.delay_ms += self._live.time.now() - began
        self.advance()

    async def _await_heartbeat(self) -> None:
        """Test the database by writing a heartbeat, and then process the game's pending work.

        If the database is down, refuse all queued requests instead.
        """
        is_up = await self._live.time.heartbeat()
        self._busy = False
        if is_up:
            self.advance()
        else:
            self._refuse_all()

    def _refuse_all(self) -> None:
        """Ask the senders of all queued commands to retry, and check the clock in a second."""
        commands, self._commands = self._commands, []
        self._needs_clock_check = False
        for session, request, _ in commands:
            session.finish(request.id, unavailable_refusal())
        if self.is_in_memory:
            self._wake_at(self._live.time.now() + 1000)
