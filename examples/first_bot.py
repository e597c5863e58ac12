import random

from voronoi_client import Game


def move(game: Game) -> list[float]:
    return [random.random() for _ in range(game.batch_sizes[0])]
