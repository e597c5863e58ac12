"""The events, which a server sends without being asked."""

from typing import Literal

from pydantic import OnErrorOmit

from ..colors import Color
from .contests import PlayerRating, RatingChange, TournamentSummary
from .parts import Clock, Counts, GameSummary, Leg, Message, Offer, Player, Score, WireRules


class GameEvent(Message):
    """An entry in the log of the game with the id `game`, in which `number` counts from 0.

    `white_ms` and `black_ms` are each side's time left at the moment `at`.
    """

    game: str
    number: int
    at: int
    white_ms: int
    black_ms: int


class Started(GameEvent):
    """A game has begun, with the batches of `opening` already on the board.

    `offers` has the ids of the offers that it came from. Each side's first move is not charged to
    the clock, but must come within `start_ms`, or else the game ends with the reason in `no_show`.
    """

    type: Literal["started"] = "started"
    white: Player
    black: Player
    rules: WireRules
    clock: Clock
    start_ms: int
    no_show: Literal["abort", "forfeit"] = "abort"
    opening: list[list[str]]
    offers: list[str]
    leg: Leg | None = None


class Moved(GameEvent):
    """The side `color` has played the batch `points`, which are exact text.

    `ply` is the number of moves before this one. The move cost its player `charged_ms`, which
    leaves out `lag_ms` of delay in the network and the server.
    """

    type: Literal["moved"] = "moved"
    ply: int
    color: Color
    points: list[str]
    charged_ms: int
    lag_ms: int


class Resumed(GameEvent):
    """The server was out of service, so the mover, `color`, gets `refund_ms` more for this move."""

    type: Literal["resumed"] = "resumed"
    color: Color
    refund_ms: int


class Ended(GameEvent):
    """The game is over. `reason` is score, resign, timeout, forfeit or abort.

    `winner` is null for a tie or an abort, and `score` is null unless all points were placed.
    """

    type: Literal["ended"] = "ended"
    winner: Color | None
    reason: str
    score: Score | None


class Absence(Message):
    """A person in a live game has been disconnected `since` that moment, or is back if it is null.

    Once it has been their turn for `wait_ms` of that absence, their opponent may `claim` the game.
    This event is not part of the game's log. It is repeated to whoever starts to watch.
    """

    type: Literal["absence"] = "absence"
    game: str
    color: Color
    since: int | None
    wait_ms: int


class Challenged(Message):
    """Somebody offers you a game: `accept` or `decline` it. This is repeated when you sign in."""

    type: Literal["challenged"] = "challenged"
    offer: Offer


class OfferClosed(Message):
    """An offer by you, or to you, is no longer open.

    `reason` is declined, cancelled, expired, busy or taken. If it is taken, `game` is the id of the
    game that the offer started.
    """

    type: Literal["offer_closed"] = "offer_closed"
    offer: str
    reason: str
    game: str | None = None


class LobbyUpdate(Message):
    """The changes to the lobby since the last update, for a subscriber.

    `players`, `seeks` and `games` have the entries that are new or changed. The lists that end in
    `_gone` have the names or ids of the entries to remove.
    """

    type: Literal["lobby_update"] = "lobby_update"
    counts: Counts
    players: list[Player]
    seeks: list[OnErrorOmit[Offer]]
    games: list[OnErrorOmit[GameSummary]]
    players_gone: list[str]
    seeks_gone: list[str]
    games_gone: list[str]


class Rated(Message):
    """A rated pair of yours was counted. `result` is the change, and `rating` your new rating."""

    type: Literal["rated"] = "rated"
    result: RatingChange
    rating: PlayerRating


class TournamentEnded(Message):
    """A tournament that you joined or created is finished or cancelled."""

    type: Literal["tournament_ended"] = "tournament_ended"
    summary: TournamentSummary
