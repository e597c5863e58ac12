"""Trying a move without changing the game."""

from voronoi_protocol import Batch, Game
from voronoi_protocol.positions import P


def game_after(game: Game[P], batch: Batch) -> Game[P]:
    """Return a copy of a game with one more move played."""
    after = game.copy()
    after.play(batch)
    return after
