"""Exact positions: reading them from what people and programs write, and writing them back."""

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
PointLike = Iterable[PositionLike]

MAX_DIGITS = 4000
"""Digits in one number, and the size of an exponent, unless the caller allows more."""

_FLOAT_PLACES = 18
_GRID_TOLERANCE = Fraction(1, 10**9)
_NARROW = {2: ("e", 11), 4: ("f", 24)}  # by size in bytes: the code in struct, and the precision
_SAFE_INTEGER = 10**600  # every Python converts this much, whatever its int_max_str_digits
_SIDES = {"+": 1, "-": -1}
_TEXT = re.compile(
    r"""(?P<sign>[+-]?+)
        (?: (?P<top>[0-9]++) \s*+/\s*+ (?P<bottom>[0-9]++)
          | (?=\.?[0-9]) (?P<whole>[0-9]*+) (?:\.(?P<places>[0-9]*+))?
            (?:[eE](?P<exponent>[+-]?[0-9]{1,20}+))? (?P<percent>\s*+%)? )
        \s*+(?P<side>[+-]?)""",
    re.VERBOSE,
)


class Beside(Fraction):
    """A point that touches an opponent's point: `1/4+` is just after 1/4, `1/4-` just before.

    In arithmetic it is the plain number. In comparisons the side counts, so such points sort
    into their place on the board.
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
        """The plain point that this one touches."""
        return Fraction(self.numerator, self.denominator)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Beside) and (self.at, self.side) == _place(other)

    def __hash__(self) -> int:  # type: ignore[override]  # the stubs call Fraction unhashable
        return hash(_place(self))

    def __lt__(self, other: Any) -> bool:
        return _place(self) < _place(other)

    def __le__(self, other: Any) -> bool:
        return _place(self) <= _place(other)

    def __gt__(self, other: Any) -> bool:
        return _place(self) > _place(other)

    def __ge__(self, other: Any) -> bool:
        return _place(self) >= _place(other)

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
    """A position on the square, written `1/4,1/2`. Drawings have `0,0` at the bottom left."""

    x: Fraction
    y: Fraction

    def __str__(self) -> str:
        return ",".join(format_position(c) if type(c) is Fraction else str(c) for c in self)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)


Position = Fraction | Point
P = TypeVar("P", bound=Position, default=Fraction)


def _place(point: Any) -> tuple[Any, int]:
    return (point.at, point.side) if type(point) is Beside else (point, 0)


def side_of(position: Position) -> int:
    """1 or -1 for a touching point, 0 for a plain one."""
    return position.side if type(position) is Beside else 0


def format_position(position: Position) -> str:
    """The text form of a position or a share: `p/q` in lowest terms, `0` and `1` bare."""
    if isinstance(position, Point):
        return f"{format_position(position.x)},{format_position(position.y)}"
    top, bottom = position.as_integer_ratio()
    if 0 < top < bottom < _SAFE_INTEGER:
        text = f"{top}/{bottom}"
    else:
        text = _digits(top) if bottom == 1 else f"{_digits(top)}/{_digits(bottom)}"
    if type(position) is Beside:
        return text + ("+" if position.side > 0 else "-")
    return text


def parse_position(
    value: object, *, grid: int | None = None, max_digits: int = MAX_DIGITS
) -> Fraction:
    """Read a Fraction, int, Decimal, float or text, or NumPy's, as an exact number.

    A float means its shortest decimal text, rounded to 18 places, or the point of `grid` within
    1e-9 of it. Whether the number lies in an arena is the game's question, not this function's.
    """
    if isinstance(value, str):
        return _from_text(value, max_digits)
    if type(value) is Fraction or type(value) is Beside:
        top, bottom = value.as_integer_ratio()
        if type(top) is int and type(bottom) is int:  # NumPy's would overflow
            return value
    if (inner := unwrapped(value)) is not value:
        size = getattr(getattr(value, "dtype", None), "itemsize", 0)
        if type(inner) is float and size in _NARROW and abs(inner) <= 2:
            return _from_narrow_float(inner, *_NARROW[size], grid)
        return parse_position(inner, grid=grid, max_digits=max_digits)
    if isinstance(value, Decimal):
        return _from_text(str(value), max_digits)
    if not isinstance(value, bool):
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, numbers.Real) and math.isfinite(value):
            return _from_float(repr(float(value)), grid, _GRID_TOLERANCE)
    raise unreadable_error(value)


def unwrapped(value: Any) -> Any:
    """The Python object in a NumPy number, or in an array or tensor of one element."""
    shape = getattr(value, "shape", None)
    if isinstance(shape, tuple) and all(size == 1 for size in shape) and hasattr(value, "item"):
        inner = value.item()
        return value if type(inner) is type(value) else inner  # a long double stays one
    return value


def _from_narrow_float(value: float, code: str, precision: int, grid: int | None) -> Fraction:
    """Its shortest text is the shortest that is this number at its own width."""
    bits = struct.pack(code, value)
    texts = (f"{value:.{digits}g}" for digits in range(1, 18))
    text = next(t for t in texts if struct.pack(code, float(t)) == bits)
    return _from_float(text, grid, Fraction(4, 2**precision))


def _from_float(text: str, grid: int | None, tolerance: Fraction) -> Fraction:
    exact = round(Fraction(text), _FLOAT_PLACES)
    if grid is not None:
        nearest = Fraction(round(exact * grid), grid)
        if abs(nearest - exact) <= tolerance:
            return nearest
    return exact


def _from_text(text: str, max_digits: int) -> Fraction:
    top, _, bottom = text.partition("/")
    if len(text) < 40 and text.isascii() and top.isdigit() and bottom.isdigit() and bottom >= "1":
        return Fraction(int(top), int(bottom))  # what programs send, without the long way round
    match = _TEXT.fullmatch(in_ascii(text).strip())
    if match is None:
        raise unreadable_error(text)
    sign, top, bottom, whole, places, exponent, percent, side = match.groups("")
    shift = 0
    if not top:
        top, bottom = whole + places, "1"
        shift = int(exponent or 0) - len(places) - (2 if percent else 0)
    if len(top) > max_digits or len(bottom) > max_digits or abs(shift) > max_digits:
        raise unreadable_error(text, f"it would take more than {max_digits} digits")
    numerator, denominator = _integer(top), _integer(bottom)
    if denominator == 0:
        raise unreadable_error(text, "it divides by zero")
    if shift > 0:
        numerator *= 10**shift
    elif shift < 0:
        denominator = 10**-shift
    position = Fraction(-numerator if sign == "-" else numerator, denominator)
    return Beside(position, _SIDES[side]) if side else position


# int and str stop at 4,300 digits, or wherever they are set to. Decimal is slower, and does not.
def _integer(digits: str) -> int:
    try:
        return int(digits)
    except ValueError:
        return int(Decimal(digits))


def _digits(number: int) -> str:
    return str(number) if abs(number) < _SAFE_INTEGER else _many_digits(number)


@lru_cache(maxsize=512)
def _many_digits(number: int) -> str:
    """Remembered, so that a server can write a huge batch out piece by piece ahead of need."""
    return str(Decimal(number))


def unreadable_error(
    value: object, why: str = "write a number like 1/4, 0.25 or 25%", noun: str = "position"
) -> UnreadablePosition:
    return UnreadablePosition("unreadable", f"{quoted(value)} is not a {noun}: {why}.")
