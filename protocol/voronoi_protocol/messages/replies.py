"""A server's answers. Each carries the `id` of its request."""

from typing import Any, Literal

from pydantic import Field, OnErrorOmit

from ..arenas import BASE_ARENAS
from .contests import Placing, PlayerRating, RatingChange, TournamentPair, TournamentSummary
from .parts import Counts, GameSummary, Message, Offer, Player


class Reply(Message):
    id: int | None = None


class Ok(Reply):
    """The request has been carried out, and is durable if it changed a game."""

    type: Literal["ok"] = "ok"


class Error(Reply):
    """A refusal, which changed nothing. With `retry_after`, try again in that many seconds."""

    type: Literal["error"] = "error"
    code: str
    message: str
    retry_after: float | None = None


class Welcome(Reply):
    """You are signed in. `token` is there when the server made it: keep it to come back.

    `games` are the ids of your live games; `watch` each to carry on. `now` is the server's time,
    in milliseconds since 1970 like every `at`. `features` names what this server offers beyond
    the first release. With `online_already`, you have another connection too. Of its `arenas`,
    any but the circle and the line takes an `opt_in`, and its games are left out until then.
    `former_name` is the guest that you were: a game under that name is yours.
    """

    type: Literal["welcome"] = "welcome"
    player: Player
    token: str | None = Field(default=None, repr=False)
    games: list[str]
    now: int
    features: list[str] = Field(default=[])
    online_already: bool = False
    former_name: str | None = None
    arenas: list[str] = Field(default=list(BASE_ARENAS))


class OptedIn(Reply):
    """All the arenas that you now `play` and `see`, and your live `games` in those you play."""

    type: Literal["opted_in"] = "opted_in"
    play: list[str]
    see: list[str]
    games: list[str]


class Pong(Reply):
    """The server is there, and this is its time."""

    type: Literal["pong"] = "pong"
    now: int


class Lobby(Reply):
    """Who is online, the open seeks and the live games: the newest of each, oldest first."""

    type: Literal["lobby"] = "lobby"
    counts: Counts
    players: list[Player]
    seeks: list[OnErrorOmit[Offer]]
    games: list[OnErrorOmit[GameSummary]]


class Offered(Reply):
    """Your offer stands, until `started` names it or `offer_closed` does.

    `game` is set when a repeated offer has started that game already. `unrated` says why a rated
    offer's pair, though it is played, will move no rating.
    """

    type: Literal["offered"] = "offered"
    offer: Offer
    game: str | None = None
    unrated: str | None = None


class Accepted(Reply):
    """The offer has become this game."""

    type: Literal["accepted"] = "accepted"
    game: str


class History(Reply):
    """One page of a player's games. `next` is null on the last."""

    type: Literal["history"] = "history"
    player: Player
    games: list[OnErrorOmit[GameSummary]]
    next: str | None


class Profile(Reply):
    """A player, with a rating for each arena that they have played rated pairs in."""

    type: Literal["profile"] = "profile"
    player: Player
    online: bool
    created_at: int
    ratings: list[PlayerRating]


class Leaderboard(Reply):
    """The highest ratings in an arena, best first."""

    type: Literal["leaderboard"] = "leaderboard"
    arena: str
    ratings: list[PlayerRating]


class Tournament(Reply):
    """How a tournament stands. In brief, it has only its `summary`.

    `crosstable` has the points that each entrant took from each other; `pairs` the latest 1,000.
    With `crosstable_is_partial`, it is that of the leading 64 alone. Until it is over, `unrated`
    says why the pairs of a rated one will move no rating.
    """

    type: Literal["tournament"] = "tournament"
    summary: TournamentSummary
    standings: list[Placing] = Field(default=[])
    crosstable: dict[str, dict[str, float]] = Field(default={})
    crosstable_is_partial: bool = False
    pairs: list[TournamentPair] = Field(default=[])
    unrated: str | None = None


class Games(Reply):
    """One page of a tournament's games. `next` is null on the last."""

    type: Literal["games"] = "games"
    games: list[OnErrorOmit[GameSummary]]
    next: str | None


class Tournaments(Reply):
    """One page: those that are open or running, fullest first, then the latest that are over."""

    type: Literal["tournaments"] = "tournaments"
    tournaments: list[OnErrorOmit[TournamentSummary]]
    next: str | None = None


class AccountData(Reply):
    """One page of all that the server has on you. Join the lists of all pages.

    `games` are records, newest first. One whose moves are gone is its summary instead.
    """

    type: Literal["account_data"] = "account_data"
    player: Player
    created_at: int
    ratings: list[PlayerRating]
    tournaments: list[str]
    invitations: list[OnErrorOmit[Offer]]
    games: list[dict[str, Any]]
    rating_changes: list[RatingChange]
    next: str | None
