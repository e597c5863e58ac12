"""Choosing a batch that takes as much of the square as possible, ignoring any reply.

Greed alone can lose the one-round game: a point that takes a little over half a cell's worth may
spoil several cells for the rest. But two points on either side of an opponent's take all of its
cell and spoil no other, so it is enough that one point does better than half a cell.
"""

from collections.abc import Callable
from operator import attrgetter

from voronoi_protocol import Color, opponent

from .peaks import DEFAULT_EFFORT, best_peaks
from .tiling import Tiling

_DIRECTIONS = (1, 1j, (1 + 1j) / 2**0.5, (1 - 1j) / 2**0.5)
_SWEEPS = 2
_LEAST_SWEEP_GAIN = 1e-5  # a sweep that gains less is the last


def best_batch(
    tiling: Tiling,
    color: Color,
    size: int,
    effort: int = DEFAULT_EFFORT,
    is_late: Callable[[], bool] = lambda: False,
    sweeps: int = _SWEEPS,
) -> list[complex]:
    """Return `size` legal places that together take the most area found for a side.

    It takes the best of a few greedy plans. Each of up to `sweeps` passes then moves every point to
    the best place that the others leave.
    """
    if not size:
        return []
    before, full = len(tiling.tiles), len(tiling.tiles) + size

    def with_best_point(start: Tiling) -> Tiling:
        """Return the board with one point added, where it takes most area from the opponent."""
        return start.after(best_peaks(start, color, effort, is_late)[0][1], color)

    def filled(start: Tiling, in_pairs: bool) -> Tiling:
        """Return the board with the rest of the batch added, each point where it takes most area.

        With `in_pairs`, points go in twos where they can, on either side of an opponent's point.
        """
        while (left := full - len(start.tiles)) > 0:
            start = (in_pairs and left > 1 and _with_pair(start, color)) or with_best_point(start)
        return start

    peaks = best_peaks(tiling, color, effort, is_late)
    firsts = [tiling.after(place, color) for _, place in peaks[: max(1, 2 * effort // size)]]
    best = filled(firsts[0], in_pairs=False)
    if size == 1:
        return best.sites[before:]
    plans = [(firsts[0], True), (tiling, True), *((first, False) for first in firsts[1:])]
    for start, in_pairs in plans:
        if not is_late():
            best = max(best, filled(start, in_pairs), key=lambda each: each.share(color))
    for _ in range(sweeps):
        share = best.share(color)
        for place in best.sites[before:]:
            if not is_late():
                others = [other for other in best.sites[before:] if other != place]
                moved = with_best_point(tiling.after_all(others, color))
                best = max(best, moved, key=lambda each: each.share(color))
        if best.share(color) < share + _LEAST_SWEEP_GAIN:
            break
    return best.sites[before:]


def _with_pair(tiling: Tiling, color: Color) -> Tiling | None:
    """Return the board with two points added, closely flanking the opponent's largest cell's point.

    Together they take nearly all of that cell. Return None if there is no such cell, or no room.
    """
    tile = max(tiling.tiles_of[opponent(color)], key=attrgetter("area"), default=None)
    legal, paired = tiling.legal, []
    for direction in _DIRECTIONS:
        after = tiling
        for way in (direction, -direction):
            place = legal.nearest(tile.site + way * legal.radius, after.sites) if tile else None
            if place is None:
                break
            after = after.after(place, color)
        else:
            paired.append(after)
    return max(paired, key=lambda each: each.share(color), default=None)
