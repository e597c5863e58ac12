"""Slots: pairs of players who seek a game, play it, and seek again."""

import asyncio
import secrets
from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from random import Random
from time import monotonic

from voronoi_protocol import BLACK, WHITE, Refused, VoronoiError
from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages import Clock

from ..online.task_group import task_group
from .follower import Followed, Follower
from .plan import Workload
from .play import Play
from .sign_in import SignIn
from .stats import Stats
from .timeouts import within

_RETRY_SECONDS = 0.02


class Slots:
    """Any White may be paired with any Black of this process, so seeks race as real ones do."""

    def __init__(self, workload: Workload, sign_in: SignIn, stats: Stats) -> None:
        plan = workload.plan
        rng = Random(None if plan.seed is None else f"{plan.seed} {workload.slots.start}")
        self.play = Play(plan, stats, rng)
        self.pairs: Counter[str] = Counter()
        """How many rated pairs each player has finished."""
        self._workload, self._plan, self._sign_in, self._stats = (workload, plan, sign_in, stats)
        clock = _private_clock(plan.think).model_dump()
        self._terms = {"rules": plan.rules.to_dict(), "clock": clock}
        self._rounds = workload.rounds
        self._stopped = asyncio.Event()

    def stop(self) -> None:
        """Start no more games."""
        self._stopped.set()

    async def run(self) -> None:
        async with task_group() as tasks:
            for slot in self._workload.slots:
                tasks.create_task(self._succeeds(partial(self._run_slot, slot)))
        if self._rounds and not self._stopped.is_set():
            left = self._rounds * self._plan.games_per_seek
            self._stats.fault("unplayed", "Every player had given up before this game.", left)

    async def _run_slot(self, slot: int) -> None:
        """A slot ends at its first failure, so a dead server costs one wait and not one a game."""
        plan, follower_at = self._plan, self._sign_in.follower_at
        if not await self._ramp_up(slot):
            return
        # Every pairing of nodes comes up in turn, starting with those that differ.
        nodes = slot, slot + 1 + slot // len(self._workload.servers)
        white, black = [await follower_at(node, named=plan.rated) for node in nodes]
        self._stats.players += white.link.name, black.link.name
        async with task_group() as tasks:
            signing_in = [
                tasks.create_task(follower_at(slot + index)) for index in range(plan.spectators)
            ]
        spectators = [task.result() for task in signing_in]
        while self._has_work():
            if self._rounds:
                self._rounds -= 1
            if not await self._round(white, black, spectators):
                return

    async def _ramp_up(self, slot: int) -> bool:
        """Wait for this slot's time, and say whether there is still anything to do."""
        start = monotonic() + self._plan.ramp_up * slot / self._workload.slots.stop
        while self._has_work() and (wait := start - monotonic()) > 0:
            await asyncio.sleep(min(wait, 1))
        return self._has_work()

    def _has_work(self) -> bool:
        return self._rounds != 0 and not self._stopped.is_set()

    async def _round(self, white: Follower, black: Follower, spectators: list[Follower]) -> bool:
        began = monotonic()
        games: Sequence[Callable[[], Awaitable[Followed]]]
        if self._plan.rated:
            offers = asyncio.Queue[str]()
            white.seek(self._terms | {"color": WHITE, "rated": True}, offers.put_nowait)
            games = white.paired, partial(_accept, black, offers)
        else:
            white.seek(self._terms | {"color": WHITE})
            black.seek(self._terms | {"color": BLACK})
            games = white.paired, black.paired
        # Neither is cancelled for the other's failure: its opponent may be in another slot.
        sides = (
            partial(self._play_side, white, games[0], began, spectators),
            partial(self._play_side, black, games[1], began, []),
        )
        return all(await asyncio.gather(*map(self._succeeds, sides)))

    async def _play_side(
        self,
        player: Follower,
        paired: Callable[[], Awaitable[Followed]],
        began: float,
        spectators: list[Follower],
    ) -> None:
        timeout = self._plan.timeout
        self.play.maybe_cut(player.link)
        game = await within(timeout, "pairing", paired())
        self._stats.pairing_times.append(monotonic() - began)
        while True:
            await (
                self._show(player, game, spectators)
                if spectators
                else self.play.take_part(player, game)
            )
            leg = game.started["leg"]
            if not leg or not game.ended or game.ended["reason"] == "abort":
                return
            if leg["number"] == 2:
                self.pairs[player.link.name] += 1
                return
            game = await within(timeout, "pairing", player.follow(second_id(game.id)))

    async def _show(self, player: Follower, game: Followed, spectators: list[Follower]) -> None:
        over = asyncio.Event()
        async with task_group() as tasks:
            for spectator in spectators:
                tasks.create_task(
                    self._succeeds(partial(self.play.spectate, spectator, game, over))
                )
            await self.play.take_part(player, game)
            over.set()

    async def _succeeds(self, work: Callable[[], Awaitable[None]]) -> bool:
        try:
            await work()
        except VoronoiError as error:
            self._stats.failure(error)
            return False
        return True


async def _accept(player: Follower, offers: asyncio.Queue[str]) -> Followed:
    """Two rated seeks would wait for their ratings' window to widen, so one side accepts."""
    offer = await offers.get()
    while True:
        try:
            accepted = await player.link.ask({"type": "accept", "offer": offer})
            return await player.follow(accepted["game"])
        except Refused as refusal:
            if refusal.code != "no_such_offer":  # it has yet to reach this node, or to be reposted
                raise
        await asyncio.sleep(_RETRY_SECONDS)


def _private_clock(think: float) -> Clock:
    """One that nobody else seeks, and too long to run out. The seed has no part in it."""
    return Clock(
        initial_ms=3_600_001 + 2 * secrets.randbelow(10_000_000),
        increment_ms=round(think) * 1000 + 1001 + secrets.randbelow(999),
    )
