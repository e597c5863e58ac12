"""Letting a bot play game after game: by seeking them, or by waiting for them."""

import asyncio
import logging
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, nullcontext, suppress
from time import monotonic
from typing import NamedTuple

from voronoi_protocol import BLACK, WHITE, Record, Refused, Rules, VoronoiError
from voronoi_protocol.messages import Offer

from .errors import BadSetting, ConnectionLost
from .first_of import first_of
from .match import Match
from .matchmaking import Matchmaking
from .offers import OpenOffer
from .task_group import task_group
from .terms import OfferOptions
from .thinking import AnyBot

log = logging.getLogger("voronoi_client")

OnGame = Callable[[Record], object] | None
_ROOM_SECONDS = 0.2  # between tries, while somebody is in as many games as they allow
_AWAY_SECONDS = 30
_NO_ROOM = ("too_many_games", "too_many_offers", "busy")
_AWAY = ("player_offline", "arena_not_played")  # the second for a moment, until they opt in again


class Wanted(NamedTuple):
    """The games to look for."""

    rules: Rules
    opponent: str | None
    house: bool
    challenges: bool | Callable[[Offer], bool]
    terms: OfferOptions

    def accepts(self, challenge: Offer) -> bool:
        if callable(self.challenges):
            return self.challenges(challenge)
        return not challenge.rated or bool(self.terms.get("rated"))


async def play(
    client: Matchmaking, bot: AnyBot, wanted: Wanted, games: int, concurrency: int, on_game: OnGame
) -> list[Record]:
    if games < 0 or concurrency < 1:
        raise BadSetting("The number of games is at least 0, and the concurrency at least 1.")
    records: list[Record] = []
    taken: set[str] = set()
    begun = 0

    async def take_turns() -> None:
        nonlocal begun
        while begun < games:
            number, expected = begun, 2 if wanted.terms.get("rated") else 1
            begun += expected
            match: Match | None = await _find_game(client, wanted, number, taken)
            try:
                while match:
                    records.append(record := await match.play(bot))
                    if on_game:
                        on_game(record)
                    expected -= 1
                    match = await match.next_game()
            except Refused as refusal:
                _pass_over_if_gone(refusal)
                begun -= expected
                continue
            begun -= min(0, expected)  # a rated challenge brings a second game

    async with task_group() as tasks:
        for _ in range(min(concurrency, games)):
            tasks.create_task(take_turns())
    return records


async def _find_game(client: Matchmaking, wanted: Wanted, number: int, taken: set[str]) -> Match:
    terms, patient_until = wanted.terms.copy(), monotonic() + _AWAY_SECONDS
    is_first = number == 0
    if wanted.opponent and not terms.get("color"):
        terms["color"] = BLACK if number % 2 else WHITE
    while True:
        try:
            to = wanted.opponent or None
            offer = await client.offer(wanted.rules, to=to, house=wanted.house and not to, **terms)
            if offer.unrated and is_first:
                log.warning("These pairs will not be rated. %s", offer.unrated)
            is_first = False
            if to or not wanted.challenges:
                return await client._game_from(offer)
            if match := await _seek_or_accept(client, offer, wanted.accepts, taken):
                return match
        except Refused as refusal:
            # An opponent who has played already is probably reconnecting.
            is_away = refusal.code in _AWAY and number and monotonic() < patient_until
            if refusal.code not in _NO_ROOM and not is_away:
                raise
            await asyncio.sleep(_ROOM_SECONDS)


async def _seek_or_accept(
    client: Matchmaking, seek: OpenOffer, is_wanted: Callable[[Offer], bool], taken: set[str]
) -> Match | None:
    async def challenged() -> Offer:
        async for offer in client.challenges():
            if not is_wanted(offer):
                with suppress(Refused):
                    await client.decline(offer)
            elif offer.id not in taken:
                return offer
        raise ConnectionLost("The client is closed.")

    try:
        offer: Match | Offer = await first_of(seek.wait(), challenged())
    except asyncio.CancelledError:
        client._connection.spawn(seek._withdraw())
        raise
    if isinstance(offer, Match):
        return offer
    if (match := await seek.cancel()) or offer.id in taken:
        return match
    taken.add(offer.id)
    try:
        return await client.accept(offer)
    except Refused:
        taken.discard(offer.id)
        await asyncio.sleep(_ROOM_SECONDS)
        return None


def _pass_over_if_gone(refusal: Refused) -> None:
    """A game that a restore or pruning has taken from the server need not stop the others."""
    if refusal.code not in ("no_such_game", "game_pruned"):
        raise refusal
    log.warning("%s", refusal)


class MatchRunner:
    def __init__(
        self, tasks: asyncio.TaskGroup, bot: AnyBot, on_game: OnGame, keep_going: bool
    ) -> None:
        self.tasks, self._bot, self._on_game, self._keep_going = tasks, bot, on_game, keep_going
        self.live: set[Match] = set()
        self.finished = 0
        self._game_ended = asyncio.Event()
        self._recent: deque[str] = deque(maxlen=1000)

    async def wait_for(self, games: int | None) -> None:
        while games is None or self.finished < games or self.live:
            self._game_ended.clear()
            await self._game_ended.wait()

    def begin(self, match: Match) -> None:
        """One that was over is live again if the server's database has gone back."""
        if match not in self.live and not (match.is_over and match.id in self._recent):
            self.live.add(match)
            self.tasks.create_task(self._play_out(match))

    async def _play_out(self, match: Match) -> None:
        try:
            await self._play(match)
            if second := await match.next_game():
                self.begin(second)
        except Refused as refusal:
            _pass_over_if_gone(refusal)
        self.live.discard(match)
        if match.is_over and match.id not in self._recent:
            self.finished += 1
            self._recent.append(match.id)
        self._game_ended.set()

    async def _play(self, match: Match) -> None:
        try:
            await match.play(self._bot)
        except Exception as error:
            if not self._keep_going or not match.is_over:
                raise
            is_explained = isinstance(error, VoronoiError) and not getattr(error, "in_bot", False)
            log.error("The bot resigned game %s: %s", match.id, error, exc_info=not is_explained)
        if self._on_game:
            self._on_game(match.record())


@asynccontextmanager
async def playing_in_background(
    matches: AsyncIterator[Match], bot: AnyBot, on_game: OnGame, keep_going: bool = False
) -> AsyncIterator[MatchRunner]:
    async def listen() -> None:
        async for match in matches:
            runner.begin(match)

    async with task_group() as tasks:
        runner = MatchRunner(tasks, bot, on_game, keep_going)
        listener = tasks.create_task(listen())
        yield runner
        listener.cancel()


async def host(
    client: Matchmaking,
    bot: AnyBot,
    games: int | None,
    accept: Callable[[Offer], bool] | None,
    on_game: OnGame,
    keep_going: bool,
) -> None:
    accepted: deque[str] = deque(maxlen=100)
    counting = asyncio.Lock()

    async def answer(offer: Offer) -> None:
        async with nullcontext() if games is None else counting:
            if offer.id in accepted:  # it was repeated after a lost connection
                return
            has_room = games is None or runner.finished + len(runner.live) < games
            if not has_room or (accept and not accept(offer)):
                with suppress(Refused):
                    await client.decline(offer)
            elif match := await _accept_when_free(client, offer):
                accepted.append(offer.id)
                runner.begin(match)

    async def take_challenges() -> None:
        async for offer in client.challenges():
            runner.tasks.create_task(answer(offer))

    async with playing_in_background(client.games(), bot, on_game, keep_going) as runner:
        listener = runner.tasks.create_task(take_challenges())
        await runner.wait_for(games)
        listener.cancel()


async def _accept_when_free(client: Matchmaking, offer: Offer) -> Match | None:
    while True:
        try:
            return await client.accept(offer)
        except Refused as refusal:
            if refusal.code not in _NO_ROOM:
                return None
        await asyncio.sleep(_ROOM_SECONDS)
