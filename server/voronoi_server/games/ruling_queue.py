"""The queue of games with a command. All are ruled on first, and then all are committed."""

import asyncio
from time import perf_counter

from ..time_slices import SLICE_SECONDS, TimeSlicer
from .live_game import LiveGame


class RulingQueue:
    def __init__(self, slicer: TimeSlicer) -> None:
        self._slicer, self._loop = slicer, asyncio.get_running_loop()
        self._games: dict[LiveGame, str] = {}

    def add(self, game: LiveGame, owner: str) -> None:
        """Queue a game to have its players' pending request processed in the next loop iteration.

        If the event loop is too busy, the work waits its turn with `owner`'s other jobs.
        """
        if not self._games:
            self._loop.call_soon(self._rule)
        self._games[game] = owner

    def _rule(self) -> None:
        """Process one request or timeout of each queued game, and then submit all the new events.

        Games that are not reached within the time limit are deferred.
        """
        games, self._games = self._games, {}
        ends_at = perf_counter() + 2 * SLICE_SECONDS
        ruled = []
        for game, owner in games.items():
            if perf_counter() > ends_at:
                self._slicer.queue(owner, game.advance)
            elif game.rule():
                ruled.append(game)
        for game in ruled:
            game.commit()
