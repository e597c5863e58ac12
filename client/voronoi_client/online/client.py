"""The client: one signed-in player, with any number of games."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Callable, Generator, Sequence
from typing import Any, Self, Unpack

from voronoi_protocol import Record, Refused, Rules
from voronoi_protocol import messages as wire
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.messages import Lobby, Offer, Player
from voronoi_protocol.names import name_key

from . import autoplay
from .client_state import ClientState
from .dialer import Dialer
from .match import Match
from .matchmaking import Matchmaking
from .terms import OfferOptions, arena_names, build
from .thinking import AnyBot
from .tokens import TokenFile, environment_token
from .tournaments import Tournaments


class Client(Matchmaking):
    """Made by `connect`. It reconnects, catches up and resends by itself until it is closed."""

    def __init__(self, dialer: Dialer, tokens: TokenFile | None) -> None:
        super().__init__(ClientState(dialer))
        self._tokens = tokens
        self.tournaments = Tournaments(self._state)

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
        await self._connection.close()

    @property
    def player(self) -> Player:
        return self._state.player

    @property
    def was_online_already(self) -> bool:
        """Whether this player had another connection when this client first connected."""
        return self._state.was_online_already

    @property
    def token(self) -> str | None:
        """With `player.name`, it signs this player in again, a guest too."""
        return self._connection.dialer.hello.token

    @property
    def url(self) -> str:
        """The web page of the server in use."""
        return self._connection.dialer.address.page

    @property
    def features(self) -> list[str]:
        """What the server has that the first release lacks."""
        return self._state.features

    @property
    def is_connected(self) -> bool:
        return self._connection.socket is not None and self._connection.failure is None

    @property
    def reconnects(self) -> int:
        return self._connection.reconnects

    @property
    def retries(self) -> Counter[str]:
        """The refusals that were waited out, such as `rate_limited`, by code."""
        return self._connection.retries

    @property
    def matches(self) -> list[Match]:
        """Your live games, including those that you were in when you connected."""
        return self._state.own_matches

    async def caught_up(self) -> None:
        """Wait until `matches` are as the server had them at the latest reconnection."""
        await asyncio.shield(asyncio.gather(*self._state.catching_up))

    def drop_connection(self) -> None:
        """Cut the link as a network would. The client reconnects; this is for testing that."""
        if socket := self._connection.socket:
            socket.transport.abort()

    async def unwatch(self, match: Match) -> None:
        if self._state.matches.pop(match.id, None):
            match._fail(Refused("unwatched", "You have stopped watching this game."))
            await self._connection.request(wire.Unwatch(game=match.id), wire.Ok)

    async def lobby(self) -> Lobby:
        return await self._connection.request(wire.GetLobby(), Lobby)

    async def lobby_updates(self) -> AsyncIterator[Lobby]:
        """The lobby now, and again after each change."""
        await self._state.follow_lobby()
        async for lobby in self._state.updates(Lobby):
            if lobby is self._state.lobby:
                yield lobby

    async def history(
        self, name: str | None = None, *, before: str | None = None, limit: int = 20
    ) -> wire.History:
        """A page of games, newest first. For the next, pass its `next` as `before`."""
        name = name or self.player.name
        request = build(wire.GetHistory, player=name, before=before, limit=limit)
        return await self._connection.request(request, wire.History)

    async def profile(self, name: str | None = None) -> wire.Profile:
        request = build(wire.GetProfile, player=name or self.player.name)
        return await self._connection.request(request, wire.Profile)

    async def leaderboard(self, arena: str, *, limit: int = 50) -> list[wire.PlayerRating]:
        request = build(wire.GetLeaderboard, arena=arena, limit=limit)
        self._connection.dialer.check_offered({arena} & ARENAS.keys(), self.arenas)
        return (await self._connection.request(request, wire.Leaderboard)).ratings

    async def notifications(self) -> AsyncIterator[wire.Rated | wire.TournamentEnded]:
        """From now on, each rated pair of yours as it is counted, and each tournament's end."""
        async for event in self._state.updates(wire.Message):
            if isinstance(event, wire.Rated | wire.TournamentEnded):
                yield event

    async def claim_name(self, name: str, *, token: str | None = None) -> Player:
        """Turn this guest into a named player, who keeps its games, invitations and tournaments.

        Unless you give the `token`, one is made and saved, as by `connect`.
        """
        dialer = self._connection.dialer
        if not self.player.guest and name_key(name) == name_key(self.player.name):
            return self.player
        if not self.player.guest or dialer.hello.read_only:
            raise Refused("invalid", "Only a guest can claim a name.")
        if "claim_name" not in self.features:
            raise Refused("unsupported", f"The server at {self.url} is too old for this.")
        tokens = None
        if not (token := token or environment_token()):
            tokens = TokenFile(dialer.addresses, name)
            token = tokens.read_or_make()
        try:
            await dialer.claim_name(name, token)
        except Refused:
            if tokens and tokens.is_new:
                tokens.discard()
            raise
        if tokens:
            tokens.save(token, replace=False)
        self._tokens = tokens
        while self.player.guest:
            self.drop_connection()
            await self._connection.request(wire.Ping(), wire.Pong)
        await self.caught_up()
        return self.player

    async def export_account(self) -> dict[str, Any]:
        """All that the server has on you, as JSON data: ratings, game records and the rest."""
        data: dict[str, Any] = {}
        after = None
        while after or not data:
            page = await self._connection.request(wire.ExportAccount(after=after), wire.AccountData)
            after = page.next
            for field, value in page.model_dump(exclude={"id", "type", "next"}).items():
                if isinstance(value, list):
                    data.setdefault(field, []).extend(value)
                else:
                    data[field] = value
        return data

    async def delete_account(self) -> None:
        """For good: your live games are resigned, and your name leaves all games and tables."""
        try:
            await self._connection.request(wire.DeleteAccount(name=self.player.name), wire.Ok)
        except Refused as refusal:
            if refusal.code != "account_deleted":  # which is how a lost reply shows
                raise
        await self.close()
        if self._tokens:
            self._tokens.discard()

    async def play(
        self,
        bot: AnyBot,
        rules: Rules,
        *,
        games: int = 1,
        opponent: str | None = None,
        house: bool = False,
        challenges: bool | Callable[[Offer], bool] = False,
        concurrency: int = 1,
        on_game: Callable[[Record], object] | None = None,
        **terms: Unpack[OfferOptions],
    ) -> list[Record]:
        """Let a bot play so many games: against `opponent`, or else whoever seeks the same.

        With `challenges`, it also takes those that come while it seeks: all that a function picks,
        or else all but rated ones unless `rated`. It declines the rest. Against an opponent it
        alternates colours unless given one. Rated games come in twos, so an odd count is exceeded.
        """
        wanted = autoplay.Wanted(rules, opponent, house, challenges, terms)
        return await autoplay.play(self, bot, wanted, games, concurrency, on_game)

    async def host(
        self,
        bot: AnyBot,
        *,
        games: int | None = None,
        accept: Callable[[Offer], bool] | None = None,
        on_game: Callable[[Record], object] | None = None,
        keep_going: bool = False,
        arenas: Sequence[str] | str = (),
    ) -> None:
        """Wait in the lobby: accept challenges, and let a bot play every game that you are in.

        It returns after `games`, or never. With `keep_going`, a bot's exception is logged and
        costs that one game; otherwise it is raised. It plays the circle and the line, and any
        `arenas` that you opt in to, here or earlier.
        """
        await self.opt_in(*arena_names(arenas))
        await autoplay.host(self, bot, games, accept, on_game, keep_going)

    async def _sign_in(self) -> None:
        try:
            await self._connection.open()
        except Refused as refusal:
            tokens = self._tokens
            if tokens and tokens.is_new:
                tokens.discard()
            elif tokens and refusal.code == "account_deleted" and (kept := tokens.set_aside()):
                where = f"Its token is now in {kept}, in case the operator restores it."
                raise Refused(refusal.code, f"{refusal} {where}") from None
            raise
        try:
            if self._tokens and self.token:
                self._tokens.save(self.token, replace=False)
            await asyncio.gather(*self._state.catching_up)
        except BaseException:
            await self.close()
            raise
