"""Running one entrant for the length of one game."""

import time
from dataclasses import replace
from pathlib import Path

from voronoi_protocol import Game

from ...bots import Bot, InvalidBot, make_bot
from ...bots.external import BotFault
from ...bots.external.commands import runnable_command
from ...bots.external.process import BotProcess
from ...bots.external.system import Command
from ...bots.hosting import python_command
from ..entrants import Entrant
from .neighbours import own_files, rival_modules
from .played import Fault
from .settings import Limits


class RunningBot:
    """An entrant's bot during one game. Any but a built-in bot gets a process of its own.

    `seconds` has the time that each of its moves took.
    """

    _bot: Bot

    def __init__(self, entrant: Entrant, limits: Limits) -> None:
        self._entrant, self._limits = entrant, limits
        self._process: BotProcess | None = None
        self.seconds: list[float] = []

    def start(self, seed: int) -> None:
        """Load the bot with this seed, or raise `BotFault`."""
        if self._entrant.is_built_in:
            self._bot = make_bot(self._entrant.bot, seed, **self._entrant.options)
        else:
            self._process = self._launch()
            self._process.start(seed, self._limits.start_time)
            self._bot = self._process.move

    def move(self, game: Game) -> None:
        """Play the bot's move in `game`, or raise `BotFault`."""
        game.time_left = limit = self._limits.move_time
        # A built-in bot budgets its time, so it is told that each move gets the whole limit again.
        game.increment = 0.0 if self._process else limit
        began = time.perf_counter()
        try:
            batch = self._bot(game)
        finally:
            self.seconds.append(round(time.perf_counter() - began, 6))
        if self._process is None and self.seconds[-1] > limit:
            raise BotFault("timeout", f"The bot gave no move within {limit:.3g} s.")
        game.play(batch)

    def explain(self, fault: BotFault) -> Fault:
        """Return a fault as it is recorded, with the entrant's name and the end of its stderr."""
        stderr = self._process.stderr_tail() if self._process else []
        return Fault(self._entrant.name, fault.code, str(fault), stderr)

    def close(self) -> None:
        if self._process:
            self._process.close()

    def _launch(self) -> BotProcess:
        """Start the bot's process under the memory limit, in the sandbox if there is one."""
        memory, sandbox = self._limits.memory, self._limits.sandbox
        try:
            command = replace(_command_for(self._entrant), megabytes=memory, keeps_orphans=True)
        except InvalidBot as error:
            raise BotFault("missing", str(error)) from None
        if sandbox:
            command = sandbox.enclose(command, own_files(self._entrant, sandbox))
        total = memory if sandbox else 0
        return BotProcess(command, keep_log=True, takes_turns=True, total_megabytes=total)


def _command_for(entrant: Entrant) -> Command:
    """Return the command that starts an entrant that is not a built-in bot."""
    folder = Path(entrant.folder).resolve()
    if entrant.command is None:
        rivals = rival_modules(folder) if entrant.shares_folder else None
        return replace(python_command(entrant.bot, rivals), folder=str(folder))
    words = runnable_command(entrant.command, folder)
    if entrant.beside_file:
        file = folder / words.pop()
        words, folder = [*words, str(file)], file.parent
    return Command(words, str(folder))
