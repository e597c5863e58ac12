"""A sample hand-in that plays just after the opponent's last point."""

from fractions import Fraction

from voronoi_client import Game


def move(game: Game) -> list[Fraction]:
    point = game.moves[-1][0] if game.moves else Fraction(0)
    while not game.is_legal([point]):
        point = (point + Fraction(1, 100)) % 1
    return [point]
