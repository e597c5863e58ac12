"""Finding the places where one more point takes most: promising starts, then gradient ascent."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter, itemgetter
from random import Random

from voronoi_protocol import Color, opponent

from .legal_places import Room
from .tiling import Tile, Tiling, centroid, taken

Peak = tuple[float, complex]
"""The area that a point would take from the opponent, and its legal place."""

DEFAULT_EFFORT = 6
by_gain = itemgetter(0)

_LISTED_GRID = 16  # up to here it is as quick to try every position
_STEPS = 12
_CENTRE = 0.5 + 0.5j


def best_peaks(
    tiling: Tiling,
    room: Room,
    color: Color,
    effort: int = DEFAULT_EFFORT,
    is_late: Callable[[], bool] = lambda: False,
) -> list[Peak]:
    """One or more places, best first, from climbing the `effort` best starts. Nothing is random."""
    starts = ranked_starts(tiling, room, color, is_late)
    return climbed(tiling, room, color, starts, effort, is_late)


def ranked_starts(
    tiling: Tiling, room: Room, color: Color, is_late: Callable[[], bool]
) -> list[Peak]:
    """One or more legal places, best first. The largest cells are tried before time runs out."""
    theirs, sites = tiling.of[opponent(color)], tiling.sites
    if not theirs:
        place = room.near(_CENTRE, sites)
        return [(float(not sites), room.anywhere(sites, Random(0)) if place is None else place)]
    if room.grid <= _LISTED_GRID and not is_late():
        return ranked(theirs, room.everywhere(sites))
    peaks: list[Peak] = []
    for tile in sorted(theirs, key=attrgetter("area"), reverse=True):
        places = [room.near(start, sites) for start in starts_in(tile, room)]
        peaks += [(taken(theirs, place)[0], place) for place in places if place is not None]
        if peaks and is_late():
            break
    peaks.sort(key=by_gain, reverse=True)
    return peaks or ranked(theirs, [room.anywhere(sites, Random(0))])


def climbed(
    tiling: Tiling,
    room: Room,
    color: Color,
    starts: list[Peak],
    effort: int,
    is_late: Callable[[], bool],
) -> list[Peak]:
    """The different peaks above the first `effort` different starts, best first."""
    theirs, sites = tiling.of[opponent(color)], tiling.sites
    if not theirs or room.grid <= _LISTED_GRID:
        return starts[:effort]
    peaks = []
    for _, start in apart(starts, sites, effort):
        peaks.append(climb(theirs, sites, room, start, _STEPS))
        if is_late():
            break
    peaks.sort(key=by_gain, reverse=True)
    peaks[0] = _best_on_the_grid(theirs, sites, room, peaks[0])
    return apart(peaks, sites, effort)


def starts_in(tile: Tile, room: Room) -> Iterator[complex]:
    """Right beside the cell's point, to take the larger half, and out among its neighbours."""
    site, radius = tile.site, room.radius
    if heavy := centroid(tile):
        yield site + heavy * (radius / abs(heavy))
    previous = complex(*tile.outline[-1])
    for x, y in tile.outline:
        corner = complex(x, y)
        if abs(corner) > radius:
            yield site + corner * (radius / abs(corner))
            yield site + (corner + previous) * 0.4 + corner * 0.1
        previous = corner


def ranked(theirs: Sequence[Tile], places: Iterable[complex]) -> list[Peak]:
    peaks = [(taken(theirs, place)[0], place) for place in places]
    return sorted(peaks, key=by_gain, reverse=True)


def apart(peaks: Iterable[Peak], sites: Sequence[complex], most: int) -> list[Peak]:
    """The first few that are not much the same move as an earlier one."""
    kept: list[tuple[Peak, float]] = []
    for peak in peaks:
        place = peak[1]
        if all(abs(place - other) > alike for (_, other), alike in kept):
            kept.append((peak, min([abs(place - site) for site in sites], default=0) / 2))
            if len(kept) == most:
                break
    return [peak for peak, _ in kept]


def climb(
    theirs: Sequence[Tile], sites: Sequence[complex], room: Room, place: complex, steps: int
) -> Peak:
    """Go uphill from a legal place, sliding round the rim of a disc that is in the way.

    A stride is a part of the distance to the nearest point, since that is the scale on which the
    gain changes.
    """
    gain, slope = taken(theirs, place)
    stride, radius = 0.35, room.radius
    distances = [abs(place - site) for site in sites]
    for _ in range(steps):
        distance = min(distances)
        nearest = sites[distances.index(distance)]
        outward = (place - nearest) / distance
        heading = slope / outward
        if distance < 1.05 * radius and heading.real < 0:
            turn = complex(1, stride if heading.imag > 0 else -stride)
            target = nearest + outward * turn * (radius / abs(turn))
        elif slope:
            target = place + slope * (stride * distance / abs(slope))
        else:
            break
        tried = room.near(target, sites)
        if tried is not None and (found := taken(theirs, tried))[0] > gain:
            is_past = (found[1] * (tried - place).conjugate()).real < 0
            place, (gain, slope) = tried, found
            stride = stride * 0.4 if is_past else min(0.9, stride * 1.4)
            distances = [abs(place - site) for site in sites]
        else:
            stride *= 0.35
        if stride < 0.004:
            break
    return gain, place


def _best_on_the_grid(
    theirs: Sequence[Tile], sites: Sequence[complex], room: Room, peak: Peak
) -> Peak:
    """A climb keeps a step of the grid clear of each disc, which matters if the steps are long."""
    for _ in range(3 if room.grid <= 1000 else 0):
        better = max([peak, *ranked(theirs, room.around(peak[1], sites))], key=by_gain)
        if better is peak:
            break
        peak = better
    return peak
