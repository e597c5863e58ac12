"""Sparring partners that make the boards on which bots that compute in floats go wrong."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import chain, product
from math import isqrt
from random import Random

from voronoi_protocol import WHITE, Game, IllegalMove, Point, Rules
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.arenas.spacing import least_square

from ...bots import make_bot

_HAIRS = Fraction(1, 10**19), Fraction(1, 10**18)  # on a coarse board the first is too fine


def move(game: Game) -> list[Fraction]:
    """On a curve, too close to the other side's points for a float to tell apart."""
    batch = make_bot("greedy", game.ply)(game)
    theirs = game.black if game.turn == WHITE else game.white
    hairs = [Fraction(1, game.rules.grid)] if game.rules.grid else _HAIRS
    near = [point + side * hair for hair in hairs for point in theirs for side in (1, -1)]
    for index in range(len(batch)):
        tries = ([*batch[:index], point, *batch[index + 1 :]] for point in near)
        batch = next(filter(game.is_legal, tries), batch)
    return batch


def hem_in(game: Game[Point]) -> list[Point]:
    """On the square, as close to the other side's latest points as the spacing allows."""
    grid = game.rules.grid or 1
    reach = Fraction(isqrt(least_square(game.rules.spacing, grid) - 1) + 1, grid)
    theirs = game.black if game.turn == WHITE else game.white
    steps = (reach, 0), (0, reach), (-reach, 0), (0, -reach)
    return _first_legal(game, (Point(x + dx, y + dy) for x, y in theirs[::-1] for dx, dy in steps))


def on_lattice(game: Game[Point]) -> list[Point]:
    """The square's centre, corners and edges: points in a row, on one circle, and unmirrorable."""
    lattices = (
        Point(Fraction(x, parts), Fraction(y, parts))
        for parts in (1, 2, 4, 8)
        for x, y in product(range(parts + 1), repeat=2)
    )
    return _first_legal(game, chain([Point(Fraction(1, 2), Fraction(1, 2))], lattices))


def _first_legal(game: Game[Point], wishes: Iterable[Point]) -> list[Point]:
    """The smallest batch, made up at random if too few of `wishes` are legal together."""
    rules, size = game.rules, game.batch_sizes[0]
    singly = Rules(rules.arena, rules.n, grid=rules.grid, spacing=rules.spacing)
    board: Game[Point] = Game(singly, ([point] for point in game.white + game.black))
    batch: list[Point] = []
    for wish in wishes:
        if len(batch) < size:
            with suppress(IllegalMove):
                batch += board.play([wish])
    below = Random(game.ply).randrange
    while len(batch) < size:
        batch.append(
            ARENAS[rules.arena].random_position(rules, game.white + game.black + batch, below)
        )
    return batch
