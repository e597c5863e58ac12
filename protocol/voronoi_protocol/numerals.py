"""Short text for exact numbers, in which even the tiniest difference stays visible."""

from decimal import Context, Decimal
from fractions import Fraction

from .positions import Point, Position, format_position, side_of

_SHORT_CHARACTERS = 9
_SIMPLE_DENOMINATOR = 24  # the largest denominator that people can picture
_TINY = Fraction(1, 10**6)
_SIDES = ("", "+", "-")
_HALF = Fraction(1, 2)


def exact_within(number: Position, characters: int) -> str | None:
    """Return a number's exact text, or None if that is longer than `characters`."""
    text = format_position(number)
    return text if len(text) <= characters else None


def approximate(number: Fraction, digits: int = 4) -> str:
    """Format a number to `digits` significant digits. Unlike a float, it never underflows to 0."""
    context = Context(prec=digits)
    value = context.divide(Decimal(number.numerator), Decimal(number.denominator))
    return format(value.normalize(context), "g")


def format_for_table(position: Position) -> str:
    """Format a position for a table: exactly if that is short, or else as `~` and 12 digits."""
    if isinstance(position, Point):
        return ",".join(map(format_for_table, position))
    return exact_within(position, 21) or f"~{approximate(position, 12)}{_SIDES[side_of(position)]}"


def brief(position: Position) -> str:
    """Format a position for an error message: exactly if short, or else with its middle cut out."""
    if isinstance(position, Point):  # in the decimals that a board of the square shows
        return ",".join((abs(c) < 10**6 and _short_text(c)) or brief(c) for c in position)
    if max(part.bit_length() for part in position.as_integer_ratio()) > 20_000:
        return "a number with thousands of digits"
    text = format_position(position)
    return text if len(text) <= 48 else f"{text[:20]}…{text[-20:]}"


def format_short(position: Position) -> str:
    """Format a position briefly for people: `0.25`, `1/3`, `0.25+1e-30`, or `≈0.1234568`.

    Text without `≈` is exact, and can be typed back in as a move.
    """
    if isinstance(position, Point):
        return ",".join(map(format_short, position))
    number, side = Fraction(*position.as_integer_ratio()), _SIDES[side_of(position)]
    if exact := _short_text(number):
        return exact + side
    for nearby in (round(number, 4), number.limit_denominator(200)):
        offset = format_length(distance := abs(number - nearby))
        # Any number is fairly close to some simple one, so a rounded offset must be tiny to count.
        is_vague = "≈" in offset and nearby.denominator > _SIMPLE_DENOMINATOR
        tolerance = _TINY / 1000 if is_vague else _TINY
        if distance < (tolerance if "." in offset else _TINY * 100):
            about, sign = "≈" * offset.startswith("≈"), "+" if number > nearby else "-"
            return f"{about}{_short_text(nearby)}{sign}{offset.lstrip('≈')}{side}"
    return f"≈{_format_decimal(round(number, 7))}{side}"


def format_length(size: Fraction, *, fractions: bool = True) -> str:
    """Format a length briefly, with `≈` if it is rounded. Only zero is shown as 0.

    With `fractions` false, the text is always a decimal.
    """
    if fractions and size >= _TINY * 100 and (exact := _short_text(size)):
        return exact
    text = approximate(size, 4)
    if 0 < size < _TINY * 100:
        text = format(Decimal(text), "e")
    return text if Fraction(Decimal(text)) == size else f"≈{text}"


def format_gap(size: Fraction) -> str:
    """Format a gap's length for comparison with others: `0.25-1e-30` is shorter than `0.25`."""
    text = format_short(size)
    is_unwieldy = text == format_position(size) and size.denominator > _SIMPLE_DENOMINATOR
    return format_length(size, fractions=False) if is_unwieldy or size < _TINY * 100 else text


def format_exact(position: Position) -> str:
    """Format a position exactly: as `format_short` does if that does not round, else as `p/q`."""
    if isinstance(position, Point):
        return ",".join(map(format_exact, position))
    text = format_short(position)
    return format_position(position) if "≈" in text or side_of(position) else text


def percent(share: Fraction) -> str:
    """Format a share as a percentage to one place. Near half, it is `<50%`, `50%` or `>50%`.

    Only exactly half reads `50%`. Rounding is half to even, so two shares still sum to 100%.
    """
    tenths = round(share * 1000)
    if tenths == 500:
        return "50%" if share == _HALF else ">50%" if share > _HALF else "<50%"
    return f"{tenths // 10}.{tenths % 10}%"


def margin(score: tuple[Fraction, Fraction]) -> str:
    """Format the difference between two shares as a percentage, which is 0 only for a tie."""
    points = abs(score[0] - score[1]) * 100
    if points < Fraction(1, 10):
        return f"{approximate(points, 2)}%"
    return f"{_format_decimal(round(points, 1))}%"


def _short_text(number: Fraction) -> str | None:
    """Return a number as an exact decimal or fraction of about nine characters at most, or None."""
    if 10 ** (_SHORT_CHARACTERS - 2) % number.denominator == 0:
        return _format_decimal(number)
    return exact_within(number, _SHORT_CHARACTERS)


def _format_decimal(number: Fraction) -> str:
    """Format a number as a decimal with no exponent."""
    return format(Decimal(number.numerator) / number.denominator, "f")
