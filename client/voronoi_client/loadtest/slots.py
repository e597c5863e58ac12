"""Slots: two players each, who seek a game, play it, and seek again."""

import asyncio
import secrets
from collections import Counter
from collections.abc import Awaitable, Callable
from functools import partial
from random import Random
from time import monotonic

from voronoi_protocol import BLACK, WHITE, Refused, VoronoiError
from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages import Clock

from ..online.task_group import task_group
from .connector import Connector
from .game_tracker import GameTracker, TrackedGame
from .plan import Workload
from .play import Gameplay
from .stats import Stats
from .timeouts import with_timeout

_RETRY_SECONDS = 0.02

_Pairing = Callable[[], Awaitable[TrackedGame]]


class Slots:
    """All of one process's slots. Any White may meet any Black, so seeks race as real ones do."""

    def __init__(self, workload: Workload, connector: Connector, stats: Stats) -> None:
        plan = workload.plan
        rng = Random(None if plan.seed is None else f"{plan.seed} {workload.slots.start}")
        self.play = Gameplay(plan, stats, rng)
        self.pairs: Counter[str] = Counter()
        """How many rated pairs each player has finished."""
        self._workload, self._plan = workload, plan
        self._connector, self._stats = connector, stats
        clock = _private_clock(plan.think).model_dump()
        self._terms = {"rules": plan.rules.to_dict(), "clock": clock}
        self._rounds = workload.rounds
        self._stopped = asyncio.Event()

    def stop(self) -> None:
        """Start no more games."""
        self._stopped.set()

    async def run(self) -> None:
        """Run every slot until the games are used up, and record any left unplayed as errors."""
        async with task_group() as tasks:
            for slot in self._workload.slots:
                tasks.create_task(self._try(partial(self._run_slot, slot)))
        if self._rounds and not self._stopped.is_set():
            left = self._rounds * self._plan.games_per_seek
            self._stats.add_error("unplayed", "Every player had given up before this game.", left)

    async def _run_slot(self, slot: int) -> None:
        """Connect one slot's players and spectators, and play rounds until none is left.

        A slot stops at its first failure, so a dead server costs one timeout, and not one per game.
        """
        plan, connect_tracker = self._plan, self._connector.connect_tracker
        if not await self._wait_for_arrival(slot):
            return
        # The slots cycle through every combination of two servers, starting with different ones.
        servers = slot, slot + 1 + slot // len(self._workload.servers)
        white, black = [await connect_tracker(server, named=plan.rated) for server in servers]
        self._stats.players += white.connection.name, black.connection.name
        async with task_group() as tasks:
            signing_in = [
                tasks.create_task(connect_tracker(slot + index)) for index in range(plan.spectators)
            ]
        spectators = [task.result() for task in signing_in]
        while self._has_work():
            if self._rounds:
                self._rounds -= 1
            if not await self._play_round(white, black, spectators):
                return

    async def _wait_for_arrival(self, slot: int) -> bool:
        """Wait for a slot's start time in the ramp-up, and return whether any work is left."""
        start = monotonic() + self._plan.ramp_up * slot / self._workload.slots.stop
        while self._has_work() and (wait := start - monotonic()) > 0:
            await asyncio.sleep(min(wait, 1))
        return self._has_work()

    def _has_work(self) -> bool:
        """Return whether another round may start."""
        return self._rounds != 0 and not self._stopped.is_set()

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
        self.play.maybe_disconnect(player.connection)
        game = await with_timeout(timeout, "pairing", paired())
        self._stats.pairing_times.append(monotonic() - began)
        while True:
            if spectators:
                await self._play_with_spectators(player, game, spectators)
            else:
                await self.play.play_game(player, game)
            leg = game.started["leg"]
            if not leg or not game.ended or game.ended["reason"] == "abort":
                return
            if leg["number"] == 2:
                self.pairs[player.connection.name] += 1
                return
            game = await with_timeout(timeout, "pairing", player.watch(second_id(game.id)))

    async def _play_with_spectators(
        self, player: GameTracker, game: TrackedGame, spectators: list[GameTracker]
    ) -> None:
        """Play one side of a game while the spectators watch it."""
        over = asyncio.Event()
        async with task_group() as tasks:
            for spectator in spectators:
                tasks.create_task(self._try(partial(self.play.spectate, spectator, game, over)))
            await self.play.play_game(player, game)
            over.set()

    async def _try(self, work: Callable[[], Awaitable[None]]) -> bool:
        """Run `work`, count any `VoronoiError` as an error, and return whether it succeeded."""
        try:
            await work()
        except VoronoiError as error:
            self._stats.add_exception(error)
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
