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
from voronoi_protocol.gamelog import GameLog, second_id
from voronoi_protocol.messages import (
    Abort,
    Absence,
    Claim,
    Clock,
    GameEvent,
    Move,
    Ok,
    Player,
    Rated,
    Request,
    Resign,
    Started,
)

from .reconnection import ReconnectingConnection
from .thinking import AnyBot, think


class MatchSource(Protocol):
    """The client that a match belongs to."""

    connection: ReconnectingConnection
    player: Player
    former_name: str | None

    async def watch(self, game: str) -> "Match": ...
    async def rematch(self, game: str) -> "Match": ...
    def note_other_mover(self, game: str) -> None: ...
    async def rating_after(self, pair: str) -> Rated | None: ...


class Match:
    """It keeps itself up to date, through lost connections too. `color` is None for a spectator.

    If the server's database goes back, so does the match, to the game as the server has it.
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
        """The people who have left the game."""
        self._state, self._connection = state, state.connection
        self._events: list[GameEvent] = [started]
        self._rewinds: list[int] = []  # how many events each left as they were
        self._is_stale = False
        self._is_confirmed = True
        self._failure: VoronoiError | None = None
        self._changed = asyncio.Event()

    def __repr__(self) -> str:
        return f"<Match {self.id}: {self.white.name} against {self.black.name}, ply {self.log.ply}>"

    @property
    def is_over(self) -> bool:
        return self.log.ended is not None

    @property
    def game(self) -> Game:
        """A copy of the board, with `time_left` and `increment` for the side to move."""
        game = self.log.game.copy()
        game.time_left, game.increment = self.time_left, self.clock.increment_ms / 1000
        return game

    @property
    def time_left(self) -> float:
        """The seconds that the side to move has, now."""
        log, now = self.log, self._connection.now()
        left = min(log.clocks(now)[log.mover != WHITE], log.deadline - max(now, log.at))
        return max(0, left) / 1000

    def clocks(self) -> tuple[float, float]:
        """White's and Black's seconds, now."""
        white, black = self.log.clocks(self._connection.now())
        return white / 1000, black / 1000

    def record(self) -> Record:
        return self.log.record()

    async def turn(self) -> bool:
        """Wait until it is your move, or return False once the game is over."""
        while not self.is_over and (
            self._is_stale or self.log.mover != self.color or self.log.game.turn is None
        ):
            await self._change()
        return not self.is_over

    async def changed(self) -> None:
        """Wait until `log` may have changed. Unlike `turn`, it replays nothing."""
        await self._change()

    async def result(self) -> Record:
        """Wait for the end."""
        while not self.is_over:
            await self._change()
        return self.record()

    async def events(self) -> AsyncIterator[GameEvent]:
        """Every event, from `Started` to `Ended`, each once and in order.

        Only if the server's database goes back does a `number` come again, and replace that event
        and all after it.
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
                await self._change()

    async def changes(self) -> AsyncIterator[GameLog]:
        """The log now, and whenever it has gone on or back, until the end: for drawing the game."""
        shown = None
        while True:
            if shown != (shown := (self.log, self.log.number)):
                yield self.log
            elif self.is_over:
                return
            else:
                await self._change()

    async def move(self, batch: Batch) -> None:
        """Return once the batch is durable. After `IllegalMove` it is still your turn."""
        if self.color is None:
            raise Refused("not_your_game", "You are not playing in this game.")
        if self.is_over:
            raise IllegalMove("game_over", "The game is over.")
        points = [format_position(point) for point in self.log.game.check(batch, self.color)]
        await self.send(self.log.ply, points)

    async def send(self, ply: int, points: list[str]) -> None:
        """`move` with no check first, for those who replay the board off the event loop."""
        log = self.log
        try:
            await self._ask(Move(game=self.id, ply=ply, points=points))
        except (IllegalMove, Refused):
            if self._is_stale or self.log is not log:
                why = "The server's database has gone back, and so has the board."
                raise Refused("log_behind", why) from None
            raise
        await self._leaves(log, ply)

    async def resign(self) -> None:
        await self._ask(Resign(game=self.id))
        await self.result()

    async def abort(self) -> None:
        """Call the game off, which is possible until both sides have moved."""
        await self._ask(Abort(game=self.id))
        await self.result()

    @property
    def seconds_to_claim(self) -> float | None:
        """Until you may `claim`. None unless it is the turn of an opponent who has left."""
        absence = self.color and self.absences.get(opponent(self.color))
        due = absence and self.log.claimable_at(absence)
        return max(0, due - self._connection.now()) / 1000 if due else None

    async def claim(self) -> None:
        """Win by forfeit, from a person who has left."""
        await self._ask(Claim(game=self.id))
        await self.result()

    async def rematch(self) -> "Match":
        """Offer, or accept, the same game with colours swapped."""
        return await self._state.rematch(self.id)

    async def next_game(self) -> "Match | None":
        """Wait for the end, and return the second game if this is the first of a pair."""
        record, leg = await self.result(), self.log.started.leg
        if leg is None or leg.number != 1 or record.reason == "abort":
            return None
        return await self._state.watch(second_id(leg.pair))

    async def rating(self) -> Rated | None:
        """Wait for the end. If that ends a rated pair of yours, this is what it did to your rating.

        It is None too if the server has not said within a few seconds.
        """
        record, leg = await self.result(), self.log.started.leg
        if self.color and leg and leg.rated and leg.number == 2 and record.reason != "abort":
            return await self._state.rating_after(leg.pair)
        return None

    async def play(self, bot: AnyBot) -> Record:
        """Let a bot play to the end. If it fails or plays illegally, resign and raise that."""
        while await self.turn():
            try:
                await self._play_turn(bot)
            except Exception:
                with suppress(VoronoiError, TimeoutError):
                    await asyncio.wait_for(self.resign(), 5)
                raise
        return self.record()

    async def _play_turn(self, bot: AnyBot) -> None:
        """The flag may fall meanwhile, or another connection of this player may move."""
        log, ply = self.log, self.log.ply
        thinking = asyncio.ensure_future(think(bot, self.game))
        thinking.add_done_callback(lambda _: self._wake())
        try:
            while not thinking.done() and not self.is_over and self.log is log:
                await self._change()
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
                await self._leaves(log, ply)
        if self.log is log and log.ply > ply:
            self._state.note_other_mover(self.id)

    async def _ask(self, request: Request) -> None:
        try:
            await self._connection.request(request, Ok)
        except Refused as refusal:
            raise self._explained(refusal) from None

    def _explained(self, refusal: Refused) -> Refused:
        if refusal.code != "no_such_game":
            return refusal
        why = f"Game {self.id} is gone: the server's database has gone back to before it."
        return Refused(refusal.code, why)

    async def _leaves(self, log: GameLog, ply: int) -> None:
        while self.log is log and log.ply == ply and not self.is_over:
            await self._change()

    def _take(self, event: GameEvent) -> None:
        self.log.apply(event)
        self._events.append(event)
        self._wake()

    def _note(self, absence: Absence) -> None:
        self.absences[absence.color] = absence
        if absence.since is None:
            del self.absences[absence.color]
        self._wake()

    def _rewind(self, started: Started, events: list[GameEvent]) -> None:
        pairs = zip(self._events, [started, *events], strict=False)
        self._rewinds.append(sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs)))
        self.log, self._events, self._is_stale = GameLog(started, events), [started, *events], False
        self._wake()

    def _fail(self, error: VoronoiError) -> None:
        self._failure = error
        self._wake()

    async def _change(self) -> None:
        if self._failure:
            raise self._failure
        await self._changed.wait()

    def _wake(self) -> None:
        self._changed.set()
        self._changed.clear()
