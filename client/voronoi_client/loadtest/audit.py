"""Reading back from the server everything that a load test played."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable, Mapping
from functools import partial

from voronoi_protocol import Refused
from voronoi_protocol.gamelog import GameLog

from ..online.client import Client
from ..online.task_group import task_group
from .acknowledged import Acknowledged
from .plan import Plan
from .stats import Stats
from .timeouts import within

_AT_ONCE = 16
_RATING_POLL_SECONDS = 0.1


class Audit:
    """`reader` has followed none of the games, so all that it learns comes from the store."""

    def __init__(
        self, reader: Client, plan: Plan, acknowledged: Mapping[str, Acknowledged], stats: Stats
    ) -> None:
        self._reader, self._timeout = reader, plan.timeout
        self._acknowledged, self._stats = acknowledged, stats
        self._listed: set[str] = set()
        self._games_by_seek: defaultdict[str, list[str]] = defaultdict(list)

    async def run(self, pairs: Mapping[str, int]) -> None:
        await _each(self._list_games, self._stats.players)
        unplayed = self._listed - self._acknowledged.keys()
        await _each(self._check_game, [*self._acknowledged, *unplayed])
        for seek, games in self._games_by_seek.items():
            if len(games) > 1:
                unplayed -= set(games)
                started = " and ".join(sorted(games))
                self._stats.fault("seek_paired_twice", f"The seek {seek} started {started}.")
        for game in sorted(unplayed):
            self._stats.fault("stray_game", f"Game {game} is stored, and nobody played it.")
        await _each(partial(self._check_rating, pairs), pairs)

    async def _list_games(self, player: str) -> None:
        before = None
        while True:
            reading = self._reader.history(player, before=before, limit=100)
            try:
                page = await within(self._timeout, "check", reading)
            except Refused as refusal:
                return self._stats.failure(refusal)
            self._listed.update(game.id for game in page.games)
            if (before := page.next) is None:
                return None

    async def _check_game(self, game: str) -> None:
        try:
            stored = await within(self._timeout, "check", self._read(game))
        except Refused as refusal:
            return self._stats.fault("unreadable_game", f"Game {game}: {refusal}")
        for seek in stored.started.offers if stored else ():
            self._games_by_seek[seek].append(game)
        if acks := self._acknowledged.get(game):
            self._stats.checked += 1
            for fault in acks.broken_by(game, stored):
                self._stats.fault(*fault)
        return None

    async def _read(self, game: str) -> GameLog | None:
        try:
            match = await self._reader.watch(game)
        except Refused as refusal:
            # A game that has only just been played is too young to be pruned, so it is lost too.
            if refusal.code not in ("no_such_game", "game_pruned"):
                raise
            return None
        await self._reader.unwatch(match)
        return match.log

    async def _check_rating(self, pairs: Mapping[str, int], player: str) -> None:
        """A server rates a pair soon after it ends, so too low a count is waited for."""
        loop = asyncio.get_running_loop()
        deadline = loop.time() + self._timeout
        while True:
            profile = await within(self._timeout, "check", self._reader.profile(player))
            rated = sum(rating.pairs for rating in profile.ratings)
            is_lost_already = "lost_rating" in self._stats.errors
            if rated >= pairs[player] or is_lost_already or loop.time() > deadline:
                break
            await asyncio.sleep(_RATING_POLL_SECONDS)
        if rated != pairs[player]:
            self._stats.fault(
                "lost_rating" if rated < pairs[player] else "doubled_rating",
                f"{player} finished {pairs[player]} rated pairs, and is rated for {rated}.",
            )


async def _each(check: Callable[[str], Awaitable[None]], names: Iterable[str]) -> None:
    waiting = iter(names)

    async def work_through() -> None:
        for name in waiting:
            await check(name)

    async with task_group() as tasks:
        for _ in range(_AT_ONCE):
            tasks.create_task(work_through())
