"""A tournament as a fold over its log. Results are never in the log: they are read from games."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import BaseModel, Field, TypeAdapter

from voronoi_protocol import BLACK, parse_position
from voronoi_protocol.contests import GameResult, Pairing, PairResult, Schedule
from voronoi_protocol.messages import GameSummary, Player, TournamentPlan, TournamentSummary

_FINEST = 10**40  # sums of thousand-digit fractions would let one entrant stall the server


class Created(BaseModel):
    type: Literal["created"] = "created"
    organiser: str
    plan: TournamentPlan
    seed: int
    at: int


class Joined(BaseModel):
    type: Literal["joined"] = "joined"
    player: Player


class Withdrew(BaseModel):
    type: Literal["withdrew"] = "withdrew"
    name: str


class Began(BaseModel):
    type: Literal["began"] = "began"
    at: int


class Paired(BaseModel):
    """`pair` is the id of the first game, or None for a bye or a walkover."""

    type: Literal["paired"] = "paired"
    pairing: Pairing
    pair: str | None


class Closed(BaseModel):
    type: Literal["closed"] = "closed"
    status: Literal["finished", "cancelled"]


TournamentEvent = Created | Joined | Withdrew | Began | Paired | Closed
EVENT: TypeAdapter[TournamentEvent] = TypeAdapter(
    Annotated[TournamentEvent, Field(discriminator="type")]
)


def nobody_came(pair: Sequence[GameSummary]) -> bool:
    """Both games were forfeited by the same colour, which is once by each player."""
    forfeits = [game for game in pair if game.reason == "forfeit"]
    return len(forfeits) == 2 and forfeits[0].winner == forfeits[1].winner


class TournamentState:
    def __init__(self, id: str, created: Created) -> None:
        self.id, self.created, self.plan = id, created, created.plan
        self.number = 1
        self.status = "open"
        self.ends_at: int | None = None
        self.entrants: dict[str, Player] = {}
        self.round = 0
        self.joins: Counter[str] = Counter()
        self.withdrawn: dict[str, int] = {}
        """With the round that was under way."""
        self.paired: dict[str, Paired] = {}
        self.playing: dict[str, Paired] = {}
        self.in_second_game: set[str] = set()
        self.results: dict[str, PairResult] = {}
        self.no_shows: set[str] = set()
        """Who let both games of a pair go by without a move. An arena has its own way with them."""

    def apply(self, event: TournamentEvent) -> None:
        self.number += 1
        match event:
            case Joined(player=player):
                self.entrants[player.name] = player
                self.joins[player.name] += 1
                self.withdrawn.pop(player.name, None)
            case Withdrew(name=name) if self.status == "open":
                del self.entrants[name]
            case Withdrew(name=name):
                self.withdrawn[name] = self.round
            case Began(at=at):
                self.status = "running"
                self.ends_at = self.plan.duration_ms and at + self.plan.duration_ms
            case Paired(pairing=pairing):
                self.paired[pairing.key] = event
                self.round = max(self.round, pairing.round)
                if result := pairing.walkover():
                    self.results[pairing.key] = result
                else:
                    self.playing[pairing.key] = event
            case Closed(status=status):
                self.status = status

    def count(self, key: str, first: GameSummary, second: GameSummary | None) -> None:
        """Take in how a pair's games stand. There is no second if the first was aborted."""
        if second and second.reason is None:
            self.in_second_game.add(key)
        if first.reason != "abort" and (second is None or second.reason is None):
            return
        games = [first, second] if second else [first]
        self.in_second_game.discard(key)
        pairing = self.playing.pop(key).pairing
        results = [_result(game) for game in games]
        forfeits = [game for game in games if game.reason == "forfeit"]
        absent = {game.white.name if game.winner == BLACK else game.black.name for game in forfeits}
        if nobody_came(games):  # so nobody wins
            results = [GameResult(game.white, game.black, None) for game in results]
        self.results[key] = pairing.result(results)
        if len(forfeits) == 2 and self.plan.format != "arena":
            self.no_shows |= absent

    def after(self, events: list[TournamentEvent]) -> "TournamentState":
        """What this state would become, should the events win their race."""
        twin = copy(self)
        vars(twin).update({k: v.copy() for k, v in vars(self).items() if isinstance(v, dict | set)})
        for event in events:
            twin.apply(event)
        return twin

    @property
    def is_live(self) -> bool:
        return self.status in ("open", "running")

    @property
    def schedule(self) -> Schedule:
        plan = self.plan
        assert plan.format != "arena"
        return Schedule(
            plan.format, list(self.entrants), self.created.seed, plan.pairs, plan.rounds
        )

    def summary(self) -> TournamentSummary:
        return TournamentSummary(
            id=self.id,
            organiser=self.created.organiser,
            plan=self.plan,
            status=self.status,
            entrants=len(self.entrants),
            created_at=self.created.at,
            ends_at=self.ends_at,
        )


def _result(game: GameSummary) -> GameResult:
    score = None
    if game.score:
        white = parse_position(game.score.white)
        if white.denominator > _FINEST:
            white = Fraction(round(white * _FINEST), _FINEST)
        score = white, 1 - white
    return GameResult(game.white.name, game.black.name, game.winner, score)
