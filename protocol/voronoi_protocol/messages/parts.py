"""The pieces that messages are made of."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
)

from ..arenas import ARENAS
from ..colors import Color
from ..errors import InvalidRules, quoted
from ..rules import GROWTH_LIMIT, Rules

MAX_N = 100
"""The largest n that a server accepts."""

_COUNT = {"type": "integer", "minimum": 1}
_RULES_SCHEMA = {
    "type": "object",
    "required": ["arena", "n"],
    "additionalProperties": False,
    "properties": {
        "arena": {"enum": list(ARENAS)},
        "n": {**_COUNT, "maximum": MAX_N},
        "batches": {
            "anyOf": [
                {"enum": ["single", "mirror", "free"]},
                _COUNT,
                {"type": "array", "items": _COUNT},
            ],
            "default": "single",
        },
        "free_opening": {"type": "boolean", "default": False},
        "grid": {"anyOf": [{**_COUNT, "maximum": GROWTH_LIMIT}, {"type": "null"}], "default": None},
        "touching": {"type": "boolean", "default": False},
        "spacing": {"type": ["string", "number", "null"], "default": None},
    },
}
_CLOCK_TEXT = re.compile(r"(\d{1,6}(?:\.\d+)?) ?(m|s?) ?(?:\+ ?(\d{1,6}(?:\.\d+)?) ?s?)?")


def playable_online(value: object) -> Rules:
    rules = value if isinstance(value, Rules) else Rules.from_dict(value)
    if rules.n > (most := ARENAS[rules.arena].largest_online):
        where = f" on the {rules.arena}" * (most < MAX_N)
        raise InvalidRules(f"A server accepts n up to {most}{where}, not {quoted(rules.n)}.")
    if isinstance(rules.batches, int) and rules.batches > MAX_N:
        raise InvalidRules(f"A server accepts batches up to {MAX_N}, not {quoted(rules.batches)}.")
    return rules


WireRules = Annotated[
    Rules,
    PlainValidator(playable_online),
    PlainSerializer(Rules.to_dict, return_type=dict[str, Any]),
    WithJsonSchema(_RULES_SCHEMA),
]
Id = Annotated[str, Field(pattern=r"^[A-Za-z0-9_.-]{1,64}$")]
Count = Annotated[int, Field(ge=0, le=2**53 - 1)]


class Message(BaseModel):
    """What a server sends. A field that the reader does not know is ignored."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class Clock(Message):
    """Each side's time for the game, and what each move adds to it."""

    model_config = ConfigDict(strict=True)

    initial_ms: int = Field(ge=100, le=86_400_000)
    increment_ms: int = Field(default=0, ge=0, le=3_600_000)

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `60+1`: seconds, then the increment. `5m+2` starts with minutes."""
        match = _CLOCK_TEXT.fullmatch(str(text).strip().lower())
        if match is None:
            raise InvalidRules(
                f"A clock is seconds plus increment, like 60+1 or 5m+2, not {quoted(text)}."
            )
        initial = float(match[1]) * (60_000 if match[2] == "m" else 1000)
        try:
            return cls(initial_ms=round(initial), increment_ms=round(float(match[3] or 0) * 1000))
        except ValueError:
            raise InvalidRules(
                f"A clock has 0.1 seconds to a day, plus at most an hour, not {quoted(text)}."
            ) from None

    def __str__(self) -> str:
        return f"{self.initial_ms / 1000:g}+{self.increment_ms / 1000:g}"


DEFAULT_CLOCK = Clock(initial_ms=300_000, increment_ms=2000)


def exactly(model: type[Message]) -> BeforeValidator:
    """For a part of a request, where a misspelt field must not pass unnoticed."""

    def check(value: object) -> object:
        if isinstance(value, dict):
            if unknown := value.keys() - known:
                raise ValueError(f"It has no field {quoted(unknown.pop())}")
            if inner and "clock" in value:
                inner(value["clock"])
        elif not isinstance(value, model):
            raise ValueError(f"It is an object with {', '.join(known)}")
        return value

    known = dict(model.model_fields)
    inner: Any = exactly(Clock).func if "clock" in known else None
    return BeforeValidator(check)


DELETED = "_deleted-"
"""Starts what a deleted player is called. No name that can be claimed starts so."""


class Player(Message):
    """Somebody on the server. `house` marks the server's own bots."""

    name: str
    bot: bool = False
    guest: bool = False
    house: bool = False


class Offer(Message):
    """A game on offer. `color` is the side that `by` will play, or null for either.

    The `id` of an invitation is its code. `rematch` names the game that this one would follow.
    """

    id: str
    kind: Literal["seek", "challenge", "invitation"]
    by: Player
    to: str | None = None
    rules: WireRules
    clock: Clock
    color: Color | None = None
    rated: bool = False
    rematch: str | None = None
    expires_at: int | None = None


class Score(Message):
    """Each side's exact share of the arena."""

    white: str
    black: str


class Leg(Message):
    """A game's place in a pair: two games with colours swapped, scored by games won."""

    pair: str
    number: int
    rated: bool = False
    tournament: str | None = None


class GameSummary(Message):
    """A game in a list. `reason` is null while it is live."""

    id: str
    white: Player
    black: Player
    rules: WireRules
    clock: Clock
    started_at: int
    leg: Leg | None = None
    winner: Color | None = None
    reason: str | None = None
    score: Score | None = None


class Counts(Message):
    """How many there are in all. The lobby's lists show only the newest."""

    players: int
    seeks: int
    games: int
