"""What a server sends unasked."""

from typing import Literal

from pydantic import OnErrorOmit

from ..colors import Color
from .contests import PlayerRating, RatingChange, TournamentSummary
from .parts import Clock, Counts, GameSummary, Leg, Message, Offer, Player, Score, WireRules


class GameEvent(Message):
    """An entry in a game's log, numbered from 0. The clocks are as they stood `at` that time."""

    game: str
    number: int
    at: int
    white_ms: int
    black_ms: int


class Started(GameEvent):
    """A game begins, from the position after `opening`. It was made from these `offers`.

    Each side's first move is free of charge but must come within `start_ms`, or else the game
    ends with the reason in `no_show`.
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
    """A batch was placed. It cost its player `charged_ms`, after `lag_ms` were forgiven."""

    type: Literal["moved"] = "moved"
    ply: int
    color: Color
    points: list[str]
    charged_ms: int
    lag_ms: int


class Resumed(GameEvent):
    """The server was out of service, so the side to move gets `refund_ms` more for this move."""

    type: Literal["resumed"] = "resumed"
    color: Color
    refund_ms: int


class Ended(GameEvent):
    """The last event. `reason` is score, resign, timeout, forfeit or abort.

    `winner` is null for a tie or an abort, and `score` unless all points are down.
    """

    type: Literal["ended"] = "ended"
    winner: Color | None
    reason: str
    score: Score | None


class Absence(Message):
    """A person in a live game has had no connection `since` that time, or with null is back.

    Once it has been their turn for `wait_ms` of that absence, their opponent may `claim` the game.
    This is no part of the game's log. It is repeated to whoever starts to watch.
    """

    type: Literal["absence"] = "absence"
    game: str
    color: Color
    since: int | None
    wait_ms: int


class Challenged(Message):
    """Somebody offers you a game: `accept` or `decline` it. It is repeated when you sign in."""

    type: Literal["challenged"] = "challenged"
    offer: Offer


class OfferClosed(Message):
    """An offer by you, or to you, is gone: declined, cancelled, expired, busy or taken.

    With `taken`, `game` is the game that it started.
    """

    type: Literal["offer_closed"] = "offer_closed"
    offer: str
    reason: str
    game: str | None = None


class LobbyUpdate(Message):
    """How the lobby's lists changed: entries that are new or differ, and those that are gone."""

    type: Literal["lobby_update"] = "lobby_update"
    counts: Counts
    players: list[Player]
    seeks: list[OnErrorOmit[Offer]]
    games: list[OnErrorOmit[GameSummary]]
    players_gone: list[str]
    seeks_gone: list[str]
    games_gone: list[str]


class Rated(Message):
    """A pair that you played as rated has been counted, and this is your `rating` after it."""

    type: Literal["rated"] = "rated"
    result: RatingChange
    rating: PlayerRating


class TournamentEnded(Message):
    """A tournament that you joined or created is finished or cancelled."""

    type: Literal["tournament_ended"] = "tournament_ended"
    summary: TournamentSummary
