"""The one-round game on the square, where White places all his points and then Black hers.

Sándor Fekete and Henk Meijer ("The one-round Voronoi game replayed", 2005) prove that she wins it
for every n from 2. Their game has no spacing.
"""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from voronoi_protocol import BLACK, Game, Point, Rules
from voronoi_protocol.arenas.square import FINEST_GRID

from ..bots import make_bot


def black_wins(rng: Random) -> Iterator[tuple[Game, bool]]:
    """Test that the `search` bot wins as Black on the square, when each side has a single batch.

    Yield each game, against one of many layouts of White's, and whether she won it.
    """
    for n in range(2, 17):
        scattered = _random_points_near([(0.5, 0.5)], 0.5, n, rng)
        for white in (*lattices(n), scattered, clustered(n, rng)):
            game = Game(Rules("square", n, n, spacing=0), [white])
            game.play(make_bot("search", rng.getrandbits(32), nodes=2000)(game))
            yield game, game.winner == BLACK


def lattices(n: int) -> Iterator[list[Point]]:
    """Yield the centres of n equal rectangles that tile the square, for each shape of lattice.

    Only these layouts give White any hope.
    """
    for rows in range(1, n + 1):
        columns, rest = divmod(n, rows)
        if not rest and rows <= columns:
            yield [
                Point(Fraction(2 * i + 1, 2 * columns), Fraction(2 * j + 1, 2 * rows))
                for i in range(columns)
                for j in range(rows)
            ]


def clustered(n: int, rng: Random) -> list[Point]:
    """Return n random points, in one to four tight clusters."""
    reach = rng.choice((1e-4, 0.01, 0.1))
    centres = [(rng.uniform(0.1, 0.9), rng.uniform(0.1, 0.9)) for _ in range(rng.randint(1, 4))]
    return _random_points_near(centres, reach, n, rng)


def _random_points_near(
    centres: list[tuple[float, float]], reach: float, n: int, rng: Random
) -> list[Point]:
    """Return n different random points, each within `reach` of a centre in both x and y."""
    points: list[Point] = []
    while len(points) < n:
        steps = (
            round((at + rng.uniform(-reach, reach)) * FINEST_GRID) for at in rng.choice(centres)
        )
        if (point := Point(*(Fraction(step, FINEST_GRID) for step in steps))) not in points:
            points.append(point)
    return points
