"""The replies, with which a server answers requests."""

from typing import Any, Literal

from pydantic import Field, OnErrorOmit

from ..arenas import BASE_ARENAS
from .contests import Placing, PlayerRating, RatingChange, TournamentPair, TournamentSummary
from .parts import Counts, GameSummary, Message, Offer, Player


class Reply(Message):
    """The base class of a server's answers. `id` is that of the request."""

    id: int | None = None


class Ok(Reply):
    """The request has been carried out, and is durable if it changed a game."""

    type: Literal["ok"] = "ok"


class Error(Reply):
    """The request was refused, and changed nothing.

    `code` is stable, and `message` is for people. If `retry_after` is set, send the request again
    after that many seconds.
    """

    type: Literal["error"] = "error"
    code: str
    message: str
    retry_after: float | None = None


class Welcome(Reply):
    """You are signed in as `player`. If the server made a `token`, keep it to sign in again.

    `games` has the ids of your live games: `watch` each to go on with it. `now` is the server's
    time, in milliseconds since 1970 like every `at`. `features` names what this server offers
    beyond the first release. `online_already` says that you have another connection open.

    `arenas` lists the server's arenas. Any but the circle and the line needs an `opt_in`, and its
    games are left out until then. `former_name` is the name that you had as a guest: a game under
    that name is yours.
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
    """All the arenas that this connection can now `play` and `see`.

    `games` has the ids of your live games in the arenas that it plays.
    """

    type: Literal["opted_in"] = "opted_in"
    play: list[str]
    see: list[str]
    games: list[str]


class Pong(Reply):
    """The answer to `ping`. `now` is the server's time."""

    type: Literal["pong"] = "pong"
    now: int


class Lobby(Reply):
    """The online players, open seeks and live games. Each list has the newest, oldest first."""

    type: Literal["lobby"] = "lobby"
    counts: Counts
    players: list[Player]
    seeks: list[OnErrorOmit[Offer]]
    games: list[OnErrorOmit[GameSummary]]


class Offered(Reply):
    """Your offer is open, until a `started` or `offer_closed` event names it.

    `game` is set if the offer was a repeat, and has already started that game. `unrated` says why a
    rated offer's pair will be played but will change no rating.
    """

    type: Literal["offered"] = "offered"
    offer: Offer
    game: str | None = None
    unrated: str | None = None


class Accepted(Reply):
    """You have accepted an offer, and `game` is the id of the game that it started."""

    type: Literal["accepted"] = "accepted"
    game: str


class History(Reply):
    """One page of a player's games, newest first. `next` is null on the last page."""

    type: Literal["history"] = "history"
    player: Player
    games: list[OnErrorOmit[GameSummary]]
    next: str | None


class Profile(Reply):
    """A player's profile, with a rating for each arena in which they have played rated pairs."""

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
    """A tournament's standings and pairs. A brief reply has only the `summary`.

    `crosstable` has the points that each entrant won against each other, or with
    `crosstable_is_partial` only those among the leading 64. `pairs` has the latest 1,000. Until a
    rated tournament is over, `unrated` says why its pairs will change no rating, if that is so.
    """

    type: Literal["tournament"] = "tournament"
    summary: TournamentSummary
    standings: list[Placing] = Field(default=[])
    crosstable: dict[str, dict[str, float]] = Field(default={})
    crosstable_is_partial: bool = False
    pairs: list[TournamentPair] = Field(default=[])
    unrated: str | None = None


class Games(Reply):
    """One page of a tournament's games, oldest first. `next` is null on the last page."""

    type: Literal["games"] = "games"
    games: list[OnErrorOmit[GameSummary]]
    next: str | None


class Tournaments(Reply):
    """One page of tournaments: open and running ones, fullest first, then the latest to end.

    `next` is null on the last page.
    """

    type: Literal["tournaments"] = "tournaments"
    tournaments: list[OnErrorOmit[TournamentSummary]]
    next: str | None = None


class AccountData(Reply):
    """One page of all the data that the server holds about you. Join the lists of all pages.

    `games` are records, newest first, or summaries for games whose moves have been pruned. `next`
    is null on the last page.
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
