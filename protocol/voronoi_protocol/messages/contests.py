"""The parts of the messages about ratings and tournaments."""

from typing import Literal

from pydantic import ConfigDict, Field

from ..contests import Scoring
from .parts import DEFAULT_CLOCK, Clock, Message, Player, WireRules

MOST_PAIRS_A_MEETING = 10


class PlayerRating(Message):
    """A player's Glicko-2 rating in one arena.

    `pairs` is the number of rated pairs played, and `change` is what the last one did to `rating`.
    The rating is `provisional` until it is based on three opponents.
    """

    name: str
    bot: bool
    arena: str
    rating: float
    deviation: float
    pairs: int
    change: float
    provisional: bool = False


class RatingChange(Message):
    """The change that one pair made to a player's rating. If there was none, `unrated` says why."""

    pair: str
    name: str
    opponent: str
    arena: str
    change: float
    unrated: str | None
    at: int


class TournamentPlan(Message):
    """The settings of a tournament, as its organiser chooses them.

    Each meeting is `pairs` pairs of games, from openings of `random_plies` random moves. `rounds`
    is for the Swiss format, and `duration_ms` for an arena tournament. It begins at `starts_at`, or
    when the organiser starts it. `start_ms` is the time allowed for each first move, and `house`
    names the house bots to enter.

    With `scoring` by territory, a pair goes to whoever has more area over its two games. A server
    fills that in where it is the default, so a plan that it sends with none is scored by games.
    """

    model_config = ConfigDict(strict=True)

    name: str = Field(min_length=1, max_length=80)
    format: Literal["round-robin", "swiss", "knockout", "arena"] = "round-robin"
    rules: WireRules
    clock: Clock = DEFAULT_CLOCK
    rated: bool = False
    pairs: int = Field(default=1, ge=1, le=MOST_PAIRS_A_MEETING)
    rounds: int | None = Field(default=None, ge=1, le=30)
    duration_ms: int | None = Field(default=None, ge=1000, le=86_400_000)
    random_plies: int = Field(default=2, ge=0, le=20)
    starts_at: int | None = Field(default=None, ge=0, le=2**45)
    start_ms: int = Field(default=60_000, ge=100, le=3_600_000)
    house: list[str] = Field(default=[], max_length=20)
    scoring: Scoring | None = Field(default=None, exclude_if=lambda scoring: scoring is None)


class TournamentSummary(Message):
    """A tournament without its standings. `status` is open, running, finished or cancelled.

    `entrants` is the number of entrants. An arena tournament makes new pairings until `ends_at`.
    """

    id: str
    organiser: str
    plan: TournamentPlan
    status: str
    entrants: int
    created_at: int
    ends_at: int | None


class Placing(Message):
    """An entrant's row in a tournament's standings.

    `wins`, `ties` and `losses` count games, or pairs where the scoring is by territory. `territory`
    is rounded, but `rank` goes by the exact total.
    """

    rank: int
    player: Player
    points: float
    territory: float
    wins: int
    ties: int
    losses: int
    byes: int
    withdrawn: bool


class TournamentPair(Message):
    """One pair in a tournament, in which `first` is White and then Black.

    `games` has the ids of its games, and is empty for a bye or a walkover. A bye has no `second`.
    `points` are those of `first` and `second`, or null while they play.
    """

    round: int
    first: str
    second: str | None
    games: list[str]
    points: list[float] | None
