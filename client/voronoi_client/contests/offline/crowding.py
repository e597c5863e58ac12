"""Opponents for `voronoi check`, which make the boards where bots that use floats go wrong."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import chain, product
from math import isqrt
from random import Random

from voronoi_protocol import WHITE, Game, IllegalMove, Point, Rules
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.arenas.spacing import min_squared_distance

from ...bots import make_bot

_TINY_GAPS = Fraction(1, 10**19), Fraction(1, 10**18)  # on a coarse board the first is too fine


def crowd_on_curve(game: Game) -> list[Fraction]:
    """Play so close to the opponent's points on a circle or line that floats see no gap."""
    batch = make_bot("greedy", game.ply)(game)
    theirs = game.black if game.turn == WHITE else game.white
    gaps = [Fraction(1, game.rules.grid)] if game.rules.grid else _TINY_GAPS
    near = [point + side * gap for gap in gaps for point in theirs for side in (1, -1)]
    for index in range(len(batch)):
        tries = ([*batch[:index], point, *batch[index + 1 :]] for point in near)
        batch = next(filter(game.is_legal, tries), batch)
    return batch


def crowd_on_square(game: Game[Point]) -> list[Point]:
    """Play as close to the opponent's latest points on the square as the spacing allows."""
    grid = game.rules.grid or 1
    reach = Fraction(isqrt(min_squared_distance(game.rules.spacing, grid) - 1) + 1, grid)
    theirs = game.black if game.turn == WHITE else game.white
    steps = (reach, 0), (0, reach), (-reach, 0), (0, -reach)
    return _batch_from(game, (Point(x + dx, y + dy) for x, y in theirs[::-1] for dx, dy in steps))


def play_lattice(game: Game[Point]) -> list[Point]:
    """Play the square's centre, then its corners, its edges and ever finer lattice points.

    Such points lie in rows and on common circles, and the centre is its own mirror image.
    """
    lattices = (
        Point(Fraction(x, parts), Fraction(y, parts))
        for parts in (1, 2, 4, 8)
        for x, y in product(range(parts + 1), repeat=2)
    )
    return _batch_from(game, chain([Point(Fraction(1, 2), Fraction(1, 2))], lattices))


def _batch_from(game: Game[Point], candidates: Iterable[Point]) -> list[Point]:
    """Return a smallest legal batch from the first candidates that fit, filled up at random."""
    rules, size = game.rules, game.batch_sizes[0]
    singly = Rules(rules.arena, rules.n, grid=rules.grid, spacing=rules.spacing)
    board: Game[Point] = Game(singly, ([point] for point in game.white + game.black))
    batch: list[Point] = []
    for candidate in candidates:
        if len(batch) < size:
            with suppress(IllegalMove):
                batch += board.play([candidate])
    arena, below = ARENAS[rules.arena], Random(game.ply).randrange
    while len(batch) < size:
        batch.append(arena.random_position(rules, game.white + game.black + batch, below))
    return batch
