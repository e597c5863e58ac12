"""The games that have a command to rule on. One step is done for all of them before the next."""

import asyncio
from time import perf_counter

from ..time_slices import TURN_SECONDS, Turns
from .live_game import LiveGame


class RulingQueue:
    def __init__(self, turns: Turns) -> None:
        self._turns, self._loop = turns, asyncio.get_running_loop()
        self._games: dict[LiveGame, str] = {}

    def add(self, game: LiveGame, owner: str) -> None:
        """`owner` pays for the ruling, if it has to wait for a turn."""
        if not self._games:
            self._loop.call_soon(self._rule)
        self._games[game] = owner

    def _rule(self) -> None:
        games, self._games = self._games, {}
        ends_at = perf_counter() + 2 * TURN_SECONDS
        ruled = []
        for game, owner in games.items():
            if perf_counter() > ends_at:
                self._turns.queue(owner, game.advance)
            elif game.rule():
                ruled.append(game)
        for game in ruled:
            game.store()
