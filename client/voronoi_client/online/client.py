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
from .arguments import OfferOptions, arena_names, build
from .client_state import ClientState
from .dialer import Dialer
from .match import Match
from .matchmaking import Matchmaking
from .thinking import AnyBot
from .tokens import TokenFile, environment_token
from .tournaments import ClientTournaments


class Client(Matchmaking):
    """One player's connection to a server. Make it with `connect`.

    After a lost connection it reconnects, catches up and resends by itself, and it waits out rate
    limits. Once it is closed, or its `patience` has run out, every request and every wait raises
    `ConnectionLost`. An argument of the wrong form raises `BadSetting`, or `InvalidRules`.

    `tournaments` creates, joins and plays tournaments.
    """

    def __init__(self, dialer: Dialer, tokens: TokenFile | None) -> None:
        super().__init__(ClientState(dialer))
        self._tokens = tokens
        self.tournaments = ClientTournaments(self._state)

    def __await__(self) -> Generator[Any, None, Self]:
        """Sign in, and return the client."""
        return self.__aenter__().__await__()

    async def __aenter__(self) -> Self:
        if not self.player.name:
            await self._sign_in()
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Disconnect, which ends your seeks and challenges. Live games and their clocks go on."""
        await self._connection.close()

    @property
    def player(self) -> Player:
        """The player that you are signed in as."""
        return self._state.player

    @property
    def was_online_already(self) -> bool:
        """Whether this player had another connection when this client first connected."""
        return self._state.was_online_already

    @property
    def token(self) -> str | None:
        """The secret that, with `player.name`, signs this player in again, even a guest."""
        return self._connection.dialer.hello.token

    @property
    def url(self) -> str:
        """The address of the web page of the server in use."""
        return self._connection.dialer.address.page

    @property
    def features(self) -> list[str]:
        """The optional parts of the protocol that the server has, such as `accounts`."""
        return self._state.features

    @property
    def is_connected(self) -> bool:
        """Whether the connection is up at this moment."""
        return self._connection.socket is not None and self._connection.failure is None

    @property
    def reconnects(self) -> int:
        """The number of times that the client has reconnected."""
        return self._connection.reconnects

    @property
    def retries(self) -> Counter[str]:
        """How often each refusal, such as `rate_limited`, was waited out and retried, by code."""
        return self._connection.retries

    @property
    def matches(self) -> list[Match]:
        """Your live games, including those that you were in when you connected."""
        return self._state.own_matches

    async def caught_up(self) -> None:
        """Wait until `matches` has caught up with the server after the latest reconnection."""
        await asyncio.shield(asyncio.gather(*self._state.catching_up))

    def drop_connection(self) -> None:
        """Cut the connection as a network fault would, to test reconnection."""
        if socket := self._connection.socket:
            socket.transport.abort()

    async def unwatch(self, match: Match) -> None:
        """Stop receiving a match's events. Whoever waits on the match gets `Refused`."""
        if self._state.matches.pop(match.id, None):
            match._fail(Refused("unwatched", "You have stopped watching this game."))
            await self._connection.request(wire.Unwatch(game=match.id), wire.Ok)

    async def lobby(self) -> Lobby:
        """Return the lobby: the newest online players, open seeks and live games, and totals."""
        return await self._connection.request(wire.GetLobby(), Lobby)

    async def lobby_updates(self) -> AsyncIterator[Lobby]:
        """Yield the lobby as it is, and again after each change.

        A caller that falls behind gets only the latest lobby.
        """
        await self._state.subscribe_to_lobby()
        async for lobby in self._state.updates(Lobby):
            if lobby is self._state.lobby:
                yield lobby

    async def history(
        self, name: str | None = None, *, before: str | None = None, limit: int = 20
    ) -> wire.History:
        """Return a page of a player's games, newest first. With no `name`, they are yours.

        For the following page, pass this one's `next` as `before`. Raise `Refused` if there is no
        such player.
        """
        name = name or self.player.name
        request = build(wire.GetHistory, player=name, before=before, limit=limit)
        return await self._connection.request(request, wire.History)

    async def profile(self, name: str | None = None) -> wire.Profile:
        """Return a player's profile, with their ratings. With no `name`, it is yours.

        Raise `Refused` if there is no such player.
        """
        request = build(wire.GetProfile, player=name or self.player.name)
        return await self._connection.request(request, wire.Profile)

    async def leaderboard(self, arena: str, *, limit: int = 50) -> list[wire.PlayerRating]:
        """Return the highest ratings in an arena, best first.

        Raise `Refused` if the server does not have that arena.
        """
        request = build(wire.GetLeaderboard, arena=arena, limit=limit)
        self._connection.dialer.check_offered({arena} & ARENAS.keys(), self.arenas)
        return (await self._connection.request(request, wire.Leaderboard)).ratings

    async def notifications(self) -> AsyncIterator[wire.Rated | wire.TournamentEnded]:
        """Yield an event as each rated pair of yours is counted, or a tournament of yours ends.

        Events from before the iteration began, or from while the connection was down, are missed.
        """
        async for event in self._state.updates(wire.Message):
            if isinstance(event, wire.Rated | wire.TournamentEnded):
                yield event

    async def claim_name(self, name: str, *, token: str | None = None) -> Player:
        """Turn this guest into a named player, and return that player.

        The guest's games, invitations and tournaments are kept. With no `token` and no
        `VORONOI_TOKEN`, a token is made and saved in the config folder, as `connect` does. Raise
        `Refused` if the name is taken or not allowed, if you are not a guest, or if the server is
        too old.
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
        """Return all that the server stores about you, such as ratings and games, as JSON data."""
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
        """Delete your account for good, discard its saved token, and close the client.

        Your live games are resigned, and your name is removed from all games and standings.
        """
        try:
            await self._connection.request(wire.DeleteAccount(name=self.player.name), wire.Ok)
        except Refused as refusal:
            if refusal.code != "account_deleted":  # the answer to a resend after a lost reply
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
        """Let a bot play `games` games, `concurrency` at a time, and return their records.

        It challenges `opponent`, alternating colours unless `color` is given. With no opponent it
        seeks, and `house` lets a house bot take the seek. `clock`, `color` and `rated` are as for
        `offer`. Rated games come in pairs, so an odd `games` is then exceeded by one. `on_game` is
        called with each record as its game ends.

        With `challenges`, it also accepts challenges that arrive while it seeks: those for which
        that function returns true or, for True, all that are unrated, and rated ones too with
        `rated`. It declines the rest.

        If the bot raises or moves illegally, its game is resigned and that error is raised. Raise
        `Refused` if the opponent is offline, declines or does not answer.
        """
        goal = autoplay.Goal(rules, games, concurrency, opponent, house, challenges, terms)
        return await autoplay.play(self, bot, goal, on_game)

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
        """Wait in the lobby, accept challenges, and let a bot play every game that you are in.

        Return once `games` games have ended, or with None, never. `accept` chooses which challenges
        to take, and `on_game` is called with each record. The bot plays the circle and the line,
        and any `arenas` that you opt in to, here or earlier.

        If the bot raises or moves illegally, its game is resigned and that error is raised. With
        `keep_going` the error is logged instead.
        """
        await self.opt_in(*arena_names(arenas))
        await autoplay.host(self, bot, games, accept, on_game, keep_going)

    async def _sign_in(self) -> None:
        """Connect for the first time, save the token, and load the player's live games."""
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
