"""Exact numbers in a few characters, such that a hair's difference never disappears."""

from decimal import Decimal
from fractions import Fraction
from math import ceil

from voronoi_protocol import approximate, format_position, side_of

_SHORT = 9  # characters
_SIMPLE = 24  # the largest denominator that people can picture
_HAIR = Fraction(1, 10**6)
_HALF = Fraction(1, 2)


def spell(position: Fraction) -> str:
    """`0.25`, `1/3`, `0.25+1e-30`, or with `≈` if rounded. Without `≈` it can be typed back."""
    number, side = Fraction(*position.as_integer_ratio()), ("", "+", "-")[side_of(position)]
    if exact := _short(number):
        return exact + side
    for near in (round(number, 4), number.limit_denominator(200)):
        offset = amount(distance := abs(number - near))
        # Any number is fairly close to some simple one, so a ragged offset must be tiny to count.
        reach = _HAIR / 1000 if "≈" in offset and near.denominator > _SIMPLE else _HAIR
        if distance < (reach if "." in offset else _HAIR * 100):
            rounded, sign = "≈" * offset.startswith("≈"), "+" if number > near else "-"
            return f"{rounded}{_short(near)}{sign}{offset.lstrip('≈')}{side}"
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


def exactly(position: Fraction) -> str:
    """The shortest text that means this very position."""
    text = spell(position)
    return format_position(position) if "≈" in text or side_of(position) else text


def percent(share: Fraction) -> str:
    """It reads 50% only for exactly half."""
    tenths = round(share * 1000)
    if tenths == 500:
        return "50%" if share == _HALF else ">50%" if share > _HALF else "<50%"
    return f"{tenths // 10}.{tenths % 10}%"


def clock_face(seconds: float) -> str:
    if seconds < 9.95:
        return f"0:{seconds:04.1f}"
    minutes, rest = divmod(ceil(seconds), 60)
    return (
        f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
    )


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def _short(number: Fraction) -> str | None:
    if 10 ** (_SHORT - 2) % number.denominator == 0:
        return _decimal(number)
    text = format_position(number)
    return text if len(text) <= _SHORT else None


def _decimal(number: Fraction) -> str:
    return format(Decimal(number.numerator) / number.denominator, "f")
