"""A person's game in the terminal, from the first move to the result."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches

from voronoi_protocol import IllegalMove, Record, Refused
from voronoi_protocol.errors import quoted
from voronoi_protocol.numerals import format_exact
from voronoi_protocol.typography import in_ascii

from ..bots import make_bot
from ..errors import Mistake
from ..online.first_of import first_of
from ..online.thinking import think
from .backends import Backend
from .console import QUIT_WORDS, Console, Quit
from .explanations import exact_points, explain_hint, help_lines, note_for_white
from .move_input import NOTATIONS, parse_batch

_COMMANDS = ("help", "hint", "points", "keypoints", "undo", "resign", "abort", "claim", "quit")
_HINT_NODES = 5000


@dataclass
class Preferences:
    """The settings that last from one game to the next. `save` is called with each record."""

    seed: int | None
    save: Callable[[Record], None]
    keypoints: bool = False
    """Whether the empty keypoints are listed."""
    welcomed: bool = False
    """Whether the person has been shown how to type a move."""


class GameLoop:
    """One game on a console: it redraws the board as moves arrive, and runs the typed lines."""

    def __init__(self, console: Console, backend: Backend, preferences: Preferences) -> None:
        self._console, self._backend, self._preferences = console, backend, preferences
        self._view = backend.view()
        self._changed = asyncio.Event()
        self._queued_move: str | None = None
        """A move that was typed out of turn, to be played when the turn comes."""
        self._notation = NOTATIONS[self._view.game.rules.arena]

    async def play(self, *remarks: str) -> Record:
        """Show the opening `remarks`, play the game to its end, and return its record.

        Raise `Quit` if the person leaves first.
        """
        console = self._console
        console.clear_messages()
        self._show()
        welcome = f"{self._notation.prompt}. Or: help, hint, resign."
        for remark in (*remarks, *[welcome] * (not self._preferences.welcomed)):
            console.say(remark, "dim")
        console.drop_typed_ahead("help")
        self._preferences.welcomed, console.leave_warning = True, self._backend.leave_warning
        try:
            absences = self._backend.report_absences(console.say)
            await first_of(self._redraw_until_over(), self._read_lines(), absences)
        except (Quit, EOFError, asyncio.CancelledError) as cause:
            console.leave_warning = None
            outcome = await self._backend.leave()
            self._refresh()
            console.keep(outcome, view=replace(self._view, caption=""))
            if isinstance(cause, EOFError) and console.scripted:
                raise Mistake("The input ended before the game did.") from None
            raise Quit from None
        finally:
            console.leave_warning = None
            console.suggest("")
            if (record := self._backend.record()).moves:
                self._preferences.save(record)
        self._refresh()
        console.clear_messages()
        console.keep(*filter(None, [note_for_white(record, self._backend.color)]), view=self._view)
        return record

    @property
    def _is_own_turn(self) -> bool:
        """Whether it is the person's turn on the board that is shown."""
        return not self._view.result and self._view.game.turn == self._backend.color

    def _show(self) -> None:
        """Take a new snapshot of the game, and show it."""
        keypoints = self._preferences.keypoints and self._notation.has_keypoints
        self._view = replace(self._backend.view(), keypoints=keypoints)
        self._console.show(self._view)

    def _refresh(self) -> None:
        """Show the game again if its moves or its result have changed."""
        old, new = self._view, self._backend.view()
        if new.has_changed_since(old):
            if new.game.moves[: old.game.ply] != old.game.moves:
                self._queued_move = None  # it was meant for a position that is gone
            self._console.suggest("")
            self._show()
            self._changed.set()

    async def _redraw_until_over(self) -> None:
        """Redraw the game after each change, until it is over."""
        async for _ in self._backend.changes():
            self._refresh()

    async def _wait_for_turn(self) -> None:
        """Wait until it is the person's turn and the board that is shown is current."""
        self._refresh()
        while not self._is_own_turn or self._backend.view().game.ply != self._view.game.ply:
            self._changed.clear()
            await self._changed.wait()

    async def _read_lines(self) -> None:
        """Read and run typed lines until cancelled, and play a queued move when its turn comes."""
        console = self._console
        while True:
            if console.scripted:
                await self._wait_for_turn()
            elif self._queued_move:
                await first_of(self._wait_for_turn(), console.wait_for_input())
            if self._queued_move and self._is_own_turn:
                console.clear_messages()
                line, self._queued_move = self._queued_move, None
            else:
                line = await console.read()
            try:
                await self._handle_line(line)
            except (IllegalMove, Refused) as refusal:
                self._queued_move = None
                console.say(str(refusal), "alarm")
            await asyncio.sleep(0)  # a long script must not keep the clocks and signals waiting
            self._refresh()

    async def _handle_line(self, line: str) -> None:
        """Run a typed command, or play the line as a move, or queue it if it is out of turn."""
        console, word = self._console, in_ascii(line).lower()
        if not line or line.startswith("#"):
            return
        if word in QUIT_WORDS:
            raise Quit
        match word:
            case "help" | "h" | "?":
                console.page(help_lines(self._view.game))
            case "hint":
                await self._show_hint()
            case "points":
                console.page(exact_points(self._view.game))
            case "keypoints" if not self._notation.has_keypoints:
                console.say(f"The {self._view.game.rules.arena} has no keypoints.")
            case "keypoints":
                self._preferences.keypoints = not self._preferences.keypoints
                self._show()
            case "undo" if self._queued_move:
                console.say(f"{quoted(self._queued_move)} is no longer queued.")
                self._queued_move = None
            case "undo":
                self._backend.undo()
            case "resign":
                await self._backend.resign()
            case "abort":
                await self._backend.abort()
            case "claim":
                await self._backend.claim()
            case _ if word.isalpha():
                alike, prompt = get_close_matches(word, _COMMANDS, 1), self._notation.prompt
                advice = f"Did you mean {alike[0]}?" if alike else f"{prompt}, or help."
                console.say(f"{quoted(line)} is not a position or a command. {advice}", "alarm")
            case _ if self._is_own_turn:
                batch = parse_batch(line, self._view.game)
                console.drop_typed_ahead(*_COMMANDS)
                await self._backend.move(batch)
            case _:
                instead = f", in place of {quoted(self._queued_move)}" if self._queued_move else ""
                self._queued_move = line
                console.say(
                    f"{quoted(line)} is queued for your turn{instead}. Type undo to take it back."
                )

    async def _show_hint(self) -> None:
        """Show the move that the `search` bot would play, or raise `Refused` if not allowed."""
        if not self._backend.allows_hints:
            raise Refused("no_hints", "There are no hints in rated games and tournaments.")
        if not self._is_own_turn:
            raise Refused("no_hints", "Ask for a hint when it is your move.")
        game, bot = self._view.game, make_bot("search", self._preferences.seed, nodes=_HINT_NODES)
        batch = game.check(await think(bot, self._backend.view().game))
        self._console.say(explain_hint(game, batch))
        self._console.suggest(" ".join(map(format_exact, batch)))
