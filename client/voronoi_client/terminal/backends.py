"""The two places where a person's game is played: against a bot in this process, or on a server."""

import asyncio
from collections.abc import AsyncIterator, Callable
from fractions import Fraction

from voronoi_protocol import WHITE, Color, Game, IllegalMove, Record, Refused, Rules, opponent

from ..errors import Mistake
from ..online.client import Client
from ..online.first_of import first_of
from ..online.match import Match
from ..online.thinking import AnyBot, think
from .connection import best_effort
from .game_view import ClockTimes, GameView
from .phrases import display_name


class LocalBackend:
    """A game against a bot in this process. It has no clock, and moves can be taken back."""

    allows_hints = True
    leave_warning = "The game will not be finished."
    """What leaving in mid-game would cost."""

    def __init__(self, rules: Rules, color: Color, name: str, bot: AnyBot, bot_name: str) -> None:
        self.color, self._bot = color, bot
        self._game = Game(rules)
        self._names = (name, bot_name) if color == WHITE else (bot_name, name)
        self._winner: Color | None = None
        self._reason: str | None = None
        self._changed = asyncio.Event()

    def view(self) -> GameView:
        """Return a snapshot of the game for the console to show."""
        record, title = self.record(), f"{self._game.rules}; no server, no clock"
        result = record if record.reason else None
        return GameView(title, self._game.copy(), self._names, self.color, result)

    def record(self) -> Record:
        """Return the record of the game so far."""
        return Record.of(self._game, *self._names, winner=self._winner, reason=self._reason)

    async def changes(self) -> AsyncIterator[object]:
        """Play the bot's moves, and yield after each change to the game, until it is over."""
        while self._game.turn and not self._reason:
            self._changed.clear()
            if self._game.turn == self.color:
                await self._changed.wait()
            else:
                await first_of(self._changed.wait(), self._play_bot_move())
            yield None

    async def move(self, batch: list[Fraction]) -> None:
        """Play the person's batch, or raise `IllegalMove`."""
        self._game.play(batch, self.color)
        self._changed.set()

    async def resign(self) -> None:
        """End the game as a win for the bot."""
        self._winner, self._reason = opponent(self.color), "resign"
        self._changed.set()

    async def abort(self) -> None:
        """End the game with no winner."""
        self._reason = "abort"
        self._changed.set()

    async def claim(self) -> None:
        """Refuse to award a win for an absent opponent, since a local bot never leaves its game."""
        raise Refused("cannot_claim", "A game is claimed only from a person who has left it.")

    async def report_absences(self, say: Callable[[str], None]) -> None:
        """Wait for ever, since a local bot never leaves its game."""
        await asyncio.Future()

    def undo(self) -> None:
        """Take back the person's last move, and the bot's reply if it has made one."""
        if self._game.left(self.color) == self._game.rules.n:
            raise Refused("cannot_undo", "You have made no move to take back.")
        self._game.undo()
        if self._game.turn != self.color:
            self._game.undo()
        self._changed.set()

    async def leave(self) -> str:
        """Return the message for a person who leaves in mid-game."""
        return "You left the game unfinished."

    async def _play_bot_move(self) -> None:
        """Ask the bot for its move and play it, unless the game has changed meanwhile."""
        batch = await think(self._bot, self._game.copy())
        try:
            if not self._changed.is_set():
                self._game.play(batch)
        except IllegalMove as error:
            raise Mistake(f"The bot's move is illegal [{error.code}]. {error}") from None


class OnlineBackend:
    """A person's game on a server, with the same methods as `LocalBackend`."""

    def __init__(self, client: Client, match: Match) -> None:
        assert match.color
        self.color, self._client, self._match = match.color, client, match
        self.move, self.resign, self.abort = match.move, match.resign, match.abort
        self.claim, self.record, self.changes = match.claim, match.record, match.changes
        leg = match.log.started.leg
        self.allows_hints = not (leg and (leg.rated or leg.tournament))
        self.leave_warning = (
            "A guest cannot come back, so you give the game up."
            if client.player.guest
            else f"Your clock keeps running until you come back with --name {client.player.name}."
        )

    def view(self) -> GameView:
        """Return a snapshot of the game for the console to show."""
        return view_of_match(self._match, self.color)

    async def report_absences(self, say: Callable[[str], None]) -> None:
        """Call `say` with a message whenever the opponent leaves or comes back, until cancelled."""
        match, was_away = self._match, False
        name = display_name(match.black if self.color == WHITE else match.white)
        while True:
            absence = match.absences.get(opponent(self.color))
            if absence and not was_away:
                wait = f"Once it has been their turn for {absence.wait_ms / 1000:g} s"
                say(f"{name} has left. {wait}, type claim to win.")
            elif was_away and not absence:
                say(f"{name} is back.")
            was_away = absence is not None
            await match.changed()

    def undo(self) -> None:
        """Raise `Refused`, since a server takes no move back."""
        raise Refused("cannot_undo", "On a server, a move that has been played stands.")

    async def leave(self) -> str:
        """Leave in mid-game, and return a message that says what became of the game.

        A guest cannot come back, so a guest's game is aborted or else resigned.
        """
        if not self._client.player.guest:
            return f"The game goes on. {self.leave_warning}"
        async with best_effort():
            try:
                await self.abort()
            except Refused:
                await self.resign()
        if self._match.is_over:
            return "You left the game."
        return "You left the game, but the server could not be told."


Backend = LocalBackend | OnlineBackend


def view_of_match(match: Match, you: Color | None) -> GameView:
    """Return a snapshot of an online game with running clocks. `you` is None for a spectator."""

    def current_times() -> ClockTimes:
        """Return the seconds on both clocks, and those left for a first move if one is due."""
        return ClockTimes(*match.clocks(), None if match.log.clocks_run else match.game.time_left)

    parts = [str(match.rules), f"clock {match.clock}"]
    if leg := match.log.started.leg:
        parts.append(f"{'rated ' * leg.rated}game {leg.number} of 2")
    names = display_name(match.white), display_name(match.black)
    result = match.record() if match.is_over else None
    return GameView("; ".join(parts), match.game, names, you, result, current_times)
