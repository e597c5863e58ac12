"""Exact Voronoi cells in a square, by clipping with half-planes in integers.

A site is a point in whole steps of a grid that is `side` steps wide. A cell's corner is always
computed from the two lines that meet there, never from other corners, so the numbers stay small.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

Site = tuple[int, int]
HalfPlane = tuple[int, int, int]
"""The a, b and c of the half-plane ax + by <= c."""
Corner = tuple[int, int, int, HalfPlane, Site | None]
"""The x, y and w of a corner (x/w, y/w), its next edge anticlockwise, and the site beyond that."""


def cell(site: Site, sites: Iterable[Site], side: int) -> list[Corner]:
    """Return the corners of the Voronoi cell of `site` among `sites`, which may include it."""
    sx, sy = site
    corners: list[Corner] = [
        (0, 0, 1, (0, -1, 0), None),
        (side, 0, 1, (1, 0, side), None),
        (side, side, 1, (0, 1, side), None),
        (0, side, 1, (-1, 0, 0), None),
    ]
    norm, reach = sx * sx + sy * sy, 8 * side * side
    for distance, x, y in sorted(((x - sx) ** 2 + (y - sy) ** 2, x, y) for x, y in sites):
        if distance > reach:
            break
        a, b, c = 2 * (x - sx), 2 * (y - sy), x * x + y * y - norm
        excess = [a * cx + b * cy - c * w for cx, cy, w, _, _ in corners]
        if max(excess) > 0:
            corners = _clip(corners, excess, (a, b, c), (x, y))
            # A site over twice as far as the farthest corner cuts nothing off.
            reach = 4 + 4 * max(
                ((cx - sx * w) ** 2 + (cy - sy * w) ** 2) // (w * w) for cx, cy, w, _, _ in corners
            )
    return corners


def area(own: Sequence[Site], others: Sequence[Site], side: int) -> Fraction:
    """Return the share of the square that is nearer to one of `own` than to any of `others`."""
    sites, own_sites = [*own, *others], set(own)
    terms = []
    for site in own:
        corners = cell(site, sites, side)
        x0, y0, w0, _, beyond = corners[-1]
        for x1, y1, w1, _, next_beyond in corners:
            if beyond not in own_sites:  # the shoelace terms of an inner edge cancel
                terms.append((x0 * y1 - x1 * y0, w0 * w1))
            x0, y0, w0, beyond = x1, y1, w1, next_beyond
    top, bottom = _sum_fractions(terms)
    return Fraction(top, 2 * side * side * bottom)


def _clip(corners: list[Corner], excess: list[int], cut: HalfPlane, by: Site) -> list[Corner]:
    """Return the corners of a cell after clipping it to `cut`, the half-plane nearer than `by`.

    `excess` has a number for each corner, which is positive if the corner is outside `cut`.
    """
    kept: list[Corner] = []
    corner, here = corners[-1], excess[-1]
    for following, there in zip(corners, excess, strict=True):
        x, y, w, edge, beyond = corner
        if here <= 0 and there <= 0:
            kept.append(corner)
        elif here == 0:
            kept.append((x, y, w, cut, by))
        elif here < 0:
            kept += corner, (*_intersection(edge, cut), cut, by)
        elif there < 0:
            kept.append((*_intersection(cut, edge), edge, beyond))
        corner, here = following, there
    return kept


def _intersection(first: HalfPlane, second: HalfPlane) -> tuple[int, int, int]:
    """Return the corner (x, y, w) where the edges of two half-planes cross.

    The boundary must turn left from `first` onto `second`, which makes w positive.
    """
    (a, b, c), (d, e, f) = first, second
    return c * e - b * f, a * f - c * d, a * e - b * d


def _sum_fractions(terms: list[tuple[int, int]]) -> tuple[int, int]:
    """Return the unreduced sum of (numerator, denominator) pairs, added by divide and conquer.

    Reducing at each step would spend most of the time on greatest common divisors.
    """
    if len(terms) <= 1:
        return terms[0] if terms else (0, 1)
    half = len(terms) // 2
    (a, b), (c, d) = _sum_fractions(terms[:half]), _sum_fractions(terms[half:])
    return a * d + c * b, b * d
