"""How `search` plays the square."""

from collections.abc import Callable
from random import Random

from voronoi_protocol import WHITE, Game, Point, opponent

from ..analysis.square.last_batch import best_places
from ..analysis.square.peaks import best_peaks
from ..analysis.square.room import Room
from ..analysis.square.tiling import Tiling


def searched_batch(
    game: Game[Point], nodes: int, is_late: Callable[[float], bool], rng: Random
) -> list[Point]:
    tiling, room, color = Tiling.of_game(game), Room(game.rules), game.turn or WHITE
    size = game.batch_sizes[0]
    if not game.left(WHITE):
        places = best_places(tiling, room, color, size, is_late=lambda: is_late(size))
        return [room.point(place) for place in places]
    for placed in range(1, size + 1):
        tried = []
        for gain, place in best_peaks(tiling, room, color, 1 + nodes // 3000):
            after = tiling.after(place, color)
            tried.append((gain - best_peaks(after, room, opponent(color), 2)[0][0], after))
            if is_late(placed):
                break
        tiling = max(tried, key=lambda each: each[0])[1]
    return [room.point(place) for place in tiling.sites[-size:]]
