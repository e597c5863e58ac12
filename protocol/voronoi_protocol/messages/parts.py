"""The base class of the server's messages, and the parts that several messages share."""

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


def validate_online_rules(value: object) -> Rules:
    """Parse rules if need be, and return them. Raise `InvalidRules` if too large for a server."""
    rules = value if isinstance(value, Rules) else Rules.from_dict(value)
    if rules.n > (most := ARENAS[rules.arena].largest_online):
        where = f" on the {rules.arena}" * (most < MAX_N)
        raise InvalidRules(f"A server accepts n up to {most}{where}, not {quoted(rules.n)}.")
    if isinstance(rules.batches, int) and rules.batches > MAX_N:
        raise InvalidRules(f"A server accepts batches up to {MAX_N}, not {quoted(rules.batches)}.")
    return rules


WireRules = Annotated[
    Rules,
    PlainValidator(validate_online_rules),
    PlainSerializer(Rules.to_dict, return_type=dict[str, Any]),
    WithJsonSchema(_RULES_SCHEMA),
]
Id = Annotated[str, Field(pattern=r"^[A-Za-z0-9_.-]{1,64}$")]
Count = Annotated[int, Field(ge=0, le=2**53 - 1)]


class Message(BaseModel):
    """The base class of what a server sends. A field that the reader does not know is ignored."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class Clock(Message):
    """A time control: each side starts with `initial_ms`, and gains `increment_ms` a move."""

    model_config = ConfigDict(strict=True)

    initial_ms: int = Field(ge=100, le=86_400_000)
    increment_ms: int = Field(default=0, ge=0, le=3_600_000)

    @classmethod
    def parse(cls, text: str) -> Self:
        """Parse a clock such as `60+1`, in seconds plus increment, or `5m+2`, in minutes.

        Raise `InvalidRules` if the text is malformed or the times are out of range.
        """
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
"""The clock of an offer that names none: five minutes, plus two seconds a move."""


def forbid_unknown_fields(model: type[Message]) -> BeforeValidator:
    """Return a validator that refuses unknown fields in a `model` that is nested in a request.

    The model itself ignores them, so a misspelt field would otherwise pass unnoticed.
    """

    def check(value: object) -> object:
        """Return a value unchanged. Raise `ValueError` if it has a field that the model lacks."""
        if isinstance(value, dict):
            if unknown := value.keys() - known:
                raise ValueError(f"It has no field {quoted(unknown.pop())}")
            if check_clock and "clock" in value:
                check_clock(value["clock"])
        elif not isinstance(value, model):
            raise ValueError(f"It is an object with {', '.join(known)}")
        return value

    known = dict(model.model_fields)
    check_clock: Any = forbid_unknown_fields(Clock).func if "clock" in known else None
    return BeforeValidator(check)


DELETED_PREFIX = "_deleted-"
"""The prefix of the name under which a deleted player is shown. No claimed name starts with it."""


class Player(Message):
    """A player on the server.

    `bot` marks a program, `guest` a player who has claimed no name, and `house` a house bot, which
    the server itself runs.
    """

    name: str
    bot: bool = False
    guest: bool = False
    house: bool = False


class Offer(Message):
    """A seek, challenge or invitation made `by` a player. A challenge is `to` one other player.

    `color` is the side that `by` will play, or null for either. The `id` of an invitation is its
    code. For a rematch, `rematch` is the id of the previous game.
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
    """Each side's exact share of the arena, as text such as `5/8`."""

    white: str
    black: str


class Leg(Message):
    """A game's place in a pair, which is two games from one opening with colours swapped.

    `pair` is the id of the pair's first game, and `number` is 1 or 2. `tournament` is the id of the
    tournament that the pair belongs to, if any.
    """

    pair: str
    number: int
    rated: bool = False
    tournament: str | None = None


class GameSummary(Message):
    """A game without its moves, as lists show it. `reason` is null while the game is live."""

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
    """The total numbers of online players, seeks and live games. The lobby lists the newest."""

    players: int
    seeks: int
    games: int
