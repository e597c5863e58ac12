"""A sample hand-in, in a folder, that plays in the middle of the widest gap."""

from fractions import Fraction
from itertools import pairwise

from voronoi_client import Game


def move(game: Game) -> list[Fraction]:
    points = sorted({Fraction(0), Fraction(1), *game.white, *game.black})
    left, right = max(pairwise(points), key=lambda gap: gap[1] - gap[0])
    return [(left + right) / 2]
