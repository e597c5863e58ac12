"""Playing and watching a load test's games, and timing their moves."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle
from random import Random
from time import monotonic

from voronoi_protocol import Game, format_position

from ..bots import make_bot
from .acknowledged import Acknowledged, batch_text, result_text
from .game_tracker import GameTracker, TrackedGame
from .plan import Plan
from .raw_connection import Data, RawConnection, to_refusal
from .stats import Stats
from .timeouts import StepTimeout, with_timeout

_DISCONNECT_SECONDS = 0.002  # so it falls before or after the commit, or on the next request
_STALE_CODES = ("wrong_ply", "out_of_turn")  # for a move resent to a rolled-back log
_CACHED_SCRIPTS = 251  # games without an opening repeat these

Script = list[list[str]]
"""All the moves of a game. They are computed beforehand, so that play needs no board."""


@dataclass(slots=True)
class SharedGame:
    """The script, acknowledgements and timing that a game's two players share in this process."""

    script: Script
    acks: Acknowledged
    first_due: float
    first_gap: float
    moved_at: float


class Gameplay:
    """One process's games in play, and what the server has acknowledged of each."""

    def __init__(self, plan: Plan, stats: Stats, rng: Random) -> None:
        self.plan, self.stats = plan, stats
        self.acknowledged: dict[str, Acknowledged] = {}
        self._rng, self._bot = rng, make_bot("random", rng.getrandbits(64))
        self._scripts = cycle(self._random_script(()) for _ in range(_CACHED_SCRIPTS))
        self._half_seated: dict[str, SharedGame] = {}
        """The games that one of their two players has yet to join."""

    def maybe_disconnect(self, connection: RawConnection) -> None:
        """Drop a connection within 2 ms, with the load test's `disconnects` probability."""
        if self._rng.random() < self.plan.disconnects:
            delay = self._rng.uniform(0, _DISCONNECT_SECONDS)
            asyncio.get_running_loop().call_later(delay, self._disconnect, connection)

    async def play_game(self, player: GameTracker, game: TrackedGame) -> None:
        """Play one side of a game to its end, and record the result."""
        shared = self._half_seated.pop(game.id, None) or self._start_game(game)
        mover = ScriptedPlayer(self, player.connection, game, shared)
        try:
            await self._wait_for_end(mover.done, "move", lambda: shared.moved_at)
        finally:
            mover.close()
            player.forget(game)
            if not game.ended:
                self.record_pause(shared)
        if shared.acks.result is None:
            self._record_result(game, shared.acks)

    async def spectate(
        self, spectator: GameTracker, played: TrackedGame, over: asyncio.Event
    ) -> None:
        """Watch a game to its end, and record an error if the spectator saw it differently.

        `over` is set once the player's own view, `played`, is final.
        """
        watched = await with_timeout(self.plan.timeout, "watch", spectator.watch(played.id))
        done, last_event_at = asyncio.get_running_loop().create_future(), monotonic()

        def on_change() -> None:
            """Note the time of a spectator's event, and resolve `done` if the game is over."""
            nonlocal last_event_at
            last_event_at = monotonic()
            if (watched.ended or watched.failure) and not watched.catching_up and not done.done():
                done.set_result(watched.failure)

        watched.on_change = on_change
        on_change()
        try:
            await self._wait_for_end(done, "watch", lambda: last_event_at)
        finally:
            spectator.forget(watched)
        await over.wait()
        if (watched.moves, watched.ended) != (played.moves, played.ended):
            self.stats.add_error(
                "spectator_misled", f"A spectator saw game {played.id} differently."
            )

    def record_pause(self, shared: SharedGame) -> None:
        """Note the time of a game's move, and update the load test's longest gap between moves."""
        now = monotonic()
        self.stats.longest_pause = max(self.stats.longest_pause, now - shared.moved_at)
        shared.moved_at = now

    async def _wait_for_end(
        self, done: "asyncio.Future[Data | None]", step: str, last_progress: Callable[[], float]
    ) -> None:
        """Wait for the future that marks a game's end, and raise `Refused` if it holds an error.

        Raise `StepTimeout` once the load test's timeout and think time have passed since the time
        that `last_progress` returns.
        """
        seconds = self.plan.timeout + self.plan.think
        try:
            while not done.done():
                if (left := last_progress() + seconds - monotonic()) <= 0:
                    raise StepTimeout(step, seconds)
                await asyncio.wait([done], timeout=left)
        finally:
            done.cancel()
        if error := done.result():
            raise to_refusal(error)

    def _start_game(self, game: TrackedGame) -> SharedGame:
        """Create the state that a load test game's two players share: its moves and their timing.

        The first move gets a random delay, so that games do not all move at once.
        """
        now, opening = monotonic(), game.started["opening"]
        acks = self.acknowledged[game.id] = Acknowledged([batch_text(b) for b in opening])
        # A server aborts a game if either side's first move takes too long.
        gap = min(self.plan.think, game.started["start_ms"] / 2000)
        script = self._random_script(opening) if opening else next(self._scripts)
        first_due = now + self._rng.uniform(0, gap)
        shared = self._half_seated[game.id] = SharedGame(script, acks, first_due, gap, now)
        return shared

    def _random_script(self, opening: Sequence[list[str]]) -> Script:
        """Play a new random game from an opening, and return all its moves as text."""
        game = Game(self.plan.rules, opening)
        while game.turn:
            game.play(self._bot(game))
        return [[format_position(point) for point in batch] for batch in game.moves]

    def _record_result(self, game: TrackedGame, acks: Acknowledged) -> None:
        """Count a finished game, or record an error if it did not end by its score."""
        assert game.ended
        reason = game.ended["reason"]
        acks.result = result_text(reason, game.ended["winner"])
        if reason == "score":
            self.stats.games += 1
        else:
            self.stats.add_error(f"game_{reason}", f"Game {game.id} ended {acks.result}.")

    def _disconnect(self, connection: RawConnection) -> None:
        """Drop a connection, and count the forced disconnect."""
        self.stats.disconnects += connection.abort()


class ScriptedPlayer:
    """One side of a game, which sends its scripted moves one at a time, each when it is due.

    `done` resolves when the game is over, with None or with the error that ended it.
    """

    def __init__(
        self, play: Gameplay, connection: RawConnection, game: TrackedGame, shared: SharedGame
    ) -> None:
        self.done: asyncio.Future[Data | None] = asyncio.get_running_loop().create_future()
        self._gameplay, self._connection, self._game, self._shared = play, connection, game, shared
        self._parity = int(game.started["white"]["name"] != connection.name)
        self._is_moving = False
        self._answered: tuple[list[list[str]], int] = [], -1
        self._timer: asyncio.TimerHandle | None = None
        game.on_change = self._move_if_due
        self._move_if_due()

    def close(self) -> None:
        """Cancel any scheduled move, and record this side's acknowledged moves that were lost."""
        if self._timer:
            self._timer.cancel()
        for ply in self._game.replaced:
            if ply % 2 == self._parity:
                self._shared.acks.mark_lost(ply)

    def _move_if_due(self) -> None:
        """Send or schedule the next move on this side's turn, or finish if the game is over."""
        game = self._game
        if self._is_moving or game.catching_up or self.done.done():
            return
        ply = len(game.moves)
        if game.ended or game.failure:
            self.done.set_result(game.failure)
        elif ply % 2 == self._parity and ply < len(self._shared.script):
            if ply == self._answered[1] and game.moves is self._answered[0]:
                return  # the event for that move is on its way
            self._is_moving, self._ply, now = True, ply, monotonic()
            self._due = self._due_at(ply) if self._gameplay.plan.think else now
            if self._due > now:
                self._timer = asyncio.get_running_loop().call_later(self._due - now, self._on_timer)
            else:
                self._send()

    def _due_at(self, ply: int) -> float:
        """Return when the move at `ply` is due, on the monotonic clock.

        The times are fixed when the game starts, so a stall counts against every move it delays.
        """
        shared, played = self._shared, ply - len(self._game.started["opening"])
        if not played:
            return shared.first_due
        return shared.first_due + shared.first_gap + (played - 1) * self._gameplay.plan.think

    def _on_timer(self) -> None:
        """Send the scheduled move, unless the game has changed during the wait."""
        self._due = min(self._due, monotonic())  # the timer may be a little early
        game = self._game
        if game.ended or game.failure or game.catching_up or len(game.moves) != self._ply:
            self._is_moving = False
            self._move_if_due()
        else:
            self._send()

    def _send(self) -> None:
        """Send the current ply's scripted move, perhaps with a forced disconnect."""
        connection, ply, points = self._connection, self._ply, self._shared.script[self._ply]
        if self._gameplay.plan.disconnects:
            self._gameplay.maybe_disconnect(connection)
        self._reconnects = connection.reconnects
        move = {"type": "move", "game": self._game.id, "ply": ply, "points": points}
        connection.send(move, self._on_reply)

    def _on_reply(self, reply: Data) -> None:
        """Record a move's acknowledgement and latency, or end the game on an unexpected refusal."""
        shared, ply, stats = self._shared, self._ply, self._gameplay.stats
        self._is_moving = False
        if self.done.done():
            return
        if reply["type"] != "error":
            self._answered = self._game.moves, ply
            if shared.acks.acknowledge(ply, shared.script[ply]):
                self._gameplay.record_pause(shared)
                stats.moves += 1
                stats.move_times.append(shared.moved_at - self._due)
        elif reply["code"] == "game_over":
            self._answered = self._game.moves, ply
        elif reply["code"] not in _STALE_CODES or self._connection.reconnects == self._reconnects:
            self.done.set_result(reply)
        self._move_if_due()
