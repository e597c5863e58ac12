"""The unit square, with Euclidean distance."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from math import isqrt, lcm
from typing import Any

from ..colors import Color
from ..errors import IllegalMove, InvalidRules, UnreadablePosition, quoted
from ..numerals import approximate, brief
from ..points import is_coordinate, parse_point
from ..positions import MAX_DIGITS, Point, parse_position, side_of
from .arena import Arena, ArenaRules, PositionKey, coarse_grid_error, duplicate_error
from .pictures import square_shapes
from .spacing import free_site, leaves_room, min_squared_distance
from .voronoi_cells import Site, area, cell

FINEST_GRID = 10**6

_FINEST_SPACING = 10**18
_SLACK = Fraction(1, 2 * FINEST_GRID)  # a float this far outside means the edge
_TWO_FRACTIONS = re.compile(r"([0-9]{1,7})/([1-9][0-9]{0,6}),([0-9]{1,7})/([1-9][0-9]{0,6})")


class Square(Arena[Point]):
    """The unit square. Its points are rounded to a grid, and keep a least distance apart."""

    opening = "free"
    largest_online = 50
    scoring = "territory"
    has_long_shares = True
    example = "1/4,1/2"
    default_grid = FINEST_GRID
    picture_height = 490

    def settle(self, terms: ArenaRules) -> dict[str, Any]:
        """Validate rules for the square, and return their grid, spacing and opening, filled in."""
        if terms.touching:
            raise InvalidRules("The square has no touching: use spacing 0 to play closely.")
        grid, count = terms.grid or FINEST_GRID, 2 * terms.n
        if grid > FINEST_GRID:
            raise InvalidRules(f"grid on the square is at most 10^6, not {grid}.")
        if self.room(grid) < count:
            raise coarse_grid_error(terms, grid, self.room(grid), isqrt(count - 1))
        spacing = _parse_spacing(terms)
        if not leaves_room(count - 1, spacing, grid):
            parts = 2
            while not leaves_room(count - 1, Fraction(1, parts), grid):
                parts += 1 + parts // 16
            raise InvalidRules(
                f"A spacing of {brief(spacing)} might leave no room for the last of {count} "
                f"points: 1/{parts} would do, or a smaller n."
            )
        return {"grid": grid, "spacing": spacing, "free_opening": False}

    def room(self, grid: int) -> int:
        """Return the number of points in the square whose x and y are multiples of 1/`grid`."""
        return (grid + 1) ** 2

    def positions_in(self, batch: object, most: int) -> list[object]:
        """Split a batch into its unparsed points. Two lone numbers are one point."""
        values = super().positions_in(batch, most)
        if len(values) == 2 and is_coordinate(values[0]) and is_coordinate(values[1]):
            return [values]
        return values

    def admit(self, position: Point) -> Point:
        """Return a point without rounding it. Raise `IllegalMove` if it is outside the square."""
        return _parse_inside(position)

    def read(self, value: object, terms: ArenaRules, digits: int = MAX_DIGITS) -> Point:
        """Parse a value as a point inside the square, and round it to the rules' grid."""
        grid = terms.grid or FINEST_GRID
        return _to_point(_parse_site(value, grid), grid)

    def place(
        self,
        values: Iterable[object],
        terms: ArenaRules,
        mover: Color,
        owners: Mapping[PositionKey, Color],
        scale: int,
    ) -> tuple[dict[PositionKey, Point], int]:
        """Parse a batch's points, and check that each is free and far enough from all others.

        Return them by key, with the board's new common denominator, or raise `IllegalMove`.
        """
        grid = terms.grid or FINEST_GRID
        least = min_squared_distance(terms.spacing, grid)
        reach = isqrt(least)
        points: dict[PositionKey, Point] = {}
        for value in values:
            x, y = site = _parse_site(value, grid)
            key, point = (x, y, 0), _to_point(site, grid)
            if key in owners or key in points:
                raise duplicate_error(point, owners.get(key))
            left, right = x - reach, x + reach
            for keys in (owners, points):
                for ox, oy, _ in keys:
                    if left <= ox <= right and (x - ox) ** 2 + (y - oy) ** 2 < least:
                        near = _to_point((ox, oy), grid)
                        raise _too_close(point, near, owners.get((ox, oy, 0)), terms.spacing)
            points[key] = point
        return points, scale if scale % grid == 0 else lcm(scale, grid)

    def random_position(
        self, terms: ArenaRules, taken: Collection[Point], below: Callable[[int], int]
    ) -> Point:
        """Return a random point of the grid that is far enough from every point `taken`."""
        grid = terms.grid or FINEST_GRID
        least = min_squared_distance(terms.spacing, grid)
        return _to_point(free_site(_to_sites(taken, grid), least, grid, below), grid)

    def shares(self, white: Sequence[Point], black: Sequence[Point]) -> tuple[Fraction, Fraction]:
        """Return the exact areas of the square that are nearest to White's and Black's points."""
        if not white and not black:
            return Fraction(0), Fraction(0)
        side = _common_denominator([*white, *black])
        share = area(_to_sites(white, side), _to_sites(black, side), side)
        return share, 1 - share

    def shapes(
        self, moves: Sequence[Sequence[Point]], ticks: Sequence[Point] = ()
    ) -> Iterable[str]:
        """Return the SVG elements of the square, with its Voronoi cells, points and `ticks`."""
        return square_shapes(moves, polygons([point for batch in moves for point in batch]), ticks)


def polygons(points: Sequence[Point]) -> list[list[Point]]:
    """Return the exact corners of each point's Voronoi cell, anticlockwise with y upwards."""
    side = _common_denominator(points)
    sites = _to_sites(points, side)
    return [
        [_to_point((x, y), w * side) for x, y, w, _, _ in cell(site, sites, side)] for site in sites
    ]


def _parse_spacing(rules: ArenaRules) -> Fraction:
    """Return the rules' spacing as a fraction, or the default for n, or raise `InvalidRules`."""
    if rules.spacing is None:
        return Fraction(1, 15 if rules.n <= 16 else 30)
    try:
        spacing = parse_position(rules.spacing, max_digits=40)
    except UnreadablePosition:
        spacing = Fraction(-1)
    if side_of(spacing) or not 0 <= spacing <= 1 or spacing.denominator > _FINEST_SPACING:
        raise InvalidRules(
            "spacing is a part of the square's side, from 0 to 1 and of up to 18 places, "
            f"like 1/15 or 0.066, not {quoted(rules.spacing)}."
        )
    return spacing


def _parse_site(value: object, grid: int) -> Site:
    """Parse a value as a point of the square, and round it to whole grid steps, half to even."""
    if type(value) is str and (plain := _TWO_FRACTIONS.fullmatch(value)):  # a fast path
        a, b, c, d = map(int, plain.groups())
        if a <= b and c <= d and not (grid % b or grid % d):
            return a * (grid // b), c * (grid // d)
    point = _parse_inside(value)
    return round(point.x * grid), round(point.y * grid)


def _parse_inside(value: object) -> Point:
    """Parse a value as a point, and raise `IllegalMove` if the point is outside the square."""
    point = parse_point(value)
    if not all(0 <= c.numerator <= c.denominator or -_SLACK <= c <= 1 + _SLACK for c in point):
        raise IllegalMove(
            "outside_arena", f"{brief(point)} is outside the arena: x and y run from 0 to 1."
        )
    return point


def _to_point(site: Site, grid: int) -> Point:
    """Convert a site, which is in grid steps, to a `Point`."""
    return Point(Fraction(site[0], grid), Fraction(site[1], grid))


def _to_sites(points: Iterable[Point], grid: int) -> list[Site]:
    """Convert points that lie on a grid to sites, which are in grid steps."""
    return [
        (x.numerator * grid // x.denominator, y.numerator * grid // y.denominator)
        for x, y in points
    ]


def _common_denominator(points: Iterable[Point]) -> int:
    return lcm(*(coordinate.denominator for point in points for coordinate in point))


def _too_close(point: Point, near: Point, owner: Color | None, spacing: Fraction) -> IllegalMove:
    """Return the error for a point too close to `near`, which is `owner`'s or in the same batch."""
    whose = f"{owner.title()}'s {brief(near)}" if owner else f"{brief(near)} in the same batch"
    return IllegalMove(
        "too_close",
        f"{brief(point)} is too close to {whose}: any two points are at least "
        f"{brief(spacing)} ({approximate(spacing)}) apart.",
    )
