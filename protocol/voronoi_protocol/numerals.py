"""Exact numbers in a few characters, such that a hair's difference never disappears."""

from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from functools import wraps

from .positions import Point, Position, format_position, side_of

_SHORT = 9  # characters
_SIMPLE = 24  # the largest denominator that people can picture
_HAIR = Fraction(1, 10**6)
_SIDES = ("", "+", "-")
_HALF = Fraction(1, 2)


def _of_points_too(write: Callable[[Fraction], str]) -> Callable[[Position], str]:
    @wraps(write)
    def write_any(position: Position) -> str:
        return ",".join(map(write, position)) if isinstance(position, Point) else write(position)

    return write_any


def exact_within(number: Position, characters: int) -> str | None:
    text = format_position(number)
    return text if len(text) <= characters else None


def approximate(number: Fraction, digits: int = 4) -> str:
    """A number to a few significant digits. Unlike a float, it never underflows to zero."""
    context = Context(prec=digits)
    value = context.divide(Decimal(number.numerator), Decimal(number.denominator))
    return format(value.normalize(context), "g")


@_of_points_too
def rounded(position: Fraction) -> str:
    """For a table: the fraction if it is short, and else twelve digits."""
    return exact_within(position, 21) or f"~{approximate(position, 12)}{_SIDES[side_of(position)]}"


def brief(position: Position) -> str:
    """For an error message: whole when short, else with its middle left out."""
    if isinstance(position, Point):  # in the decimals that a board of the square shows
        return ",".join((abs(c) < 10**6 and _short(c)) or brief(c) for c in position)
    if max(part.bit_length() for part in position.as_integer_ratio()) > 20_000:
        return "a number with thousands of digits"
    text = format_position(position)
    return text if len(text) <= 48 else f"{text[:20]}…{text[-20:]}"


@_of_points_too
def spell(position: Fraction) -> str:
    """`0.25`, `1/3`, `0.25+1e-30`, or with `≈` if rounded. Without `≈` it can be typed back."""
    number, side = Fraction(*position.as_integer_ratio()), _SIDES[side_of(position)]
    if exact := _short(number):
        return exact + side
    for near in (round(number, 4), number.limit_denominator(200)):
        offset = amount(distance := abs(number - near))
        # Any number is fairly close to some simple one, so a ragged offset must be tiny to count.
        reach = _HAIR / 1000 if "≈" in offset and near.denominator > _SIMPLE else _HAIR
        if distance < (reach if "." in offset else _HAIR * 100):
            about, sign = "≈" * offset.startswith("≈"), "+" if number > near else "-"
            return f"{about}{_short(near)}{sign}{offset.lstrip('≈')}{side}"
    return f"≈{_decimal(round(number, 7))}{side}"


def amount(size: Fraction, *, fractions: bool = True) -> str:
    """A length or a margin, which is 0 only if it is nothing at all."""
    if fractions and size >= _HAIR * 100 and (exact := _short(size)):
        return exact
    text = approximate(size, 4)
    if 0 < size < _HAIR * 100:
        text = format(Decimal(text), "e")
    return text if Fraction(Decimal(text)) == size else f"≈{text}"


def gap(size: Fraction) -> str:
    """A length that is to be compared with others: `0.25-1e-30` is shorter than `0.25`."""
    text = spell(size)
    is_unwieldy = text == format_position(size) and size.denominator > _SIMPLE
    return amount(size, fractions=False) if is_unwieldy or size < _HAIR * 100 else text


@_of_points_too
def exactly(position: Fraction) -> str:
    """The shortest text that means this very position."""
    text = spell(position)
    return format_position(position) if "≈" in text or side_of(position) else text


def percent(share: Fraction) -> str:
    """It reads 50% only for exactly half. Ties round to even, so two shares sum to 100%."""
    tenths = round(share * 1000)
    if tenths == 500:
        return "50%" if share == _HALF else ">50%" if share > _HALF else "<50%"
    return f"{tenths // 10}.{tenths % 10}%"


def margin(score: tuple[Fraction, Fraction]) -> str:
    """The difference of two shares as a percentage, which is 0 only for a tie."""
    points = abs(score[0] - score[1]) * 100
    if points < Fraction(1, 10):
        return f"{approximate(points, 2)}%"
    return f"{_decimal(round(points, 1))}%"


def _short(number: Fraction) -> str | None:
    if 10 ** (_SHORT - 2) % number.denominator == 0:
        return _decimal(number)
    return exact_within(number, _SHORT)


def _decimal(number: Fraction) -> str:
    return format(Decimal(number.numerator) / number.denominator, "f")
