"""The base class of the arenas, with the placement rules for positions that are one number."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import gcd
from typing import Any, Generic, Literal, Protocol

from ..colors import Color, opponent
from ..errors import IllegalMove, InvalidRules
from ..numerals import brief
from ..positions import MAX_DIGITS, Beside, P, Position, parse_position
from .pictures import captioned_svg

GROWTH_LIMIT = 10**18
"""The largest factor by which one point may multiply the board's common denominator."""

# While the common denominator is below this, no legal point needs more than MAX_DIGITS digits.
_SMALL_DENOMINATOR = 8**MAX_DIGITS >> 60

PositionKey = tuple[int, int, int]
"""A position as a dictionary key, in integers that its arena chooses. Fractions hash slowly."""

Scoring = Literal["games", "territory"]
"""How a pair's two points are awarded: one for each game won, or both for the larger total area."""


class ArenaRules(Protocol):
    """The fields of `Rules` that an arena reads."""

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
    """A playing field of size 1, whose positions are of type `P`. `ARENAS` has one of each kind.

    Where a position is one number, a subclass needs only `admit`, `room` and `shares`. Any other
    also overrides `settle`, `read`, `place` and `random_position`, whose parameter `terms` is the
    game's `Rules`.

    Attributes:
        opens_singly: Whether the opening restriction makes the first round one point each.
        largest_online: The largest n that a server accepts.
        scoring: How pairs are scored for ratings, and by default in contests.
        has_long_shares: Whether exact shares have so many digits that contests must round them.
        example: A position as text, for messages that show how to write one.
        default_grid: The grid that applies when the rules name none.
        picture_height: The height of the SVG picture in pixels, caption included.
    """

    opens_singly = False
    largest_online = 100
    scoring: Scoring = "games"
    has_long_shares = False
    example = "1/3"
    default_grid: int | None = None
    picture_height = 50

    @cached_property
    def opening(self) -> Literal["short", "single", "free"]:
        """The limit on White's first batch: fewer than n points, a single point, or none."""
        return "single" if self.opens_singly else "short"

    @abstractmethod
    def room(self, grid: int) -> int:
        """Return the number of positions in this arena that are multiples of 1/`grid`."""

    @abstractmethod
    def shares(self, white: Sequence[P], black: Sequence[P]) -> tuple[Fraction, Fraction]:
        """Return the parts of the arena that are nearest to White's points and to Black's.

        The two sum to 1, except on an empty board, where both are 0.
        """

    def settle(self, terms: ArenaRules) -> dict[str, Any]:
        """Validate rules for this arena, and return the fields to fill in or normalise, by name.

        Raise `InvalidRules` if a rule does not apply here, or the arena might run out of room.
        """
        if terms.spacing is not None:
            raise InvalidRules(f"The {terms.arena} has no spacing: that is a rule of the square.")
        if terms.grid and (room := self.room(terms.grid)) < 2 * terms.n:
            raise coarse_grid_error(terms, terms.grid, room, terms.grid + 2 * terms.n - room)
        return {}

    def admit(self, position: P) -> P:
        """Return the canonical form of a position: on the circle, for example, 1 becomes 0.

        An arena with edges overrides this to raise `IllegalMove` for a position outside them.
        """
        return position

    def positions_in(self, batch: object, most: int) -> list[object]:
        """Split a batch into its unparsed positions. A lone position is a batch of one.

        An iterable that is not a list is cut off after `most` items, since it may be endless.
        """
        if type(batch) is list:
            return batch
        is_lone = isinstance(batch, str | bytes | Mapping) or getattr(batch, "shape", None) == ()
        if is_lone or not isinstance(batch, Iterable):
            return [batch]
        return list(islice(batch, most))

    def read(self, value: object, terms: ArenaRules, digits: int = MAX_DIGITS) -> P:
        """Parse a value as a position. Raise `IllegalMove` if it is unreadable or outside.

        `digits` limits the length of a number. The square ignores it and keeps the default limit.
        """
        number: Any = parse_position(value, grid=terms.grid, max_digits=digits)
        return self.admit(number)

    def place(
        self,
        values: Iterable[object],
        terms: ArenaRules,
        mover: Color,
        owners: Mapping[PositionKey, Color],
        scale: int,
    ) -> tuple[dict[PositionKey, P], int]:
        """Parse and validate a batch's positions against the board, without changing the board.

        `owners` has the colour of each point on the board, and `scale` is the board's common
        denominator. Return the new positions by key, and the common denominator with them added.
        Raise `IllegalMove` for the first position that breaks a rule.
        """
        points: dict[PositionKey, P] = {}
        for value in values:
            digits = MAX_DIGITS if scale < _SMALL_DENOMINATOR else scale.bit_length() // 3 + 20
            point: Any = self.read(value, terms, digits)
            top, bottom = point.as_integer_ratio()
            key = top, bottom, point.side if type(point) is Beside else 0
            if terms.grid and terms.grid % bottom:
                raise _off_grid_error(point, terms.grid)
            if key[2]:
                _check_touch(point, terms, mover, owners.get((top, bottom, 0)))
            if key in owners or key in points:
                raise duplicate_error(point, owners.get(key))
            if scale % bottom:
                scale *= _growth_factor(point, scale)
            points[key] = point
        return points, scale

    def random_position(
        self, terms: ArenaRules, taken: Collection[P], below: Callable[[int], int]
    ) -> P:
        """Return a random legal position, given the points `taken`, that touches no other point.

        The position is on the grid, or is a short decimal if the rules have no grid. `below(k)`
        must return a random integer from 0 to k − 1, as `Random.randrange` does.
        """
        steps = terms.grid or 10 ** len(str(100 * terms.n))
        position: Any
        while (position := Fraction(below(steps), steps)) in taken:
            if len(taken) >= steps and (end := self.read(1, terms)) not in taken:
                return end
        return self.admit(position)

    def shapes(self, moves: Sequence[Sequence[P]], ticks: Sequence[P]) -> Iterable[str]:
        """Return the SVG elements of a board: each side's territory, its points and the `ticks`.

        An arena that does not override this is pictured by its caption alone.
        """
        return ()

    def svg(self, moves: Sequence[Sequence[P]], caption: str, ticks: Sequence[P] = ()) -> str:
        """Return an SVG document of the board after `moves`, with the positions `ticks` marked."""
        return captioned_svg(self.shapes(moves, ticks), caption, self.picture_height)


def coarse_grid_error(rules: ArenaRules, grid: int, room: int, least_grid: int) -> InvalidRules:
    """Return the error for a grid whose `room` positions are too few for both sides' points."""
    return InvalidRules(
        f"A grid of {grid} on the {rules.arena} has room for {room} of the "
        f"{2 * rules.n} points: use at least {least_grid}."
    )


def duplicate_error(point: Position, owner: Color | None) -> IllegalMove:
    """Return the error for a position that `owner` has taken, or that is twice in one batch."""
    if owner:
        why = f"is taken by {owner.title()}: choose an empty position"
        return IllegalMove("occupied", f"{brief(point)} {why}.")
    return IllegalMove("repeated", f"{brief(point)} is in the batch twice: its points must differ.")


def _check_touch(point: Fraction, rules: ArenaRules, mover: Color, touched: Color | None) -> None:
    """Raise `IllegalMove` unless the mover may play right against a point, as in `1/4+`.

    The rules must allow touching, and `touched`, that point's owner, must be the opponent.
    """
    if not rules.touching:
        raise IllegalMove(
            "bad_touch", f"These rules have no touching: write {brief(point)} with no side."
        )
    if touched != opponent(mover):
        raise IllegalMove(
            "bad_touch",
            f"{brief(point)} has a side, so it must touch a plain point of "
            f"{opponent(mover).title()}'s, and there is none there.",
        )


def _growth_factor(point: Fraction, denominator: int) -> int:
    """Return the factor by which a new point multiplies the board's common denominator.

    Raise `IllegalMove` if the factor is over `GROWTH_LIMIT`.
    """
    factor = point.denominator // gcd(denominator, point.denominator)
    if factor > GROWTH_LIMIT:
        raise IllegalMove(
            "too_fine",
            f"{brief(point)} is too fine: a point may multiply the board's common denominator "
            "by at most 10^18. A decimal of up to 18 places, or a midpoint, is always legal.",
        )
    return factor


def _off_grid_error(point: Fraction, grid: int) -> IllegalMove:
    """Return the error for a position off the grid, which names the two nearest on it."""
    below = Fraction(point.numerator * grid // point.denominator, grid)
    return IllegalMove(
        "off_grid",
        f"{brief(point)} is not a multiple of 1/{grid}: "
        f"the nearest are {below} and {below + Fraction(1, grid)}.",
    )
