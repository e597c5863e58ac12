"""Choosing the positions that are labelled on an axis."""

from fractions import Fraction

_PARTS = (4, 5, 3, 6, 2)  # in order of preference


def axis_marks(grid: int | None, steps: int | None = None) -> list[tuple[Fraction, str]]:
    """Return a few positions from 0 to 1 to label an axis with, each with its text.

    On a grid they are grid positions, so that all can be played. With `steps` they are, if
    possible, also multiples of 1/steps, where a drawing has its characters.
    """
    even = [parts for parts in _PARTS if (grid or 4) % parts == 0]
    if even:
        parts = next((parts for parts in even if (steps or parts) % parts == 0), even[0])
        places = {Fraction(index, parts) for index in range(parts + 1)}
    else:
        places = {Fraction(round(Fraction(index * (grid or 4), 4)), grid) for index in range(5)}
    named = [(place, str(place)) for place in sorted(places)]
    return [(place, name) for place, name in named if len(name) < 8]
