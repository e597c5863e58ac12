"""A sample hand-in with a fault: it plays the same point every time."""

from voronoi_client import Game


def move(game: Game) -> list[float]:
    return [0.5]
