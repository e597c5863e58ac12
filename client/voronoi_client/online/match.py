"""One game on a server, as a player or a spectator follows it."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from itertools import takewhile
from typing import Protocol

from voronoi_protocol import (
    WHITE,
    Batch,
    Color,
    Game,
    IllegalMove,
    Record,
    Refused,
    Rules,
    VoronoiError,
    format_position,
    opponent,
)
from voronoi_protocol import messages as wire
from voronoi_protocol.gamelog import GameLog, second_id
from voronoi_protocol.messages import Absence, Clock, GameEvent, Player, Rated, Started

from .reconnection import ReconnectingConnection
from .thinking import AnyBot, think


class MatchSource(Protocol):
    """What a match needs of its client. `ClientState` implements and documents these."""

    connection: ReconnectingConnection
    player: Player
    former_name: str | None

    async def watch(self, game: str) -> "Match": ...
    async def rematch(self, game: str) -> "Match": ...
    def warn_of_other_mover(self, game: str) -> None: ...
    async def wait_for_rating(self, pair: str) -> Rated | None: ...


class Match:
    """One game on a server, as its player or a spectator follows it.

    `id`, `rules` and `clock` describe the game, and `white` and `black` are its players. `color` is
    your side, or None for a spectator. `log` is the `GameLog` of the events so far, and `absences`
    holds each side whose person has left the game.

    A match keeps itself up to date, even across lost connections. If the server's database is
    restored to an earlier state, the match goes back with it. Every method that waits raises
    `ConnectionLost` once the client is closed, and `Refused` if the server has lost the game.
    """

    def __init__(self, state: MatchSource, started: Started) -> None:
        self.id: str = started.game
        self.rules: Rules = started.rules
        self.clock: Clock = started.clock
        self.white: Player = started.white
        self.black: Player = started.black
        self.log = GameLog(started)
        self.color: Color | None = self.log.color_of(state.player.name, state.former_name)
        self.absences: dict[Color, Absence] = {}
        self._state, self._connection = state, state.connection
        self._events: list[GameEvent] = [started]
        self._rewinds: list[int] = []  # for each rewind, how many events it left unchanged
        self._is_stale = False  # the log differs from the server's, and is being reloaded
        self._is_confirmed = True  # the server has shown, since reconnecting, that it has this log
        self._failure: VoronoiError | None = None
        self._changed = asyncio.Event()

    def __repr__(self) -> str:
        return f"<Match {self.id}: {self.white.name} against {self.black.name}, ply {self.log.ply}>"

    @property
    def is_over(self) -> bool:
        """Whether the game has ended."""
        return self.log.ended is not None

    @property
    def game(self) -> Game:
        """A copy of the board, with `time_left` and `increment` set for the side to move."""
        game = self.log.game.copy()
        game.time_left, game.increment = self.time_left, self.clock.increment_ms / 1000
        return game

    @property
    def time_left(self) -> float:
        """The seconds that the side to move has left for its move."""
        log, now = self.log, self._connection.now()
        left = min(log.clocks(now)[log.mover != WHITE], log.deadline - max(now, log.at))
        return max(0, left) / 1000

    def clocks(self) -> tuple[float, float]:
        """Return the seconds on White's clock and on Black's."""
        white, black = self.log.clocks(self._connection.now())
        return white / 1000, black / 1000

    def record(self) -> Record:
        """Return the record of the game so far, with its result if it has ended."""
        return self.log.record()

    async def turn(self) -> bool:
        """Wait for your turn and return True, or return False once the game is over."""
        while not self.is_over and (
            self._is_stale or self.log.mover != self.color or self.log.game.turn is None
        ):
            await self.changed()
        return not self.is_over

    async def changed(self) -> None:
        """Wait until the game may have a new event, or a player may have left or come back.

        Unlike `turn`, this does not replay the moves on a board, so it is cheap in any game.
        """
        if self._failure:
            raise self._failure
        await self._changed.wait()

    async def result(self) -> Record:
        """Wait for the game to end, and return its record."""
        while not self.is_over:
            await self.changed()
        return self.record()

    async def events(self) -> AsyncIterator[GameEvent]:
        """Yield the game's events in order, from `Started` to `Ended`, waiting for each new one.

        If the server's database is restored to an earlier state, an event's `number` can come
        again. That event replaces the earlier one and all that followed it.
        """
        number, rewinds = 0, len(self._rewinds)
        while True:
            number, rewinds = min([number, *self._rewinds[rewinds:]]), len(self._rewinds)
            if number < len(self._events):
                yield self._events[number]
                number += 1
            elif self.is_over:
                return
            else:
                await self.changed()

    async def changes(self) -> AsyncIterator[GameLog]:
        """Yield the game's log now and after each change, until the game ends.

        Events that arrive together give one item, which suits drawing the game.
        """
        shown = None
        while True:
            if shown != (shown := (self.log, self.log.number)):
                yield self.log
            elif self.is_over:
                return
            else:
                await self.changed()

    async def move(self, batch: Batch) -> None:
        """Play a batch of points, and return once the server has stored the move.

        Raise `IllegalMove` if the rules forbid it, or if it is not your turn. The board is then
        unchanged and the clock runs on. Raise `Refused` if you are only watching, or with the code
        `log_behind` if a restore of the server's database has changed the board.
        """
        if self.color is None:
            raise Refused("not_your_game", "You are not playing in this game.")
        if self.is_over:
            raise IllegalMove("game_over", "The game is over.")
        points = [format_position(point) for point in self.log.game.check(batch, self.color)]
        await self.send(self.log.ply, points)

    async def send(self, ply: int, points: list[str]) -> None:
        """Play points, given as text, as move number `ply`, with no check on the client's board.

        This is `move` for a caller that replays the board off the event loop. It returns once the
        server has stored the move, and raises `IllegalMove` or `Refused` if the server rejects it.
        """
        log = self.log
        try:
            await self._request(wire.Move(game=self.id, ply=ply, points=points))
        except (IllegalMove, Refused):
            if self._is_stale or self.log is not log:
                why = "The server's database has gone back, and so has the board."
                raise Refused("log_behind", why) from None
            raise
        await self._wait_past_ply(log, ply)

    async def resign(self) -> None:
        """Give up the game, and wait for it to end. Raise `Refused` if you are only watching."""
        await self._request(wire.Resign(game=self.id))
        await self.result()

    async def abort(self) -> None:
        """Call the game off with no winner. Raise `Refused` once both sides have moved."""
        await self._request(wire.Abort(game=self.id))
        await self.result()

    @property
    def seconds_to_claim(self) -> float | None:
        """The seconds until you may `claim` a win because your opponent has left the game.

        It is None unless the opponent is away and their clock is running.
        """
        absence = self.color and self.absences.get(opponent(self.color))
        due = absence and self.log.claimable_at(absence)
        return max(0, due - self._connection.now()) / 1000 if due else None

    async def claim(self) -> None:
        """Win by forfeit against a person who has left the game.

        Raise `Refused` unless `seconds_to_claim` has reached 0.
        """
        await self._request(wire.Claim(game=self.id))
        await self.result()

    async def rematch(self) -> "Match":
        """Offer or accept a rematch with colours swapped, and return the new game once it starts.

        Raise `Refused` if this game is not over, or if the opponent is offline, declines or does
        not answer.
        """
        return await self._state.rematch(self.id)

    async def next_game(self) -> "Match | None":
        """Wait for the game to end, and return the second game of its pair.

        Return None unless this is the first game of a rated or tournament pair and was not aborted.
        """
        record, leg = await self.result(), self.log.started.leg
        if leg is None or leg.number != 1 or record.reason == "abort":
            return None
        return await self._state.watch(second_id(leg.pair))

    async def rating(self) -> Rated | None:
        """Wait for the game to end, and return what its pair did to your rating.

        Return None unless it is the second game of a rated pair of yours, or if the server does not
        say within a few seconds.
        """
        record, leg = await self.result(), self.log.started.leg
        if self.color and leg and leg.rated and leg.number == 2 and record.reason != "abort":
            return await self._state.wait_for_rating(leg.pair)
        return None

    async def play(self, bot: AnyBot) -> Record:
        """Let a bot make your moves until the game ends, and return the game's record.

        A bot is a function, plain or `async`, from a `Game` to a batch of points. If it raises or
        moves illegally, the game is resigned and that error is raised.
        """
        while await self.turn():
            try:
                await self._play_turn(bot)
            except Exception:
                with suppress(VoronoiError, TimeoutError):
                    await asyncio.wait_for(self.resign(), 5)
                raise
        return self.record()

    async def _play_turn(self, bot: AnyBot) -> None:
        """Ask the bot for one move and play it, unless the game has moved on meanwhile.

        While the bot thinks, its time may run out, or another connection of this player may move.
        """
        log, ply = self.log, self.log.ply
        thinking = asyncio.ensure_future(think(bot, self.game))
        thinking.add_done_callback(lambda _: self._wake_waiters())
        try:
            while not thinking.done() and not self.is_over and self.log is log:
                await self.changed()
        finally:
            thinking.cancel()
        if thinking.done():
            batch = thinking.result()
            try:
                if self.log is log and log.ply == ply:
                    await self.move(batch)
                    return
            except (IllegalMove, Refused) as refusal:
                if refusal.code not in ("game_over", "out_of_turn", "wrong_ply", "log_behind"):
                    raise
                await self._wait_past_ply(log, ply)
        if self.log is log and log.ply > ply:
            self._state.warn_of_other_mover(self.id)

    async def _request(self, request: wire.Request) -> None:
        """Send a request about this game, and wait for the server's `ok`."""
        try:
            await self._connection.request(request, wire.Ok)
        except Refused as refusal:
            raise self._explain_lost_game(refusal) from None

    def _explain_lost_game(self, refusal: Refused) -> Refused:
        """Reword a `no_such_game` refusal to blame a database restore. Return others unchanged."""
        if refusal.code != "no_such_game":
            return refusal
        why = f"Game {self.id} is gone: the server's database has gone back to before it."
        return Refused(refusal.code, why)

    async def _wait_past_ply(self, log: GameLog, ply: int) -> None:
        """Wait until the game no longer has `ply` moves, has ended, or has had `log` replaced."""
        while self.log is log and log.ply == ply and not self.is_over:
            await self.changed()

    def _apply_event(self, event: GameEvent) -> None:
        """Add the next event to the log, and wake the waiters."""
        self.log.apply(event)
        self._events.append(event)
        self._wake_waiters()

    def _apply_absence(self, absence: Absence) -> None:
        """Record that a person has left the game or come back, and wake the waiters."""
        self.absences[absence.color] = absence
        if absence.since is None:
            del self.absences[absence.color]
        self._wake_waiters()

    def _rewind(self, started: Started, events: list[GameEvent]) -> None:
        """Replace the log with the server's, after a restore of its database."""
        pairs = zip(self._events, [started, *events], strict=False)
        self._rewinds.append(sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs)))
        self.log, self._events, self._is_stale = GameLog(started, events), [started, *events], False
        self._wake_waiters()

    def _fail(self, error: VoronoiError) -> None:
        """Make every current and later wait on this match raise an error."""
        self._failure = error
        self._wake_waiters()

    def _wake_waiters(self) -> None:
        """Wake every task that is waiting for the match to change."""
        self._changed.set()
        self._changed.clear()
