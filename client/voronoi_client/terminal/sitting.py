"""One game, from the first move to the result."""

import asyncio
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches

from voronoi_protocol import IllegalMove, Record, Refused
from voronoi_protocol.errors import quoted

from ..bots import make_bot
from ..cli.frame import Mistake
from ..online.thinking import think
from .advice import HELP, consolation, exact_points, explain_hint
from .console import QUIT_WORDS, Console, Quit
from .entry import read_batch
from .numerals import exactly
from .racing import race
from .seats import Seat

_WELCOME = "Type a position from 0 to 1, like 1/4, 0.25 or 25%. Or: help, hint, resign."
_COMMANDS = ("help", "hint", "points", "keypoints", "undo", "resign", "abort", "quit")
_HINT_NODES = 5000


@dataclass
class Habits:
    """What lasts from one game to the next. `save` gets each game's record."""

    seed: int | None
    save: Callable[[Record], None]
    keypoints: bool = False
    welcomed: bool = False


class Sitting:
    """The board follows the game while, side by side with that, the person's lines are obeyed."""

    def __init__(self, console: Console, seat: Seat, habits: Habits) -> None:
        self._console, self._seat, self._habits = console, seat, habits
        self._scene = seat.scene()
        self._changed = asyncio.Event()
        self._queued: deque[str] = deque()

    async def play(self, *remarks: str) -> Record:
        console = self._console
        console.hush()
        self._show()
        for remark in (*remarks, *[_WELCOME] * (not self._habits.welcomed)):
            console.say(remark, "dim")
        self._habits.welcomed, console.warning = True, self._seat.warning
        try:
            await race(self._follow(), self._converse())
        except (Quit, EOFError, asyncio.CancelledError) as cause:
            console.warning = None
            farewell = await self._seat.leave()
            self._refresh()
            console.keep(farewell, view=replace(self._scene, caption=""))
            if isinstance(cause, EOFError) and console.scripted:
                raise Mistake("The input ended before the game did.") from None
            raise Quit from None
        finally:
            console.warning = None
            console.suggest("")
            if (record := self._seat.record()).moves:
                self._habits.save(record)
        self._refresh()
        console.hush()
        console.keep(*filter(None, [consolation(record, self._seat.color)]), view=self._scene)
        return record

    @property
    def _is_due(self) -> bool:
        return not self._scene.result and self._scene.game.turn == self._seat.color

    def _show(self) -> None:
        self._scene = replace(self._seat.scene(), keypoints=self._habits.keypoints)
        self._console.show(self._scene)

    def _refresh(self) -> None:
        old, new = self._scene, self._seat.scene()
        is_decided = new.game.turn is None and not new.result  # the result is on its way
        if (new.game.ply, new.result) != (old.game.ply, old.result) and not is_decided:
            self._console.suggest("")
            self._show()
            self._changed.set()

    async def _follow(self) -> None:
        async for _ in self._seat.changes():
            self._refresh()

    async def _turn(self) -> None:
        self._refresh()
        while not self._is_due or self._seat.scene().game.ply != self._scene.game.ply:
            self._changed.clear()
            await self._changed.wait()

    async def _converse(self) -> None:
        console = self._console
        while True:
            if console.scripted:
                await self._turn()
            elif self._queued:
                await race(self._turn(), console.ready())
            if self._queued and self._is_due:
                console.hush()
                line = self._queued.popleft()
            else:
                line = await console.read()
            try:
                await self._obey(line)
            except (IllegalMove, Refused) as refusal:
                self._queued.clear()
                console.say(str(refusal), "alarm")
            await asyncio.sleep(0)  # a long script must not keep the clocks and signals waiting
            self._refresh()

    async def _obey(self, line: str) -> None:
        console, word = self._console, line.lower()
        if not line or line.startswith("#"):
            return
        if word in QUIT_WORDS:
            raise Quit
        match word:
            case "help" | "h" | "?":
                console.page(HELP)
            case "hint":
                await self._hint()
            case "points":
                console.page(exact_points(self._scene.game))
            case "keypoints":
                self._habits.keypoints = not self._habits.keypoints
                self._show()
            case "undo" if self._queued:
                console.say(f"{quoted(self._queued.pop())} is no longer queued.")
            case "undo":
                self._seat.undo()
            case "resign":
                await self._seat.resign()
            case "abort":
                await self._seat.abort()
            case _ if word.isalpha():
                guess = "".join(
                    f" Did you mean {w}?" for w in get_close_matches(word, _COMMANDS, 1)
                )
                advice = guess or " Type a position like 1/4, 0.25 or 25%, or help."
                console.say(f"{quoted(line)} is not a position or a command.{advice}", "alarm")
            case _ if self._is_due:
                await self._seat.move(read_batch(line, self._scene.game))
            case _:
                self._queued.append(line)
                console.say(f"{quoted(line)} is queued for your turn. Type undo to take it back.")

    async def _hint(self) -> None:
        if not self._seat.allows_hints:
            raise Refused("no_hints", "There are no hints in rated games and tournaments.")
        if not self._is_due:
            raise Refused("no_hints", "Ask for a hint when it is your move.")
        game, bot = self._scene.game, make_bot("search", self._habits.seed, nodes=_HINT_NODES)
        batch = game.check(await think(bot, self._seat.scene().game))
        self._console.say(explain_hint(game, batch))
        self._console.suggest(" ".join(map(exactly, batch)))
