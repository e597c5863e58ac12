"""Checking everything that a load test played against the server's stored records."""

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
from .timeouts import with_timeout

_CONCURRENCY = 16
_RATING_POLL_SECONDS = 0.1


class Audit:
    """A comparison of acknowledged games with the server's records. Errors go to `stats`.

    `reader` must have watched none of the games, so that all it reads comes from the database.
    """

    def __init__(
        self, reader: Client, plan: Plan, acknowledged: Mapping[str, Acknowledged], stats: Stats
    ) -> None:
        self._reader, self._timeout = reader, plan.timeout
        self._acknowledged, self._stats = acknowledged, stats
        self._listed: set[str] = set()
        self._games_by_seek: defaultdict[str, list[str]] = defaultdict(list)

    async def run(self, pairs: Mapping[str, int]) -> None:
        """Check every game, seek and rating. `pairs` counts each player's finished rated pairs."""
        await _check_all(self._list_games, self._stats.players)
        unplayed = self._listed - self._acknowledged.keys()
        await _check_all(self._check_game, [*self._acknowledged, *unplayed])
        for seek, games in self._games_by_seek.items():
            if len(games) > 1:
                unplayed -= set(games)
                started = " and ".join(sorted(games))
                self._stats.add_error("seek_paired_twice", f"The seek {seek} started {started}.")
        for game in sorted(unplayed):
            self._stats.add_error("stray_game", f"Game {game} is stored, and nobody played it.")
        await _check_all(partial(self._check_rating, pairs), pairs)

    async def _list_games(self, player: str) -> None:
        """Add the id of every game in a player's history to those that the server lists."""
        before = None
        while True:
            reading = self._reader.history(player, before=before, limit=100)
            try:
                page = await with_timeout(self._timeout, "check", reading)
            except Refused as refusal:
                return self._stats.add_exception(refusal)
            self._listed.update(game.id for game in page.games)
            if (before := page.next) is None:
                return None

    async def _check_game(self, game: str) -> None:
        """Compare one stored game with what was acknowledged, and note which seeks started it."""
        try:
            stored = await with_timeout(self._timeout, "check", self._read_game(game))
        except Refused as refusal:
            return self._stats.add_error("unreadable_game", f"Game {game}: {refusal}")
        for seek in stored.started.offers if stored else ():
            self._games_by_seek[seek].append(game)
        if acks := self._acknowledged.get(game):
            self._stats.checked += 1
            for fault in acks.discrepancies(game, stored):
                self._stats.add_error(*fault)
        return None

    async def _read_game(self, game: str) -> GameLog | None:
        """Return a game's log from the server, or None if the server does not have it."""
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
        """Check that a player is rated for each finished pair, waiting for a late rating."""
        loop = asyncio.get_running_loop()
        deadline = loop.time() + self._timeout
        while True:
            profile = await with_timeout(self._timeout, "check", self._reader.profile(player))
            rated = sum(rating.pairs for rating in profile.ratings)
            is_lost_already = "lost_rating" in self._stats.errors
            if rated >= pairs[player] or is_lost_already or loop.time() > deadline:
                break
            await asyncio.sleep(_RATING_POLL_SECONDS)
        if rated != pairs[player]:
            self._stats.add_error(
                "lost_rating" if rated < pairs[player] else "doubled_rating",
                f"{player} finished {pairs[player]} rated pairs, and is rated for {rated}.",
            )


async def _check_all(check: Callable[[str], Awaitable[None]], names: Iterable[str]) -> None:
    """Call `check` on every name, a limited number at a time."""
    waiting = iter(names)

    async def check_next() -> None:
        for name in waiting:
            await check(name)

    async with task_group() as tasks:
        for _ in range(_CONCURRENCY):
            tasks.create_task(check_next())
