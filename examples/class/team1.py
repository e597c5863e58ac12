"""A sample hand-in that plays at random."""

import random

from voronoi_client import Game


def move(game: Game) -> list[float]:
    return [random.random()]
