"""One process's share of a load test.

Its games are played in slots. A slot is two players who seek a game, play it, and seek again. Any
White may meet any Black, so seeks race as real ones do.
"""

import asyncio
import secrets
from collections import Counter
from collections.abc import Awaitable, Callable
from functools import partial
from random import Random
from time import monotonic, thread_time

from voronoi_protocol import BLACK, WHITE, Refused, VoronoiError
from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages import Clock

from ..online.task_group import task_group
from .audit import Audit
from .connector import Connector
from .game_tracker import GameTracker, TrackedGame
from .plan import Workload
from .play import Gameplay
from .stats import Stats
from .timeouts import with_timeout

_LAG_PROBE_SECONDS = 0.02
_RETRY_SECONDS = 0.02

_Pairing = Callable[[], Awaitable[TrackedGame]]


class LoadGenerator:
    """The runner of one process's workload, which plays its games and then audits them."""

    def __init__(self, workload: Workload) -> None:
        plan = workload.plan
        self._workload, self._plan, self.stats = workload, plan, Stats()
        self.progress = self.stats.progress
        self._connector = Connector(workload, self.stats)
        rng = Random(None if plan.seed is None else f"{plan.seed} {workload.slots.start}")
        self._gameplay = Gameplay(plan, self.stats, rng)
        clock = _private_clock(plan.think).model_dump()
        self._terms = {"rules": plan.rules.to_dict(), "clock": clock}
        self._pairs: Counter[str] = Counter()
        """How many rated pairs each player has finished."""
        self._rounds_left = workload.rounds
        self._is_stopped = False

    def stop(self) -> None:
        """Start no more games."""
        self._is_stopped = True

    async def run(self, wait_for_others: Callable[[], Awaitable[object]]) -> Stats:
        """Play this process's load test games, check the server's records, and return statistics.

        The check waits for `wait_for_others`, since it would spoil other processes' timings.
        """
        try:
            reader = await self._connector.connect_reader(self._workload.slots.start)
            await self._play()
            await wait_for_others()
            audit = Audit(reader, self._plan, self.stats, self._gameplay.acknowledged, self._pairs)
            await audit.run()
        finally:
            await self._connector.close()
        return self.stats

    async def _play(self) -> None:
        """Play this process's load test games until done or out of time, measuring CPU and lag."""
        plan, stats, loop = self._plan, self.stats, asyncio.get_running_loop()
        stats.began, cpu = monotonic(), thread_time()
        lag_probe = asyncio.create_task(self._measure_lag())
        deadline = loop.call_later(plan.duration, self.stop) if plan.duration else None
        limit = (plan.duration or 0) + plan.time_limit
        try:
            async with asyncio.timeout(limit), task_group() as tasks:
                for slot in self._workload.slots:
                    tasks.create_task(self._try(partial(self._run_slot, slot)))
            if self._rounds_left and not self._is_stopped:
                left = self._rounds_left * plan.games_per_seek
                stats.add_error("unplayed", "Every player had given up before this game.", left)
        except TimeoutError:
            stats.add_error("time_limit", f"Play was cut off after {limit:g} s.")
        finally:
            lag_probe.cancel()
            if deadline:
                deadline.cancel()
        stats.ended, stats.cpu = monotonic(), thread_time() - cpu

    async def _measure_lag(self) -> None:
        """Keep sampling how late a timer fires, which is how long a reply would wait unread."""
        while True:
            due = monotonic() + _LAG_PROBE_SECONDS
            await asyncio.sleep(_LAG_PROBE_SECONDS)
            self.stats.loop_lags.append(max(0, monotonic() - due))

    async def _run_slot(self, slot: int) -> None:
        """Connect two load test players and their spectators, and play game after game.

        `slot` numbers these concurrent series of games. A series stops at its first failure, so a
        dead server costs one timeout, and not one per game.
        """
        plan, connect_tracker = self._plan, self._connector.connect_tracker
        if not await self._wait_for_arrival(slot):
            return
        # The slots cycle through every combination of two servers, starting with different ones.
        servers = slot, slot + 1 + slot // len(self._workload.servers)
        white, black = [await connect_tracker(server, named=plan.rated) for server in servers]
        self.stats.players += white.connection.name, black.connection.name
        async with task_group() as tasks:
            signing_in = [
                tasks.create_task(connect_tracker(slot + index)) for index in range(plan.spectators)
            ]
        spectators = [task.result() for task in signing_in]
        while self._has_work():
            if self._rounds_left:
                self._rounds_left -= 1
            if not await self._play_round(white, black, spectators):
                return

    async def _wait_for_arrival(self, slot: int) -> bool:
        """Wait for two players' start time in the load test's ramp-up. Return whether games remain.

        `slot` is their index among the load test's concurrent games.
        """
        start = monotonic() + self._plan.ramp_up * slot / self._workload.slots.stop
        while self._has_work() and (wait := start - monotonic()) > 0:
            await asyncio.sleep(min(wait, 1))
        return self._has_work()

    def _has_work(self) -> bool:
        """Return whether the load test has games left to start, and has not been stopped."""
        return self._rounds_left != 0 and not self._is_stopped

    async def _play_round(
        self, white: GameTracker, black: GameTracker, spectators: list[GameTracker]
    ) -> bool:
        """Seek and play one game or rated pair, and return whether both sides succeeded."""
        began = monotonic()
        black_paired: _Pairing = black.wait_for_pairing
        if self._plan.rated:
            offers = asyncio.Queue[str]()
            white.seek(self._terms | {"color": WHITE, "rated": True}, offers.put_nowait)
            black_paired = partial(_accept_seek, black, offers)
        else:
            white.seek(self._terms | {"color": WHITE})
            black.seek(self._terms | {"color": BLACK})
        # Neither is cancelled for the other's failure: its opponent may be in another slot.
        sides = (
            partial(self._play_side, white, white.wait_for_pairing, began, spectators),
            partial(self._play_side, black, black_paired, began, []),
        )
        return all(await asyncio.gather(*map(self._try, sides)))

    async def _play_side(
        self, player: GameTracker, paired: _Pairing, began: float, spectators: list[GameTracker]
    ) -> None:
        """Wait for one player's pairing, and play the game, or both games of a rated pair."""
        timeout = self._plan.timeout
        self._gameplay.maybe_disconnect(player.connection)
        game = await with_timeout(timeout, "pairing", paired())
        self.stats.pairing_times.append(monotonic() - began)
        while True:
            if spectators:
                await self._play_with_spectators(player, game, spectators)
            else:
                await self._gameplay.play_game(player, game)
            leg = game.started["leg"]
            if not leg or not game.ended or game.ended["reason"] == "abort":
                return
            if leg["number"] == 2:
                self._pairs[player.connection.name] += 1
                return
            game = await with_timeout(timeout, "pairing", player.watch(second_id(game.id)))

    async def _play_with_spectators(
        self, player: GameTracker, game: TrackedGame, spectators: list[GameTracker]
    ) -> None:
        """Play one side of a game while the spectators watch it."""
        over = asyncio.Event()
        async with task_group() as tasks:
            for spectator in spectators:
                watching = partial(self._gameplay.spectate, spectator, game, over)
                tasks.create_task(self._try(watching))
            await self._gameplay.play_game(player, game)
            over.set()

    async def _try(self, work: Callable[[], Awaitable[None]]) -> bool:
        """Run `work`, count any `VoronoiError` as an error, and return whether it succeeded."""
        try:
            await work()
        except VoronoiError as error:
            self.stats.add_exception(error)
            return False
        return True


async def _accept_seek(player: GameTracker, offers: asyncio.Queue[str]) -> TrackedGame:
    """Accept the next seek in `offers`, and return its game.

    Two rated seeks would wait for their rating windows to widen, so one side accepts instead.
    """
    offer = await offers.get()
    while True:
        try:
            accepted = await player.connection.call({"type": "accept", "offer": offer})
            return await player.watch(accepted["game"])
        except Refused as refusal:
            if refusal.code != "no_such_offer":  # it has yet to reach this node, or be reposted
                raise
        await asyncio.sleep(_RETRY_SECONDS)


def _private_clock(think: float) -> Clock:
    """Return a random clock that no real player will seek, and that is too long to run out.

    It does not depend on the seed, so that two load tests are not paired with each other.
    """
    return Clock(
        initial_ms=3_600_001 + 2 * secrets.randbelow(10_000_000),
        increment_ms=round(think) * 1000 + 1001 + secrets.randbelow(999),
    )
