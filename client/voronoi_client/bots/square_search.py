"""How `search` plays the square."""

from collections.abc import Callable
from functools import partial
from math import isqrt
from random import Random

from voronoi_protocol import WHITE, Game, Point

from ..analysis.square.batches import best_places
from ..analysis.square.legal_places import Room
from ..analysis.square.point_search import Contenders
from ..analysis.square.tiling import Tiling

_NODES_A_POSITION = 120  # a position of the square is so much dearer than one of the line
_MOST_EFFORT = 40


def searched_batch(
    game: Game[Point], nodes: int, is_late: Callable[[float], bool], rng: Random
) -> list[Point]:
    """The smallest batch allowed, since a point held back is placed knowing more."""
    tiling, room, color = Tiling.of_game(game), Room(game.rules), game.turn or WHITE
    n, size, positions = game.rules.n, game.batch_sizes[0], nodes // _NODES_A_POSITION
    if not game.left(WHITE):
        effort = min(_MOST_EFFORT, 2 + isqrt(positions) // 2)
        places = best_places(tiling, room, color, size, effort, partial(is_late, size))
    elif game.ply == 0 and (size > 1 or n == 1):
        places = []
        for even in _even_rows(size):
            place = room.near(even, places)
            places.append(room.anywhere(places, rng) if place is None else place)
    else:
        for placed in range(1, size + 1):
            is_due = partial(is_late, placed)
            contenders = Contenders(tiling, room, color, n, positions // size, is_due, rng)
            tiling = tiling.after(contenders.best_place(), color)
        places = tiling.sites[-size:]
    return [room.point(place) for place in places]


def _even_rows(count: int) -> list[complex]:
    """The centres of equal rectangles, in rows as near to a square lattice as `count` allows."""
    rows, centres = round(count**0.5), list[complex]()
    for row in range(rows):
        below, across = len(centres), (count + row) // rows
        centres += (
            complex((i + 0.5) / across, (below + across / 2) / count) for i in range(across)
        )
    return centres
