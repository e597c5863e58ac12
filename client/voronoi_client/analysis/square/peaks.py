"""Finding the places where one more point takes most: promising starts, then gradient ascent."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter, itemgetter
from random import Random

from voronoi_protocol import Color, opponent

from .tiling import Tile, Tiling, area_taken, centroid

Peak = tuple[float, complex]
"""The area that a point would take from the opponent, and its legal place."""

DEFAULT_EFFORT = 6
by_gain = itemgetter(0)

_COARSE_GRID = 16  # up to here it is as quick to try every position
_STEPS = 12
_CENTRE = 0.5 + 0.5j


def best_peaks(
    tiling: Tiling,
    color: Color,
    effort: int = DEFAULT_EFFORT,
    is_late: Callable[[], bool] = lambda: False,
) -> list[Peak]:
    """Return up to `effort` places where a side's next point takes most, with their gains.

    There is at least one, and the best comes first. Nothing is random.
    """
    starts = ranked_starts(tiling, color, is_late)
    return climb_starts(tiling, color, starts, effort, is_late)


def ranked_starts(tiling: Tiling, color: Color, is_late: Callable[[], bool]) -> list[Peak]:
    """Return one or more legal places from which to search for a side's next point, best first.

    The opponent's largest cells are tried first, in case time runs out.
    """
    theirs, sites, legal = tiling.tiles_of[opponent(color)], tiling.sites, tiling.legal
    if not theirs:
        return [(float(not sites), legal.nearest_or_random(_CENTRE, sites, Random(0)))]
    if legal.grid <= _COARSE_GRID and not is_late():
        return rank_by_gain(theirs, legal.every_place(sites))
    peaks: list[Peak] = []
    for tile in sorted(theirs, key=attrgetter("area"), reverse=True):
        places = [legal.nearest(start, sites) for start in starts_in_cell(tile, legal.radius)]
        peaks += [(area_taken(theirs, place)[0], place) for place in places if place is not None]
        if peaks and is_late():
            break
    peaks.sort(key=by_gain, reverse=True)
    return peaks or rank_by_gain(theirs, [legal.random_place(sites, Random(0))])


def climb_starts(
    tiling: Tiling, color: Color, starts: list[Peak], effort: int, is_late: Callable[[], bool]
) -> list[Peak]:
    """Improve the first `effort` distinct `starts` by gradient ascent on the area that they take.

    Return the distinct local maxima as (area taken from the opponent, position), best first.
    """
    theirs, sites, legal = tiling.tiles_of[opponent(color)], tiling.sites, tiling.legal
    if not theirs or legal.grid <= _COARSE_GRID:
        return starts[:effort]
    peaks = []
    for _, start in distinct_peaks(starts, sites, effort):
        peaks.append(climb(theirs, tiling, start, _STEPS))
        if is_late():
            break
    peaks.sort(key=by_gain, reverse=True)
    peaks[0] = _best_on_the_grid(theirs, tiling, peaks[0])
    return distinct_peaks(peaks, sites, effort)


def starts_in_cell(tile: Tile, radius: float) -> Iterator[complex]:
    """Yield promising positions in an opponent's Voronoi cell, to start a local search from.

    Some are `radius` from the cell's own point, to take the larger half, and some are out towards
    its corners.
    """
    site = tile.site
    if centre := centroid(tile):
        yield site + centre * (radius / abs(centre))
    previous = complex(*tile.outline[-1])
    for x, y in tile.outline:
        corner = complex(x, y)
        if abs(corner) > radius:
            yield site + corner * (radius / abs(corner))
            yield site + (corner + previous) * 0.4 + corner * 0.1
        previous = corner


def rank_by_gain(theirs: Sequence[Tile], places: Iterable[complex]) -> list[Peak]:
    """Pair each place with the area that it takes from the cells `theirs`, largest first."""
    peaks = [(area_taken(theirs, place)[0], place) for place in places]
    return sorted(peaks, key=by_gain, reverse=True)


def distinct_peaks(peaks: Iterable[Peak], sites: Sequence[complex], most: int) -> list[Peak]:
    """Return the first `most` (gain, position) candidates that are not close to an earlier one.

    Close means within half of the earlier one's distance from the nearest of the points `sites`.
    """
    kept: list[tuple[Peak, float]] = []
    for peak in peaks:
        place = peak[1]
        if all(abs(place - other) > alike for (_, other), alike in kept):
            kept.append((peak, min([abs(place - site) for site in sites], default=0) / 2))
            if len(kept) == most:
                break
    return [peak for peak, _ in kept]


def climb(theirs: Sequence[Tile], tiling: Tiling, place: complex, steps: int) -> Peak:
    """Move a new point by gradient ascent, to take more area from the opponent's cells `theirs`.

    Return the area taken and the position, which stays legal by sliding round any point in the way.
    A stride is a fraction of the distance to the nearest point, the scale on which the area
    changes.
    """
    gain, slope = area_taken(theirs, place)
    stride, sites, radius = 0.35, tiling.sites, tiling.legal.radius
    distances = [abs(place - site) for site in sites]
    for _ in range(steps):
        distance = min(distances)
        nearest = sites[distances.index(distance)]
        outward = (place - nearest) / distance
        heading = slope / outward
        if distance < 1.05 * radius and heading.real < 0:
            rotation = complex(1, stride if heading.imag > 0 else -stride)
            target = nearest + outward * rotation * (radius / abs(rotation))
        elif slope:
            target = place + slope * (stride * distance / abs(slope))
        else:
            break
        tried = tiling.legal.nearest(target, sites)
        if tried is not None and (found := area_taken(theirs, tried))[0] > gain:
            is_past = (found[1] * (tried - place).conjugate()).real < 0
            place, (gain, slope) = tried, found
            stride = stride * 0.4 if is_past else min(0.9, stride * 1.4)
            distances = [abs(place - site) for site in sites]
        else:
            stride *= 0.35
        if stride < 0.004:
            break
    return gain, place


def _best_on_the_grid(theirs: Sequence[Tile], tiling: Tiling, peak: Peak) -> Peak:
    """Move a candidate point to neighbouring grid positions that take more of the cells `theirs`.

    Gradient ascent stays a grid step further from other points than it must, which matters on a
    coarse grid.
    """
    for _ in range(3 if tiling.legal.grid <= 1000 else 0):
        neighbours = rank_by_gain(theirs, tiling.legal.neighbours(peak[1], tiling.sites))
        better = max([peak, *neighbours], key=by_gain)
        if better is peak:
            break
        peak = better
    return peak
