"""Checking everything that a load test played against the server's stored records."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable, Mapping
from dataclasses import dataclass, field
from time import monotonic

from voronoi_protocol import Refused, VoronoiError
from voronoi_protocol.gamelog import GameLog

from ..online.client import Client
from ..online.task_group import task_group
from .acknowledged import Acknowledged
from .plan import Plan
from .stats import Stats
from .timeouts import with_timeout

_CONCURRENCY = 16
_RATING_POLL_SECONDS = 0.1


@dataclass
class Audit:
    """A comparison of acknowledged games with the server's records. Errors go to `stats`.

    `reader` must have watched none of the games, so that all it reads comes from the database.
    `pairs` counts each player's finished rated pairs.
    """

    reader: Client
    plan: Plan
    stats: Stats
    acknowledged: Mapping[str, Acknowledged]
    pairs: Mapping[str, int]
    _listed: set[str] = field(default_factory=set)
    _games_by_seek: dict[str, list[str]] = field(default_factory=dict)

    async def run(self) -> None:
        """Check the server's stored games and ratings against what the load test's players saw.

        Each difference counts as an error, as does each game not compared within the time limit.
        """
        try:
            await with_timeout(self.plan.time_limit, "check", self._check_everything())
        except VoronoiError as error:
            self.stats.add_exception(error)
        missed = len(self.acknowledged) - self.stats.checked
        self.stats.add_error("unchecked", "A game could not be compared with its record.", missed)

    async def _check_everything(self) -> None:
        """Count an error for each game or rating that the server stored wrongly in the load test.

        That includes a seek that started two games, and a stored game that nobody played.
        """
        await _check_all(self._list_games, self.stats.players)
        unplayed = self._listed - self.acknowledged.keys()
        await _check_all(self._check_game, [*self.acknowledged, *unplayed])
        for seek, games in self._games_by_seek.items():
            if len(games) > 1:
                unplayed -= set(games)
                started = " and ".join(sorted(games))
                self.stats.add_error("seek_paired_twice", f"The seek {seek} started {started}.")
        for game in sorted(unplayed):
            self.stats.add_error("stray_game", f"Game {game} is stored, and nobody played it.")
        await _check_all(self._check_rating, self.pairs)

    async def _list_games(self, player: str) -> None:
        """Fetch a player's whole history from the server, and collect its game ids for checking."""
        before = None
        while True:
            reading = self.reader.history(player, before=before, limit=100)
            try:
                page = await with_timeout(self.plan.timeout, "check", reading)
            except Refused as refusal:
                return self.stats.add_exception(refusal)
            self._listed.update(game.id for game in page.games)
            if (before := page.next) is None:
                return None

    async def _check_game(self, game: str) -> None:
        """Count an error for each way a stored game differs from what the server acknowledged.

        Also record which seeks started the game, to detect a seek that started two.
        """
        try:
            stored = await with_timeout(self.plan.timeout, "check", self._read_game(game))
        except Refused as refusal:
            return self.stats.add_error("unreadable_game", f"Game {game}: {refusal}")
        for seek in stored.started.offers if stored else ():
            self._games_by_seek.setdefault(seek, []).append(game)
        if acks := self.acknowledged.get(game):
            self.stats.checked += 1
            for fault in acks.discrepancies(game, stored):
                self.stats.add_error(*fault)
        return None

    async def _read_game(self, game: str) -> GameLog | None:
        """Return a game's log from the server, or None if the server does not have it."""
        try:
            match = await self.reader.watch(game)
        except Refused as refusal:
            # A game that has only just been played is too young to be pruned, so it is lost too.
            if refusal.code not in ("no_such_game", "game_pruned"):
                raise
            return None
        await self.reader.unwatch(match)
        return match.log

    async def _check_rating(self, player: str) -> None:
        """Count an error unless a player's ratings cover exactly the rated pairs they finished.

        A rating that is late is polled for until the load test's timeout.
        """
        finished, deadline = self.pairs[player], monotonic() + self.plan.timeout
        while True:
            profile = await with_timeout(self.plan.timeout, "check", self.reader.profile(player))
            rated = sum(rating.pairs for rating in profile.ratings)
            is_lost_already = "lost_rating" in self.stats.errors
            if rated >= finished or is_lost_already or monotonic() > deadline:
                break
            await asyncio.sleep(_RATING_POLL_SECONDS)
        if rated != finished:
            self.stats.add_error(
                "lost_rating" if rated < finished else "doubled_rating",
                f"{player} finished {finished} rated pairs, and is rated for {rated}.",
            )


async def _check_all(check: Callable[[str], Awaitable[None]], names: Iterable[str]) -> None:
    """Call `check` on every name, a limited number at a time."""
    waiting = iter(names)

    async def check_next() -> None:
        """Take names from the shared iterator and check each, until none is left."""
        for name in waiting:
            await check(name)

    async with task_group() as tasks:
        for _ in range(_CONCURRENCY):
            tasks.create_task(check_next())
