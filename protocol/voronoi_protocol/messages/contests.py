"""The pieces of messages about ratings and tournaments."""

from typing import Literal

from pydantic import ConfigDict, Field

from ..contests import Scoring
from .parts import DEFAULT_CLOCK, Clock, Message, Player, WireRules

MOST_PAIRS_A_MEETING = 10


class PlayerRating(Message):
    """A Glicko-2 rating in one arena after so many `pairs`, the last of which made `change`.

    It is `provisional` until it rests on three opponents.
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
    """What a pair did to a player's rating. If it was not rated, `unrated` says why."""

    pair: str
    name: str
    opponent: str
    arena: str
    change: float
    unrated: str | None
    at: int


class TournamentPlan(Message):
    """A tournament as its organiser sets it up.

    Each meeting is `pairs` pairs of games, from openings of `random_plies`. `rounds` is for Swiss
    and `duration_ms` for the arena. It begins at `starts_at`, or when the organiser says so.
    `start_ms` is the time for each first move, and `house` names house bots to enter.

    With `scoring` by territory, a pair goes to whoever has more area over its two games. A server
    fills that in where it is the default, so a plan that comes with none is scored by games.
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
    """`status` is open, running, finished or cancelled. An arena pairs until `ends_at`."""

    id: str
    organiser: str
    plan: TournamentPlan
    status: str
    entrants: int
    created_at: int
    ends_at: int | None


class Placing(Message):
    """A row of the standings. Ranks go by the exact territory; this one is rounded.

    `wins`, `ties` and `losses` count games, or pairs where the scoring is by territory.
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
    """Two games, with `first` as White and then as Black. A bye or a walkover has none.

    `points` are those of `first` and `second`, or null while they play.
    """

    round: int
    first: str
    second: str | None
    games: list[str]
    points: list[float] | None
