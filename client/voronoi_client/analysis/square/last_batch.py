"""Several points that together take as much as can be found, with no reply to fear."""

from collections.abc import Callable

from voronoi_protocol import Color

from .peaks import DEFAULT_EFFORT, best_peaks
from .room import Room
from .tiling import Tiling


def best_places(
    tiling: Tiling,
    room: Room,
    color: Color,
    size: int,
    effort: int = DEFAULT_EFFORT,
    is_late: Callable[[], bool] = lambda: False,
) -> list[complex]:
    places = []
    for _ in range(size):
        places.append(best_peaks(tiling, room, color, effort, is_late)[0][1])
        tiling = tiling.after(places[-1], color)
    return places
