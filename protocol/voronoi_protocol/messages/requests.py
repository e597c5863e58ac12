"""What a client sends. Each request gets exactly one reply, or an error."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from ..colors import Color
from .contests import TournamentPlan
from .parts import DEFAULT_CLOCK, Clock, Count, Id, WireRules, exactly

_Position = Annotated[Any, WithJsonSchema({"type": ["string", "number", "array"]})]


class Request(BaseModel):
    """An unknown field is refused, since a misspelt one would change the game unnoticed."""

    model_config = ConfigDict(frozen=True, strict=True, extra="forbid", defer_build=True)

    id: Count | None = None


class Hello(Request):
    """Sign in; this comes first. Reply: `welcome`.

    With no `name`, a guest is made. A free name is claimed, with `token` if there is one.
    `max_games` caps how many games the player is in at once. With `read_only` and no name, no
    account is made, and the connection can only ask and watch. With a `guest` and its
    `guest_token`, the name that is claimed takes over that guest's games.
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
    """Ask for arenas beyond the circle and the line, for this connection. Reply: `opted_in`.

    You can be put in games of those in `play`. Those in `see` are only shown to you. Each request
    adds to those before it.
    """

    type: Literal["opt_in"] = "opt_in"
    play: list[Id] = Field(default=[], max_length=20)
    see: list[Id] = Field(default=[], max_length=20)


class Ping(Request):
    """A heartbeat for clients that cannot send WebSocket pings. Reply: `pong`."""

    type: Literal["ping"] = "ping"


class GetLobby(Request):
    """Reply: `lobby`. `subscribe` turns `lobby_update` events on or off; null leaves them."""

    type: Literal["get_lobby"] = "get_lobby"
    subscribe: bool | None = None


class OfferRequest(Request):
    rules: WireRules
    clock: Annotated[Clock, exactly(Clock)] = DEFAULT_CLOCK
    color: Color | None = None


class Proposal(OfferRequest):
    rated: bool = False
    key: Id | None = None
    resend: bool = False


class Seek(Proposal):
    """Play anybody who seeks the same rules and clock. Reply: `offered`.

    `house` lets a house bot step in after a few seconds. To repeat a seek safely after a lost
    connection, give it a `key` that you never use for another, and set `resend` the second time.
    """

    type: Literal["seek"] = "seek"
    house: bool = False


class Challenge(Proposal):
    """Offer a game to one player. Reply: `offered`. `key` and `resend` are as for `seek`."""

    type: Literal["challenge"] = "challenge"
    to: str = Field(max_length=200)


class Invite(OfferRequest):
    """Make a code that anybody can `accept`. It outlives the connection. Reply: `offered`.

    The code follows from `key`, so make that random. A repeat gives the same invitation.
    """

    type: Literal["invite"] = "invite"
    key: Id | None = None


class Rematch(Request):
    """Offer, or accept, the same game with colours swapped. Reply: `offered`."""

    type: Literal["rematch"] = "rematch"
    game: Id


class Accept(Request):
    """Take a seek, a challenge or an invitation. Reply: `accepted`."""

    type: Literal["accept"] = "accept"
    offer: Id


class Decline(Request):
    """Turn down a challenge to you. Reply: `ok`."""

    type: Literal["decline"] = "decline"
    offer: Id


class Cancel(Request):
    """Withdraw an offer of yours. Reply: `ok`, or the error `offer_taken`."""

    type: Literal["cancel"] = "cancel"
    offer: Id


class Move(Request):
    """Place a batch. `ply` is how many batches are on the board before it. Reply: `ok`."""

    type: Literal["move"] = "move"
    game: Id
    ply: Count
    points: list[_Position] = Field(max_length=1000)


class Resign(Request):
    """Give up a game. Reply: `ok`."""

    type: Literal["resign"] = "resign"
    game: Id


class Abort(Request):
    """Call a game off before both sides have moved. Reply: `ok`."""

    type: Literal["abort"] = "abort"
    game: Id


class Claim(Request):
    """Win a game by forfeit, from a person whose `absence` has lasted long enough. Reply: `ok`."""

    type: Literal["claim"] = "claim"
    game: Id


class Watch(Request):
    """Get a game's events from number `since` on, and then each new one. Reply: `ok`."""

    type: Literal["watch"] = "watch"
    game: Id
    since: Count = 0


class Unwatch(Request):
    """Stop a game's events. Reply: `ok`."""

    type: Literal["unwatch"] = "unwatch"
    game: Id


class GetHistory(Request):
    """A player's games, newest first. `before` is the last page's `next`. Reply: `history`."""

    type: Literal["get_history"] = "get_history"
    player: str = Field(max_length=200)
    before: Id | None = None
    limit: int = Field(default=20, ge=1, le=100)


class GetProfile(Request):
    """Reply: `profile`."""

    type: Literal["get_profile"] = "get_profile"
    player: str = Field(max_length=200)


class GetLeaderboard(Request):
    """Reply: `leaderboard`."""

    type: Literal["get_leaderboard"] = "get_leaderboard"
    arena: Id
    limit: int = Field(default=50, ge=1, le=200)


class CreateTournament(Request):
    """Repeating it with the same `key` makes no second one. Reply: `tournament`, in brief."""

    type: Literal["create_tournament"] = "create_tournament"
    plan: Annotated[TournamentPlan, exactly(TournamentPlan)]
    key: Id | None = None


class ChangeTournament(Request):
    """Join or withdraw; as its organiser, start it, cancel it, or remove the entrant `player`.

    Reply: `tournament`, in brief. An entrant's games simply arrive, as `started` events.
    """

    type: Literal["change_tournament"] = "change_tournament"
    tournament: Id
    action: Literal["join", "withdraw", "start", "cancel", "remove"]
    player: str | None = Field(default=None, max_length=200)


class GetTournament(Request):
    """Reply: `tournament`."""

    type: Literal["get_tournament"] = "get_tournament"
    tournament: Id
    brief: bool = False


class GetTournamentGames(Request):
    """Its games, oldest first. `after` is the last page's `next`. Reply: `games`."""

    type: Literal["get_tournament_games"] = "get_tournament_games"
    tournament: Id
    after: Id | None = None


class GetTournaments(Request):
    """`after` is the last page's `next`. Reply: `tournaments`."""

    type: Literal["get_tournaments"] = "get_tournaments"
    after: Id | None = None


class ExportAccount(Request):
    """All that the server has on you. `after` is the last page's `next`. Reply: `account_data`."""

    type: Literal["export_account"] = "export_account"
    after: Id | None = None


class DeleteAccount(Request):
    """Delete your account for good. `name` is your own, as a confirmation. Reply: `ok`."""

    type: Literal["delete_account"] = "delete_account"
    name: str = Field(max_length=200)


READS = (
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
"""What a read-only connection may send."""
