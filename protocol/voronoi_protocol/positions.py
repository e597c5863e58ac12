"""Exact positions: their types, parsing them from text and numbers, and formatting them."""

import math
import numbers
import re
import struct
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, Self

from typing_extensions import TypeVar

from .errors import UnreadablePosition, quoted
from .typography import in_ascii

__all__ = [
    "Beside",
    "Point",
    "Position",
    "PositionLike",
    "format_position",
    "parse_position",
    "side_of",
]

PositionLike = Fraction | int | Decimal | float | str
"""A value that `parse_position` reads."""
PointLike = Iterable[PositionLike]

MAX_DIGITS = 4000
"""The default limit on the digits of one number, and on the size of its exponent."""

_FLOAT_PLACES = 18
_GRID_TOLERANCE = Fraction(1, 10**9)
_NARROW_FLOATS = {2: ("e", 11), 4: ("f", 24)}  # by bytes: the struct code and bits of precision
_SAFE_INTEGER = 10**600  # every Python converts this much, whatever its int_max_str_digits
_SIDES = {"+": 1, "-": -1}
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?+)
        (?: (?P<top>[0-9]++) \s*+/\s*+ (?P<bottom>[0-9]++)
          | (?=\.?[0-9]) (?P<whole>[0-9]*+) (?:\.(?P<places>[0-9]*+))?
            (?:[eE](?P<exponent>[+-]?[0-9]{1,20}+))? (?P<percent>\s*+%)? )
        \s*+(?P<side>[+-]?)""",
    re.VERBOSE,
)


class Beside(Fraction):
    """A position that touches an opponent's point: `1/4+` is just after 1/4, `1/4-` just before.

    `Beside(at, side)` takes the touched position, and a `side` of 1 for after or -1 for before. It
    is legal only under rules with `touching`. In arithmetic it is the plain number. In comparisons
    the side counts, so that positions sort into their order on the board.
    """

    __slots__ = ("side",)
    side: int

    def __new__(cls, at: Fraction, side: int) -> Self:
        if side not in (1, -1):
            raise ValueError(f"A side is 1 or -1, not {quoted(side)}.")
        self = super().__new__(cls, int(at.numerator), int(at.denominator))
        self.side = int(side)
        return self

    @property
    def at(self) -> Fraction:
        """The plain position that this one touches."""
        return Fraction(self.numerator, self.denominator)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Beside) and (self.at, self.side) == _sort_key(other)

    def __hash__(self) -> int:  # type: ignore[override]  # the stubs call Fraction unhashable
        return hash(_sort_key(self))

    def __lt__(self, other: Any) -> bool:
        return _sort_key(self) < _sort_key(other)

    def __le__(self, other: Any) -> bool:
        return _sort_key(self) <= _sort_key(other)

    def __gt__(self, other: Any) -> bool:
        return _sort_key(self) > _sort_key(other)

    def __ge__(self, other: Any) -> bool:
        return _sort_key(self) >= _sort_key(other)

    def __str__(self) -> str:
        return format_position(self)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __repr__(self) -> str:
        return f"Beside({self.at!r}, {self.side})"

    def __reduce__(self) -> tuple[type[Self], tuple[Fraction, int]]:
        return type(self), (self.at, self.side)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: Any) -> Self:
        return self


class Point(NamedTuple):
    """A position on the square, with `x` and `y` from 0 to 1, and written `1/4,1/2`.

    Drawings have `0,0` at the bottom left.
    """

    x: Fraction
    y: Fraction

    def __str__(self) -> str:
        return ",".join(format_position(c) if type(c) is Fraction else str(c) for c in self)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)


Position = Fraction | Point
"""A position in any arena: a `Fraction` on the circle and the line, a `Point` on the square."""
P = TypeVar("P", bound=Position, default=Fraction)


def _sort_key(point: Any) -> tuple[Any, int]:
    """Return the key that orders positions: the number, then −1 or 1 if just before or after it."""
    return (point.at, point.side) if type(point) is Beside else (point, 0)


def side_of(position: Position) -> int:
    """Return 1 for a position just after a point, -1 for one just before, and 0 for a plain one."""
    return position.side if type(position) is Beside else 0


def format_position(position: Position) -> str:
    """Return the exact text of a position or share, as records and messages have it.

    A number is `p/q` in lowest terms, or bare if it is whole. A `Beside` ends in `+` or `-`, and a
    `Point` is `x,y`.
    """
    if isinstance(position, Point):
        return f"{format_position(position.x)},{format_position(position.y)}"
    top, bottom = position.as_integer_ratio()
    if 0 < top < bottom < _SAFE_INTEGER:
        text = f"{top}/{bottom}"
    else:
        text = _format_integer(top) + ("" if bottom == 1 else f"/{_format_integer(bottom)}")
    if type(position) is Beside:
        return text + ("+" if position.side > 0 else "-")
    return text


def parse_position(
    value: object, *, grid: int | None = None, max_digits: int = MAX_DIGITS
) -> Fraction:
    """Parse a number or text as an exact `Fraction`. Raise `UnreadablePosition` if it is neither.

    The value may be any of these, or NumPy's equivalent, or an array of one element:

        - a `Fraction`, `int` or `Decimal`, which is taken exactly;
        - text such as `1/4`, `0.25`, `2.5e-1` or `25%`, where a final `+` or `-` makes a `Beside`;
        - a float, which means its shortest decimal text, rounded to 18 places. With `grid`, a float
            within 1e-9 of a multiple of 1/grid means that multiple.

    Text may have up to `max_digits` digits in each number. Whether the position lies inside an
    arena is not checked here: `Game` does that.
    """
    if isinstance(value, str):
        return _from_text(value, max_digits)
    if type(value) is Fraction or type(value) is Beside:
        top, bottom = value.as_integer_ratio()
        if type(top) is int and type(bottom) is int:  # NumPy's integers would overflow
            return value
    if (inner := unwrap_scalar(value)) is not value:
        size = getattr(getattr(value, "dtype", None), "itemsize", 0)
        if type(inner) is float and size in _NARROW_FLOATS and abs(inner) <= 2:
            return _from_narrow_float(inner, *_NARROW_FLOATS[size], grid)
        return parse_position(inner, grid=grid, max_digits=max_digits)
    if isinstance(value, Decimal):
        return _from_text(str(value), max_digits)
    if not isinstance(value, bool):
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, numbers.Real) and math.isfinite(value):
            return _from_float(repr(float(value)), grid, _GRID_TOLERANCE)
    raise unreadable_error(value)


def unwrap_scalar(value: Any) -> Any:
    """Return the Python number inside a NumPy scalar, or in an array or tensor of one element.

    Any other value is returned unchanged.
    """
    shape = getattr(value, "shape", None)
    if isinstance(shape, tuple) and all(size == 1 for size in shape) and hasattr(value, "item"):
        inner = value.item()
        return value if type(inner) is type(value) else inner  # a long double stays one
    return value


def _from_narrow_float(value: float, code: str, precision: int, grid: int | None) -> Fraction:
    """Convert a float16 or float32 to a fraction, by the shortest decimal that rounds to it.

    `code` is the type's letter in `struct`, and `precision` its number of significant bits.
    """
    bits = struct.pack(code, value)
    texts = (f"{value:.{digits}g}" for digits in range(1, 18))
    text = next(t for t in texts if struct.pack(code, float(t)) == bits)
    return _from_float(text, grid, Fraction(4, 2**precision))


def _from_float(text: str, grid: int | None, tolerance: Fraction) -> Fraction:
    """Convert a float's text to a fraction of 18 places, or to a grid position within tolerance."""
    exact = round(Fraction(text), _FLOAT_PLACES)
    if grid is not None:
        nearest = Fraction(round(exact * grid), grid)
        if abs(nearest - exact) <= tolerance:
            return nearest
    return exact


def _from_text(text: str, max_digits: int) -> Fraction:
    """Parse a fraction, decimal or percentage as an exact position.

    A final `+` or `-` means the position that touches it from just after or just before.
    """
    top, _, bottom = text.partition("/")
    if len(text) < 40 and text.isascii() and top.isdigit() and bottom.isdigit() and bottom >= "1":
        return Fraction(int(top), int(bottom))  # a fast path for the form that programs send
    match = _NUMBER.fullmatch(in_ascii(text).strip())
    if match is None:
        raise unreadable_error(text)
    sign, top, bottom, whole, places, exponent, percent, side = match.groups("")
    shift = 0
    if not top:
        top, bottom = whole + places, "1"
        shift = int(exponent or 0) - len(places) - (2 if percent else 0)
    if len(top) > max_digits or len(bottom) > max_digits or abs(shift) > max_digits:
        raise unreadable_error(text, f"it would take more than {max_digits} digits")
    numerator, denominator = _parse_integer(top), _parse_integer(bottom)
    if denominator == 0:
        raise unreadable_error(text, "it divides by zero")
    if shift > 0:
        numerator *= 10**shift
    elif shift < 0:
        denominator = 10**-shift
    position = Fraction(-numerator if sign == "-" else numerator, denominator)
    return Beside(position, _SIDES[side]) if side else position


def _parse_integer(digits: str) -> int:
    """Parse digits as an integer, even past Python's limit on conversions of 4,300 digits."""
    try:
        return int(digits)
    except ValueError:
        return int(Decimal(digits))


def _format_integer(number: int) -> str:
    """Format an integer, even past Python's limit on conversions of 4,300 digits."""
    return str(number) if abs(number) < _SAFE_INTEGER else _format_huge_integer(number)


@lru_cache(maxsize=512)
def _format_huge_integer(number: int) -> str:
    """Format an integer of any length, with a cache.

    The cache lets a server format a huge batch one point at a time, before the referee needs it.
    """
    return str(Decimal(number))


def unreadable_error(
    value: object, why: str = "write a number like 1/4, 0.25 or 25%", noun: str = "position"
) -> UnreadablePosition:
    """Return the error which says that `value` is not a position, or other `noun`, and `why`."""
    return UnreadablePosition("unreadable", f"{quoted(value)} is not a {noun}: {why}.")
