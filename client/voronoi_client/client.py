"""The client: one signed-in player, with any number of games."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Callable, Generator
from contextlib import aclosing
from typing import Any, Self, Unpack

from voronoi_protocol import Color, Record, Refused, Rules
from voronoi_protocol import messages as wire
from voronoi_protocol.messages import Clock, Lobby, Offer, Player

from . import autoplay
from .dialer import Dialer
from .inbox import Inbox
from .match import Match
from .offers import OpenOffer
from .terms import Terms, build, id_in, new_key, proposal
from .thinking import AnyBot
from .tokens import TokenFile
from .tournaments import Tournaments


class Client:
    """Made by `connect`. It reconnects, catches up and resends by itself until it is closed."""

    def __init__(self, dialer: Dialer, tokens: TokenFile | None) -> None:
        self._inbox, self._tokens = Inbox(dialer), tokens
        self._link = self._inbox.link
        self.tournaments = Tournaments(self._inbox)

    def __await__(self) -> Generator[Any, None, Self]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> Self:
        if not self.player.name:
            await self._sign_in()
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Open offers lapse. Live games go on, and so do their clocks."""
        await self._link.close()

    @property
    def player(self) -> Player:
        return self._inbox.player

    @property
    def token(self) -> str | None:
        """With `player.name`, it signs this player in again, a guest too."""
        return self._link.dialer.hello.token

    @property
    def url(self) -> str:
        """The web page of the server in use."""
        return self._link.dialer.address.page

    @property
    def is_connected(self) -> bool:
        return self._link.socket is not None and self._link.failure is None

    @property
    def reconnects(self) -> int:
        return self._link.reconnects

    @property
    def retries(self) -> Counter[str]:
        """The refusals that were waited out, such as `rate_limited`, by code."""
        return self._link.retries

    @property
    def matches(self) -> list[Match]:
        """Your live games, including those that you were in when you connected."""
        return [match for match in self._inbox.matches.values() if match.color]

    def drop_connection(self) -> None:
        """Cut the link as a network would. The client reconnects; this is for testing that."""
        if socket := self._link.socket:
            socket.transport.abort()

    async def seek(self, rules: Rules, *, house: bool = False, **terms: Unpack[Terms]) -> Match:
        """Wait for anybody who seeks the same. `house` lets a house bot step in."""
        return await self._game_from(await self.offer(rules, house=house, **terms))

    async def challenge(self, name: str, rules: Rules, **terms: Unpack[Terms]) -> Match:
        """Wait for a player to accept, or raise `Refused` with the reason."""
        return await self._game_from(await self.offer(rules, to=name, **terms))

    async def offer(
        self, rules: Rules, *, to: str | None = None, house: bool = False, **terms: Unpack[Terms]
    ) -> OpenOffer:
        """Post a seek, or a challenge `to` somebody, without waiting for a taker."""
        return await self._inbox.post(proposal(rules, to, house, terms))

    async def invite(
        self, rules: Rules, *, clock: Clock | str | None = None, color: Color | None = None
    ) -> OpenOffer:
        """Make a code, `terms.id`, that anybody can `accept`."""
        request = build(wire.Invite, rules=rules, clock=clock, color=color, key=new_key())
        return await self._inbox.post(request)

    async def accept(self, offer: Offer | str) -> Match:
        """Take a challenge, a seek from the lobby, or an invitation's code or link."""
        request = build(wire.Accept, offer=offer.id if isinstance(offer, Offer) else id_in(offer))
        return await self.watch((await self._link.request(request, wire.Accepted)).game)

    async def decline(self, offer: Offer | str) -> None:
        id = offer.id if isinstance(offer, Offer) else offer
        await self._link.request(build(wire.Decline, offer=id), wire.Ok)

    async def watch(self, game: str) -> Match:
        """Follow a game, live or finished, from its first move."""
        return await self._inbox.watch(build(wire.Watch, game=id_in(game)).game)

    async def unwatch(self, match: Match) -> None:
        if self._inbox.matches.pop(match.id, None):
            match._fail(Refused("unwatched", "You have stopped watching this game."))
            await self._link.request(wire.Unwatch(game=match.id), wire.Ok)

    async def challenges(self) -> AsyncIterator[Offer]:
        """Challenges to you, as they come."""
        async with aclosing(self._inbox.news()) as news:
            async for item in news:
                if isinstance(item, Offer) and item.id in self._inbox.challenges:
                    yield item

    async def games(self) -> AsyncIterator[Match]:
        """Your live games and then each new one, however it came about."""
        async with aclosing(self._inbox.news()) as news:
            async for item in news:
                if isinstance(item, Match):
                    yield item

    async def lobby(self) -> Lobby:
        return await self._link.request(wire.GetLobby(), Lobby)

    async def lobby_updates(self) -> AsyncIterator[Lobby]:
        """The lobby now, and again after each change."""
        await self._inbox.follow_lobby()
        async with aclosing(self._inbox.news()) as news:
            async for item in news:
                if isinstance(item, Lobby) and item is self._inbox.lobby:
                    yield item

    async def history(
        self, name: str | None = None, *, before: str | None = None, limit: int = 20
    ) -> wire.History:
        """A page of games, newest first. For the next, pass its `next` as `before`."""
        name = name or self.player.name
        request = build(wire.GetHistory, player=name, before=before, limit=limit)
        return await self._link.request(request, wire.History)

    async def profile(self, name: str | None = None) -> wire.Profile:
        request = build(wire.GetProfile, player=name or self.player.name)
        return await self._link.request(request, wire.Profile)

    async def leaderboard(self, arena: str, *, limit: int = 50) -> list[wire.PlayerRating]:
        request = build(wire.GetLeaderboard, arena=arena, limit=limit)
        return (await self._link.request(request, wire.Leaderboard)).ratings

    async def play(
        self,
        bot: AnyBot,
        rules: Rules,
        *,
        games: int = 1,
        opponent: str | None = None,
        house: bool = False,
        challenges: bool = False,
        concurrency: int = 1,
        on_game: Callable[[Record], object] | None = None,
        **terms: Unpack[Terms],
    ) -> list[Record]:
        """Let a bot play so many games: against `opponent`, or else whoever seeks the same.

        With `challenges`, it also takes those that come while it seeks. Against an opponent it
        alternates colours unless given one. Rated games come in twos, so an odd count is exceeded.
        """
        plan = autoplay.Plan(rules, opponent, house, challenges, terms)
        return await autoplay.play(self, bot, plan, games, concurrency, on_game)

    async def host(
        self,
        bot: AnyBot,
        *,
        games: int | None = None,
        accept: Callable[[Offer], bool] | None = None,
        on_game: Callable[[Record], object] | None = None,
        keep_going: bool = False,
    ) -> None:
        """Wait in the lobby: accept challenges, and let a bot play every game that you are in.

        It returns after `games`, or never. With `keep_going`, a bot's exception is logged and
        costs that one game; otherwise it is raised.
        """
        await autoplay.host(self, bot, games, accept, on_game, keep_going)

    async def _sign_in(self) -> None:
        try:
            await self._link.open()
        except Refused:
            if self._tokens:
                self._tokens.discard_if_new()
            raise
        try:
            if self._tokens and self.token:
                self._tokens.save(self.token, replace=False)
            await asyncio.gather(*self._inbox.catching_up)
        except BaseException:
            await self.close()
            raise

    async def _game_from(self, offer: OpenOffer) -> Match:
        try:
            return await offer.wait()
        except asyncio.CancelledError:
            self._link.spawn(offer._call_off())
            raise
