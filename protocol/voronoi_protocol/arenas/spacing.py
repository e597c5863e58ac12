"""The square's spacing rule: each point forbids a disc around it. Lengths are in grid steps."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import isqrt

from .voronoi_cells import Site

_HEXAGON_AREA = Fraction(2599, 1000)  # just over the area of a regular hexagon of radius 1
_HALF_DIAGONAL = Fraction(708, 1000)
_LARGEST_COUNTED_RADIUS = 100
_RANDOM_TRIES = 100


def min_squared_distance(spacing: Fraction, grid: int) -> int:
    """Return the least squared distance, in grid steps, that two points may have between them."""
    top, bottom = spacing.as_integer_ratio()
    return -(-((top * grid) ** 2) // (bottom * bottom)) or 1


def leaves_room(points: int, spacing: Fraction, grid: int) -> bool:
    """Return whether a legal position is sure to remain, however `points` points are placed.

    It tries three sufficient conditions, so False means only that none of them proves it.
    """
    # No disc holds two positions of a lattice whose step is its diameter.
    step = max(1, -(-2 * spacing * grid // 1))
    if (grid // step + 1) ** 2 > points:
        return True
    # Equal discs that cover a square cover no more each than their inscribed hexagon (László Fejes
    # Tóth), and discs that cover the grid would cover the square if half a diagonal larger.
    if points * _HEXAGON_AREA * (spacing + _HALF_DIAGONAL / grid) ** 2 < 1:
        return True
    least = min_squared_distance(spacing, grid)
    radius = isqrt(least - 1)
    if radius > _LARGEST_COUNTED_RADIUS:
        return False
    in_disc = sum(2 * isqrt(least - 1 - x * x) + 1 for x in range(-radius, radius + 1))
    return points * in_disc < (grid + 1) ** 2


def free_site(taken: Sequence[Site], least: int, grid: int, below: Callable[[int], int]) -> Site:
    """Return a random grid site whose squared distance from every `taken` site is `least` or more.

    `below(k)` returns a random integer from 0 to k − 1. If random tries keep failing, search the
    square systematically, and raise `ValueError` if no site is free.
    """
    for _ in range(_RANDOM_TRIES):
        x, y = below(grid + 1), below(grid + 1)
        if all((x - tx) ** 2 + (y - ty) ** 2 >= least for tx, ty in taken):
            return x, y
    boxes = [(0, 0, grid, grid)]
    for left, low, right, high in boxes:  # a breadth-first search: the list grows
        corners = (left, low), (right, low), (left, high), (right, high)
        covering = [
            {(tx, ty) for tx, ty in taken if (x - tx) ** 2 + (y - ty) ** 2 < least}
            for x, y in corners
        ]
        if not all(covering):
            return corners[covering.index(set())]
        if set.intersection(*covering):  # one disc holds the whole box
            continue
        if right - left >= high - low:
            middle = (left + right) // 2
            boxes += (left, low, middle, high), (middle + 1, low, right, high)
        else:
            middle = (low + high) // 2
            boxes += (left, low, right, middle), (left, middle + 1, right, high)
    raise ValueError("The discs cover the square.")
