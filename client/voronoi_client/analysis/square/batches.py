"""Several points that together take as much as can be found, with no reply to fear.

Greed alone can lose the one-round game: a point that takes a little over half a cell's worth may
spoil several cells for the rest. But two points on either side of an opponent's take all of its
cell and spoil no other, so it is enough that one point does better than half a cell.
"""

from collections.abc import Callable
from operator import attrgetter

from voronoi_protocol import Color, opponent

from .legal_places import Room
from .peaks import DEFAULT_EFFORT, best_peaks
from .tiling import Tiling

_DIRECTIONS = (1, 1j, (1 + 1j) / 2**0.5, (1 - 1j) / 2**0.5)
_SWEEPS = 2
_WORTH_A_SWEEP = 1e-5


def best_places(
    tiling: Tiling,
    room: Room,
    color: Color,
    size: int,
    effort: int = DEFAULT_EFFORT,
    is_late: Callable[[], bool] = lambda: False,
    sweeps: int = _SWEEPS,
) -> list[complex]:
    """The best of a few plans, whose points are then each moved to the best place left."""
    if not size:
        return []
    before, full = len(tiling.tiles), len(tiling.tiles) + size

    def with_best(start: Tiling) -> Tiling:
        return start.after(best_peaks(start, room, color, effort, is_late)[0][1], color)

    def filled(start: Tiling, in_pairs: bool) -> Tiling:
        while (left := full - len(start.tiles)) > 0:
            start = (in_pairs and left > 1 and _with_pair(start, room, color)) or with_best(start)
        return start

    peaks = best_peaks(tiling, room, color, effort, is_late)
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
                moved = with_best(tiling.after_all(others, color))
                best = max(best, moved, key=lambda each: each.share(color))
        if best.share(color) < share + _WORTH_A_SWEEP:
            break
    return best.sites[before:]


def _with_pair(tiling: Tiling, room: Room, color: Color) -> Tiling | None:
    """With a point on either side of the opponent's best one, if there is room for both."""
    tile = max(tiling.of[opponent(color)], key=attrgetter("area"), default=None)
    paired = []
    for direction in _DIRECTIONS:
        after = tiling
        for way in (direction, -direction):
            if not tile or (place := room.near(tile.site + way * room.radius, after.sites)) is None:
                break
            after = after.after(place, color)
        else:
            paired.append(after)
    return max(paired, key=lambda each: each.share(color), default=None)
