"""Where the square's grid and spacing allow a point."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import sqrt
from random import Random

from voronoi_protocol import Point, Rules
from voronoi_protocol.arenas.spacing import free_site, min_squared_distance
from voronoi_protocol.arenas.square import FINEST_GRID

_CLOSEST = 5e-5  # any nearer to a point, the grid leaves too few directions to choose from
_HALF_DIAGONAL = 0.7072


class LegalPlaces:
    """The positions of the square that one set of rules allows, as complex numbers.

    A place that is `radius` from every site is still legal once it is rounded to the grid.
    """

    def __init__(self, rules: Rules) -> None:
        self.grid = rules.grid or FINEST_GRID
        self._least = min_squared_distance(rules.spacing, self.grid)
        # Squared distances are whole steps, so half of one is far more than any rounding error.
        self._gap = sqrt(self._least - 0.5) / self.grid
        self.radius = max(_CLOSEST, self._gap + _HALF_DIAGONAL / self.grid)

    def exact_point(self, place: complex) -> Point:
        """Convert a float position into the nearest exact `Point` of the grid."""
        grid = self.grid
        return Point(*(Fraction(round(part * grid), grid) for part in (place.real, place.imag)))

    def rounded(self, place: complex) -> complex:
        """Return the position of the grid that is nearest to `place`."""
        grid, x, y = self.grid, place.real, place.imag
        return complex(
            0 if x < 0 else 1 if x > 1 else round(x * grid) / grid,
            0 if y < 0 else 1 if y > 1 else round(y * grid) / grid,
        )

    def mirrored(self, place: complex) -> complex:
        """Return the position opposite `place`, through the centre of the square."""
        return self.rounded(1 + 1j - place)

    def is_free(self, place: complex, sites: Sequence[complex]) -> bool:
        """Return whether a grid position is far enough from all `sites`, as the rules judge it."""
        gap = self._gap
        return not [site for site in sites if abs(place - site) < gap]

    def nearest(self, place: complex, sites: Sequence[complex]) -> complex | None:
        """Return a legal position at or close to `place`, or None if none is found quickly.

        If it is too close to one of the points `sites`, it is pushed out to the least legal
        distance.
        """
        gap, radius, first = self._gap, self.radius, None
        for _ in range(3):
            place = self.rounded(place)
            for site in sites:
                if abs(place - site) < gap:
                    break
            else:
                return place
            if place == site:
                return None
            if first is None or first == site:
                first, place = site, site + (place - site) * (radius / abs(place - site))
                continue
            between = site - first  # two discs: go to where their rims cross
            across = between * 1j * sqrt(max(0, (radius / abs(between)) ** 2 - 0.25))
            is_left = ((place - first) / between).imag > 0
            place = first + between / 2 + (across if is_left else -across)
        return None

    def nearest_or_random(self, place: complex, sites: Sequence[complex], rng: Random) -> complex:
        """Return a legal position close to `place` if one is found, or else a random one."""
        near = self.nearest(place, sites)
        return self.random_place(sites, rng) if near is None else near

    def neighbours(self, place: complex, sites: Sequence[complex]) -> Iterator[complex]:
        """Yield the legal positions that are one step of the grid from `place`."""
        for step in (1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j):
            beside = self.rounded(place + step / self.grid)
            if beside != place and self.is_free(beside, sites):
                yield beside

    def every_place(self, sites: Sequence[complex]) -> list[complex]:
        """Return every legal position. This is quick only on a coarse grid."""
        steps = [step / self.grid for step in range(self.grid + 1)]
        places = (complex(x, y) for x in steps for y in steps)
        return [place for place in places if self.is_free(place, sites)]

    def random_place(self, sites: Sequence[complex], rng: Random) -> complex:
        """Return a random legal position, however crowded the board is."""
        grid = self.grid
        steps = [(round(site.real * grid), round(site.imag * grid)) for site in sites]
        x, y = free_site(steps, self._least, grid, rng.randrange)
        return complex(x / grid, y / grid)
