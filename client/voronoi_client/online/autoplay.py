"""Letting a bot play one game after another: the work of `Client.play` and `Client.host`."""

import asyncio
import logging
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, nullcontext, suppress
from time import monotonic
from typing import NamedTuple

from voronoi_protocol import BLACK, WHITE, Record, Refused, Rules, VoronoiError
from voronoi_protocol.messages import Offer

from .arguments import OfferOptions
from .errors import BadSetting, ConnectionLost
from .first_of import first_of
from .match import Match
from .matchmaking import Matchmaking
from .offers import OpenOffer
from .task_group import task_group
from .thinking import AnyBot

log = logging.getLogger("voronoi_client")

OnGame = Callable[[Record], object] | None
"""A callback for the record of each finished game."""
_RETRY_SECONDS = 0.2  # while a player is in as many games as they allow
_AWAY_SECONDS = 30  # how long an opponent gets to reconnect between games
_AT_LIMIT_CODES = ("too_many_games", "too_many_offers", "busy")
_AWAY_CODES = ("player_offline", "arena_not_played")  # the second until they have opted in again


class Goal(NamedTuple):
    """The games that a bot looks for, as given to `Client.play`."""

    rules: Rules
    games: int
    concurrency: int
    opponent: str | None
    house: bool
    challenges: bool | Callable[[Offer], bool]
    terms: OfferOptions

    def accepts(self, challenge: Offer) -> bool:
        """Return whether to accept a challenge that arrives while the bot seeks a game."""
        if callable(self.challenges):
            return self.challenges(challenge)
        return not challenge.rated or bool(self.terms.get("rated"))


async def play(client: Matchmaking, bot: AnyBot, goal: Goal, on_game: OnGame) -> list[Record]:
    """Find games and let a bot play them, until it has played enough, and return their records."""
    if goal.games < 0 or goal.concurrency < 1:
        raise BadSetting("The number of games is at least 0, and the concurrency at least 1.")
    records: list[Record] = []
    taken: set[str] = set()
    begun = 0

    async def play_in_sequence() -> None:
        """Find and play one game or pair after another, until enough games have begun."""
        nonlocal begun
        while begun < goal.games:
            number, expected = begun, 2 if goal.terms.get("rated") else 1
            begun += expected
            match: Match | None = await _find_game(client, goal, number, taken)
            try:
                while match:
                    records.append(record := await match.play(bot))
                    if on_game:
                        on_game(record)
                    expected -= 1
                    match = await match.next_game()
            except Refused as refusal:
                _raise_unless_game_is_gone(refusal)
                begun -= expected
                continue
            begun -= min(0, expected)  # a rated challenge brings a second game

    async with task_group() as tasks:
        for _ in range(min(goal.concurrency, goal.games)):
            tasks.create_task(play_in_sequence())
    return records


async def _find_game(client: Matchmaking, goal: Goal, number: int, taken: set[str]) -> Match:
    """Post a seek or a challenge and return its game, retrying while a player is busy or away.

    `number` counts the games begun before this one. `taken` holds the ids of the challenges that
    this or a concurrent call has accepted.
    """
    terms, away_deadline = goal.terms.copy(), monotonic() + _AWAY_SECONDS
    is_first = number == 0
    if goal.opponent and not terms.get("color"):
        terms["color"] = BLACK if number % 2 else WHITE
    while True:
        try:
            to = goal.opponent or None
            offer = await client.offer(goal.rules, to=to, house=goal.house, **terms)
            if offer.unrated and is_first:
                log.warning("These pairs will not be rated. %s", offer.unrated)
            is_first = False
            if to or not goal.challenges:
                return await client._wait_or_withdraw(offer)
            if match := await _seek_or_accept(client, offer, goal.accepts, taken):
                return match
        except Refused as refusal:
            # An opponent who has played already is probably reconnecting.
            is_away = refusal.code in _AWAY_CODES and number and monotonic() < away_deadline
            if refusal.code not in _AT_LIMIT_CODES and not is_away:
                raise
            await asyncio.sleep(_RETRY_SECONDS)


async def _seek_or_accept(
    client: Matchmaking, seek: OpenOffer, is_wanted: Callable[[Offer], bool], taken: set[str]
) -> Match | None:
    """Return the game of an open seek, or of a wanted challenge if that arrives first.

    Return None if the seek was cancelled for a challenge that then could not be accepted.
    """

    async def next_challenge() -> Offer:
        """Return the next wanted challenge, and decline the unwanted ones before it."""
        async for offer in client.challenges():
            if not is_wanted(offer):
                with suppress(Refused):
                    await client.decline(offer)
            elif offer.id not in taken:
                return offer
        raise ConnectionLost("The client is closed.")

    try:
        offer: Match | Offer = await first_of(seek.wait(), next_challenge())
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
        await asyncio.sleep(_RETRY_SECONDS)
        return None


def _raise_unless_game_is_gone(refusal: Refused) -> None:
    """Raise a refusal, or only log it if it says that the server no longer has the game."""
    if refusal.code not in ("no_such_game", "game_pruned"):
        raise refusal
    log.warning("%s", refusal)


class MatchRunner:
    """Tasks in which a bot plays each match that it is given, and each pair's second game."""

    def __init__(
        self, tasks: asyncio.TaskGroup, bot: AnyBot, on_game: OnGame, keep_going: bool
    ) -> None:
        self.tasks, self._bot, self._on_game, self._keep_going = tasks, bot, on_game, keep_going
        self.live: set[Match] = set()
        self.finished = 0
        """The number of games that have ended."""
        self._game_ended = asyncio.Event()
        self._recently_finished: deque[str] = deque(maxlen=1000)

    async def wait_until_finished(self, games: int | None) -> None:
        """Wait until `games` games have ended and none is live. With None, wait for ever."""
        while games is None or self.finished < games or self.live:
            self._game_ended.clear()
            await self._game_ended.wait()

    def start(self, match: Match) -> None:
        """Start a task that plays a match, unless the match is in play already or finished.

        A match that had ended is played again if a restore of the database has made it live.
        """
        if match not in self.live and not (match.is_over and match.id in self._recently_finished):
            self.live.add(match)
            self.tasks.create_task(self._play_and_count(match))

    async def _play_and_count(self, match: Match) -> None:
        """Play a match, count it as finished, and start the second game if it opens a pair."""
        try:
            await self._play_and_report(match)
            if second := await match.next_game():
                self.start(second)
        except Refused as refusal:
            _raise_unless_game_is_gone(refusal)
        self.live.discard(match)
        if match.is_over and match.id not in self._recently_finished:
            self.finished += 1
            self._recently_finished.append(match.id)
        self._game_ended.set()

    async def _play_and_report(self, match: Match) -> None:
        """Play a match and call `on_game`. With `keep_going`, a bot's exception is only logged."""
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
    """Let a bot play each of `matches` as it arrives, while the `with` block runs.

    Leaving the block waits for the games that have begun.
    """

    async def listen() -> None:
        """Let the bot start playing each game as it arrives."""
        async for match in matches:
            runner.start(match)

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
    """Accept challenges and let a bot play all the client's games, until `games` have ended."""
    accepted: deque[str] = deque(maxlen=100)
    counting_lock = asyncio.Lock()

    async def answer(offer: Offer) -> None:
        """Accept a challenge and start its game, or decline an unwanted or surplus one."""
        async with nullcontext() if games is None else counting_lock:
            if offer.id in accepted:  # it was repeated after a lost connection
                return
            has_room = games is None or runner.finished + len(runner.live) < games
            if not has_room or (accept and not accept(offer)):
                with suppress(Refused):
                    await client.decline(offer)
            elif match := await _accept_when_free(client, offer):
                accepted.append(offer.id)
                runner.start(match)

    async def answer_challenges() -> None:
        """Start a task to accept or decline each challenge as it arrives."""
        async for offer in client.challenges():
            runner.tasks.create_task(answer(offer))

    async with playing_in_background(client.games(), bot, on_game, keep_going) as runner:
        listener = runner.tasks.create_task(answer_challenges())
        await runner.wait_until_finished(games)
        listener.cancel()


async def _accept_when_free(client: Matchmaking, offer: Offer) -> Match | None:
    """Accept an offer and return its game, retrying while a limit on games or offers is in the way.

    Return None if it is refused for any other reason.
    """
    while True:
        try:
            return await client.accept(offer)
        except Refused as refusal:
            if refusal.code not in _AT_LIMIT_CODES:
                return None
        await asyncio.sleep(_RETRY_SECONDS)
