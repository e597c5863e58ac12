"""How the `search` bot plays the square."""

from collections.abc import Callable
from functools import partial
from math import isqrt
from random import Random

from voronoi_protocol import WHITE, Game, Point

from ..analysis.square.batches import best_batch
from ..analysis.square.point_search import PointSearch
from ..analysis.square.tiling import Tiling

_NODES_PER_BOARD = 120  # evaluating the square costs as much as this many search nodes on the line
_MOST_EFFORT = 40


def search_square(
    game: Game[Point], nodes: int, is_late: Callable[[float], bool], rng: Random
) -> list[Point]:
    """Return the `search` bot's batch on the square. `is_late(k)` says if k points' time is up.

    The batch is the smallest allowed, since a point held back is placed knowing more.
    """
    tiling, color = Tiling.of_game(game), game.turn or WHITE
    n, size, budget = game.rules.n, game.batch_sizes[0], nodes // _NODES_PER_BOARD
    if not game.left(WHITE):
        effort = min(_MOST_EFFORT, 2 + isqrt(budget) // 2)
        places = best_batch(tiling, color, size, effort, partial(is_late, size))
    elif game.ply == 0 and (size > 1 or n == 1):
        places = []
        for even in _even_rows(size):
            place = tiling.legal.nearest(even, places)
            places.append(tiling.legal.random_place(places, rng) if place is None else place)
    else:
        for placed in range(1, size + 1):
            is_due = partial(is_late, placed)
            search = PointSearch(tiling, color, n, budget // size, is_due, rng)
            tiling = tiling.after(search.best_place(), color)
        places = tiling.sites[-size:]
    return [tiling.legal.exact_point(place) for place in places]


def _even_rows(count: int) -> list[complex]:
    """Return the centres of `count` rectangles of equal area that tile the square in even rows."""
    rows, centres = round(count**0.5), list[complex]()
    for row in range(rows):
        below, across = len(centres), (count + row) // rows
        centres += (
            complex((i + 0.5) / across, (below + across / 2) / count) for i in range(across)
        )
    return centres
