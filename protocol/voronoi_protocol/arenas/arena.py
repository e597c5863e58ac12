"""What every arena answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, Generic, Literal, Protocol

from ..colors import Color
from ..errors import IllegalMove
from ..numerals import brief
from ..positions import P, Position
from .pictures import picture

Spot = tuple[int, int, int]
"""A position as a key, in integers of its arena's choosing. A `Fraction` is slow to hash."""

Scoring = Literal["games", "territory"]
"""A pair's two points go one for each game, or both to whoever has more area over the two."""


class ArenaRules(Protocol):
    """What an arena reads of the rules."""

    @property
    def arena(self) -> str: ...
    @property
    def n(self) -> int: ...
    @property
    def grid(self) -> int | None: ...
    @property
    def touching(self) -> bool: ...
    @property
    def spacing(self) -> Any: ...


class Arena(ABC, Generic[P]):
    """A playing field of size 1, whose positions are of type `P`."""

    opening: Literal["short", "single", "free"]
    """White's first batch: anything short of n; one point, and one in reply; unrestricted."""

    largest_online = 100
    """The largest n that a server accepts."""

    scoring: Scoring = "games"
    """How its pairs are scored in ratings, and in a contest that does not say."""

    has_long_shares = False
    """Whether an exact share has too many digits for a contest to add up."""

    example = "1/3"
    """A position as text, for a message that shows how to write one."""

    default_grid: int | None = None
    picture_height: int

    @abstractmethod
    def settle(self, rules: ArenaRules) -> dict[str, Any]:
        """The rules to fill in or respell, or `InvalidRules` if a game might not end."""

    @abstractmethod
    def room(self, grid: int) -> int:
        """How many positions a grid has."""

    def positions_in(self, batch: object, most: int) -> list[object]:
        """A batch as a list, still unread. A lone position is a batch of one."""
        if type(batch) is list:
            return batch
        is_lone = isinstance(batch, str | bytes | Mapping) or getattr(batch, "shape", None) == ()
        if is_lone or not isinstance(batch, Iterable):
            return [batch]
        return list(islice(batch, most))

    @abstractmethod
    def read(self, value: object, rules: ArenaRules) -> P:
        """The position that a value means, or `IllegalMove` if it is unreadable or outside."""

    @abstractmethod
    def place(
        self,
        values: Iterable[object],
        rules: ArenaRules,
        mover: Color,
        owners: Mapping[Spot, Color],
        scale: int,
    ) -> tuple[dict[Spot, P], int]:
        """Rule on a batch's points: where they go, and the common denominator after `scale`."""

    @abstractmethod
    def random_position(
        self, rules: ArenaRules, taken: Collection[P], below: Callable[[int], int]
    ) -> P:
        """A legal plain position. `below(k)` draws a whole number from 0 to k − 1."""

    @abstractmethod
    def shares(self, white: Sequence[P], black: Sequence[P]) -> tuple[Fraction, Fraction]:
        """How much is nearest to White's points and to Black's. An empty board is nobody's."""

    @abstractmethod
    def shapes(self, moves: Sequence[Sequence[P]], ticks: Sequence[P]) -> Iterable[str]:
        """SVG elements: the arena in its owners' colours, and the points numbered by their ply."""

    def svg(self, moves: Sequence[Sequence[P]], caption: str, ticks: Sequence[P] = ()) -> str:
        return picture(self.shapes(moves, ticks), caption, self.picture_height)


def occupied(point: Position, owner: Color) -> IllegalMove:
    return IllegalMove(
        "occupied", f"{brief(point)} is taken by {owner.title()}: choose an empty position."
    )


def repeated(point: Position) -> IllegalMove:
    return IllegalMove("repeated", f"{brief(point)} is in the batch twice: its points must differ.")
