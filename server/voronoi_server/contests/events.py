"""The events of a tournament's log. Results are not among them: they are read from the games."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, TypeAdapter

from voronoi_protocol.contests import Pairing
from voronoi_protocol.messages import Player, Tournament, TournamentPlan


class Created(BaseModel):
    """The first event. Without `same_openings`, each round gets new openings."""

    type: Literal["created"] = "created"
    organiser: str
    plan: TournamentPlan
    seed: int
    same_openings: bool = False
    at: int


class Joined(BaseModel):
    type: Literal["joined"] = "joined"
    player: Player


class Withdrew(BaseModel):
    type: Literal["withdrew"] = "withdrew"
    name: str
    removed: bool = False


class Began(BaseModel):
    type: Literal["began"] = "began"
    at: int


class Paired(BaseModel):
    """Two entrants meet. `pair` is the first game's id, or None for a bye or a walkover."""

    type: Literal["paired"] = "paired"
    pairing: Pairing
    pair: str | None


class Closed(BaseModel):
    type: Literal["closed"] = "closed"
    status: Literal["finished", "cancelled"]


class Renamed(BaseModel):
    """The player is shown as `alias`, having deleted their account or claimed that name."""

    type: Literal["renamed"] = "renamed"
    name: str
    alias: str


class Archived(BaseModel):
    """The final standings, which make all earlier events unnecessary."""

    type: Literal["archived"] = "archived"
    table: Tournament


TournamentEvent = Created | Joined | Withdrew | Began | Paired | Closed | Renamed | Archived
EVENT: TypeAdapter[TournamentEvent] = TypeAdapter(
    Annotated[TournamentEvent, Field(discriminator="type")]
)
