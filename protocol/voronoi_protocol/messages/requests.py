"""The requests, which a client sends. Each gets exactly one reply, which may be an error."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from ..colors import Color
from .contests import TournamentPlan
from .parts import DEFAULT_CLOCK, Clock, Count, Id, WireRules, forbid_unknown_fields

_Position = Annotated[Any, WithJsonSchema({"type": ["string", "number", "array"]})]


class Request(BaseModel):
    """The base class of what a client sends. The reply repeats its `id`.

    An unknown field is refused, since a misspelt one would change the game unnoticed.
    """

    model_config = ConfigDict(frozen=True, strict=True, extra="forbid", defer_build=True)

    id: Count | None = None


class Hello(Request):
    """Sign in. This must be a connection's first request. Reply: `welcome`.

    With no `name`, the server makes a guest. A free name is claimed, with `token` if one is given,
    and a claimed name needs its `token`. `bot` marks the player as a program. `max_games` limits
    how many games the player is in at once.

    With `read_only` and no name, no account is made, and the connection can only read and watch.
    With `guest` and its `guest_token`, the name that is claimed takes over that guest's games.
    """

    type: Literal["hello"] = "hello"
    name: str | None = Field(default=None, max_length=200)
    token: str | None = Field(default=None, max_length=200, repr=False)
    bot: bool = False
    max_games: Annotated[Count, Field(ge=1)] | None = None
    read_only: bool | None = None
    guest: str | None = Field(default=None, max_length=200)
    guest_token: str | None = Field(default=None, max_length=200, repr=False)


class OptIn(Request):
    """Enable arenas beyond the circle and the line on this connection. Reply: `opted_in`.

    You can be put in games in the arenas of `play`. Those of `see` are only shown to you. Each
    request adds to the earlier ones.
    """

    type: Literal["opt_in"] = "opt_in"
    play: list[Id] = Field(default=[], max_length=20)
    see: list[Id] = Field(default=[], max_length=20)


class Ping(Request):
    """Send a heartbeat, from a client that cannot send WebSocket pings. Reply: `pong`."""

    type: Literal["ping"] = "ping"


class GetLobby(Request):
    """Get the online players, open seeks and live games. Reply: `lobby`.

    `subscribe` turns `lobby_update` events on or off, and null leaves them as they are.
    """

    type: Literal["get_lobby"] = "get_lobby"
    subscribe: bool | None = None


class OfferRequest(Request):
    """The terms that every offer has. `color` is the side that you want, or null for either."""

    rules: WireRules
    clock: Annotated[Clock, forbid_unknown_fields(Clock)] = DEFAULT_CLOCK
    color: Color | None = None


class Proposal(OfferRequest):
    """The fields that seeks and challenges share."""

    rated: bool = False
    key: Id | None = None
    resend: bool = False


class Seek(Proposal):
    """Offer to play anybody who seeks the same rules and clock. Reply: `offered`.

    With `house`, a house bot accepts after a few seconds if nobody else has. To repeat a seek
    safely after a lost connection, give it a `key` that you never use for another, and set `resend`
    the second time.
    """

    type: Literal["seek"] = "seek"
    house: bool = False


class Challenge(Proposal):
    """Offer a game to the player `to`. Reply: `offered`. `key` and `resend` are as for `seek`."""

    type: Literal["challenge"] = "challenge"
    to: str = Field(max_length=200)


class Invite(OfferRequest):
    """Create an invitation, whose code anybody can `accept`. Reply: `offered`.

    The invitation outlives the connection. Its code is derived from `key`, so make that random.
    Repeating the request with the same key gives the same invitation.
    """

    type: Literal["invite"] = "invite"
    key: Id | None = None


class Rematch(Request):
    """Offer or accept a rematch of `game`: the same terms, colours swapped. Reply: `offered`."""

    type: Literal["rematch"] = "rematch"
    game: Id


class Accept(Request):
    """Accept a seek, a challenge or an invitation by its id. Reply: `accepted`."""

    type: Literal["accept"] = "accept"
    offer: Id


class Decline(Request):
    """Decline a challenge that was made to you. Reply: `ok`."""

    type: Literal["decline"] = "decline"
    offer: Id


class Cancel(Request):
    """Withdraw an offer of yours. Reply: `ok`, or the error `offer_taken`."""

    type: Literal["cancel"] = "cancel"
    offer: Id


class Move(Request):
    """Play the batch `points`. `ply` is the number of moves before this one. Reply: `ok`."""

    type: Literal["move"] = "move"
    game: Id
    ply: Count
    points: list[_Position] = Field(max_length=1000)


class Resign(Request):
    """Resign a game, which your opponent then wins. Reply: `ok`."""

    type: Literal["resign"] = "resign"
    game: Id


class Abort(Request):
    """Cancel a game, with no winner, before both sides have moved. Reply: `ok`."""

    type: Literal["abort"] = "abort"
    game: Id


class Claim(Request):
    """Win a game by forfeit, from a person whose `absence` has lasted long enough. Reply: `ok`."""

    type: Literal["claim"] = "claim"
    game: Id


class Watch(Request):
    """Subscribe to a game's events, starting with the event numbered `since`. Reply: `ok`."""

    type: Literal["watch"] = "watch"
    game: Id
    since: Count = 0


class Unwatch(Request):
    """Unsubscribe from a game's events. Reply: `ok`."""

    type: Literal["unwatch"] = "unwatch"
    game: Id


class GetHistory(Request):
    """Get a page of a player's games. `before` is the previous page's `next`. Reply: `history`."""

    type: Literal["get_history"] = "get_history"
    player: str = Field(max_length=200)
    before: Id | None = None
    limit: int = Field(default=20, ge=1, le=100)


class GetProfile(Request):
    """Get a player's profile and ratings. Reply: `profile`."""

    type: Literal["get_profile"] = "get_profile"
    player: str = Field(max_length=200)


class GetLeaderboard(Request):
    """Get the `limit` highest ratings in an arena. Reply: `leaderboard`."""

    type: Literal["get_leaderboard"] = "get_leaderboard"
    arena: Id
    limit: int = Field(default=50, ge=1, le=200)


class CreateTournament(Request):
    """Create a tournament, with you as its organiser. Reply: a brief `tournament`.

    Repeating the request with the same `key` does not create a second one.
    """

    type: Literal["create_tournament"] = "create_tournament"
    plan: Annotated[TournamentPlan, forbid_unknown_fields(TournamentPlan)]
    key: Id | None = None


class ChangeTournament(Request):
    """Join a tournament or withdraw; as its organiser, start it, cancel it or remove `player`.

    Reply: a brief `tournament`. An entrant's games begin by themselves, with `started` events.
    """

    type: Literal["change_tournament"] = "change_tournament"
    tournament: Id
    action: Literal["join", "withdraw", "start", "cancel", "remove"]
    player: str | None = Field(default=None, max_length=200)


class GetTournament(Request):
    """Get a tournament's standings, or with `brief` only its summary. Reply: `tournament`."""

    type: Literal["get_tournament"] = "get_tournament"
    tournament: Id
    brief: bool = False


class GetTournamentGames(Request):
    """Get a page of a tournament's games. `after` is the previous page's `next`. Reply: `games`."""

    type: Literal["get_tournament_games"] = "get_tournament_games"
    tournament: Id
    after: Id | None = None


class GetTournaments(Request):
    """Get a page of tournaments. `after` is the previous page's `next`. Reply: `tournaments`."""

    type: Literal["get_tournaments"] = "get_tournaments"
    after: Id | None = None


class ExportAccount(Request):
    """Get a page of all the data that the server holds about you. Reply: `account_data`.

    `after` is the previous page's `next`.
    """

    type: Literal["export_account"] = "export_account"
    after: Id | None = None


class DeleteAccount(Request):
    """Delete your account permanently. `name` is your own, as a confirmation. Reply: `ok`."""

    type: Literal["delete_account"] = "delete_account"
    name: str = Field(max_length=200)


READ_ONLY_REQUESTS = (
    Hello,
    OptIn,
    Ping,
    GetLobby,
    Watch,
    Unwatch,
    GetHistory,
    GetProfile,
    GetLeaderboard,
    GetTournament,
    GetTournamentGames,
    GetTournaments,
)
"""The requests that a read-only connection may send."""
