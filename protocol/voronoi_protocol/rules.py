"""The rules of one game, which are validated when they are made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

from .arenas import ARENA_CHOICE, ARENAS
from .arenas.arena import GROWTH_LIMIT
from .errors import InvalidRules, quoted
from .numerals import format_exact
from .positions import format_position, unwrap_scalar

__all__ = ["GROWTH_LIMIT", "Rules"]

_PLAIN_TYPES = (str, int, bool, type(None))
_NAMED_BATCHES = ("single", "mirror", "free")


@dataclass(frozen=True, slots=True)
class Rules:
    """The arena, the number of points and the variants of a game, such as `Rules("circle", 5)`.

    Rules are immutable and hashable. Making ones that are malformed, or that could not be played to
    the end, raises `InvalidRules`.

    Attributes:
        arena: "circle", "line" or "square".
        n: The number of points that each player places.
        batches: How many points a move has. It is one of these:
            - "single": one.
            - An integer: that many, or as many as are left.
            - "mirror": White chooses, and Black places as many.
            - "free": each side chooses, but Black never has more points placed than White, and once
              he has finished she places all the rest.
            - A list, kept as a tuple: the size of each move, White's first.
        free_opening: Whether to lift the limit on White's first batch, which is one point on the
            line and fewer than n on the circle. The square has no such limit.
        grid: If given, positions are multiples of 1/grid. On the square it defaults to 10^6.
        touching: Whether a point may lie right against an opponent's: see `Beside`. The square does
            not allow it.
        spacing: On the square, the least distance between two points, kept as a `Fraction`. It
            defaults to 1/15, or to 1/30 if n is over 16.
    """

    arena: str
    n: int
    batches: str | int | Sequence[int] = "single"
    free_opening: bool = False
    grid: int | None = None
    touching: bool = False
    spacing: Any = None

    def __post_init__(self) -> None:
        for name in _FIELDS:
            if name != "spacing" and type(value := getattr(self, name)) not in _PLAIN_TYPES:
                object.__setattr__(self, name, _from_numpy(value))
        if not isinstance(self.arena, str) or self.arena not in ARENAS:
            raise InvalidRules(f"The arena is {ARENA_CHOICE}, not {quoted(self.arena)}.")
        if not _is_count(self.n):
            raise InvalidRules(f"n is a whole number from 1, not {quoted(self.n)}.")
        for flag in ("free_opening", "touching"):
            if not isinstance(value := getattr(self, flag), bool):
                raise InvalidRules(f"{flag} is true or false, not {quoted(value)}.")
        if self.grid is not None and not (_is_count(self.grid) and self.grid <= GROWTH_LIMIT):
            raise InvalidRules(f"grid is a whole number from 1 to 10^18, not {quoted(self.grid)}.")
        for name, value in ARENAS[self.arena].settle(self).items():
            object.__setattr__(self, name, value)
        if isinstance(self.batches, list | tuple):
            object.__setattr__(self, "batches", tuple(self.batches))
            self._check_batch_list(self.batches)
        elif isinstance(self.batches, int) and _is_count(self.batches):
            if ARENAS[self.arena].opening == "short":
                self._check_opening(min(self.batches, self.n))
        elif self.batches not in _NAMED_BATCHES:
            raise InvalidRules(
                "batches is single, mirror, free, a whole number from 1 or a list of sizes, "
                f"not {quoted(self.batches)}."
            )

    @property
    def largest_opening(self) -> int:
        """The most points that White's first batch may have, whatever `batches` allows."""
        opening = ARENAS[self.arena].opening
        if self.free_opening or opening == "free":
            return self.n
        return 1 if opening == "single" else max(1, self.n - 1)

    def to_dict(self) -> dict[str, Any]:
        """Return the rules as JSON data, without optional rules that are off, such as `grid`."""
        batches = list(self.batches) if isinstance(self.batches, tuple) else self.batches
        data: dict[str, Any] = {"arena": self.arena, "n": self.n, "batches": batches}
        for variant in ("free_opening", "grid", "touching"):
            if value := getattr(self, variant):
                data[variant] = value
        if self.spacing is not None:
            data["spacing"] = format_position(self.spacing)
        return data

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """Parse rules from the JSON data that `to_dict` returns, or raise `InvalidRules`.

        An unknown field is refused, since ignoring it would change the game.
        """
        if not isinstance(data, Mapping) or "arena" not in data or "n" not in data:
            raise InvalidRules('Rules need an arena and n, like {"arena": "line", "n": 5}.')
        for name in data:
            if name not in _FIELDS:
                raise InvalidRules(f"{quoted(name)} is not a rule. They are {', '.join(_FIELDS)}.")
        return cls(**data)

    def __str__(self) -> str:
        parts = [self.arena, f"n = {self.n}"]
        if isinstance(self.batches, tuple):
            parts.append(f"batches {' '.join(map(str, self.batches))}")
        elif isinstance(self.batches, int):
            parts.append(f"batches of {self.batches}")
        elif self.batches != "single":
            parts.append(f"{self.batches} batches")
        if self.free_opening:
            parts.append("free opening")
        if self.grid != ARENAS[self.arena].default_grid:
            parts.append(f"grid {self.grid}")
        if self.touching:
            parts.append("touching")
        if self.spacing is not None:
            parts.append(f"spacing {format_exact(self.spacing)}")
        return ", ".join(parts)

    def _check_batch_list(self, sizes: Sequence[int]) -> None:
        """Raise `InvalidRules` unless a list of batch sizes makes a whole, legal game."""
        if not sizes or len(sizes) % 2 or not all(map(_is_count, sizes)):
            raise InvalidRules(
                "A list of batches gives White's size and then Black's for each round, "
                f"all whole numbers from 1, not {quoted(list(sizes))}."
            )
        white = black = 0
        for number, (his, hers) in enumerate(zip(sizes[::2], sizes[1::2], strict=True), 1):
            white, black = white + his, black + hers
            if black > white:
                raise InvalidRules(
                    f"After round {number} Black would have {black} points down and White "
                    f"{white}: she cannot get ahead of him."
                )
        if white != self.n or black != self.n:
            raise InvalidRules(
                f"The batches give White {white} points and Black {black}, "
                f"but each must place n = {self.n}."
            )
        self._check_opening(sizes[0])

    def _check_opening(self, size: int) -> None:
        """Raise `InvalidRules` if White's first batch may not have `size` points."""
        if size > self.largest_opening:
            raise InvalidRules(
                f"White's first batch on the {self.arena} is at most {self.largest_opening}, "
                f"not {size}, unless the opening is free."
            )


_FIELDS = tuple(field.name for field in fields(Rules))


def _from_numpy(value: Any) -> Any:
    """Convert NumPy's scalars and arrays, also inside a list, to Python's numbers and lists."""
    if isinstance(value, list | tuple):
        return [unwrap_scalar(part) for part in value]
    return value.tolist() if hasattr(value, "dtype") else value


def _is_count(value: object) -> bool:
    """Return whether a value is an `int` of 1 or more, and not a `bool`."""
    return type(value) is int and value >= 1
