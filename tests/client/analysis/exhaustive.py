"""Brute force over a `Game`, sharing nothing with the code that it checks."""

from fractions import Fraction
from itertools import combinations

from voronoi_protocol import BLACK, Beside


def batches(game, parts=None):
    """Every legal batch of multiples of 1/parts (by default the grid) and of touches."""
    parts = parts or game.rules.grid
    down = game.white + game.black
    spots = [Fraction(i, parts) for i in range(parts + (game.rules.arena == "line"))]
    if game.rules.touching:
        spots += [Beside(at, side) for at in set(map(Fraction, down)) for side in (1, -1)]
    spots = [at for at in spots if at not in down]
    for size in game.batch_sizes:
        yield from (list(batch) for batch in combinations(spots, size) if game.is_legal(batch))


def after(game, batch):
    game = game.copy()
    game.play(batch)
    return game


def minimax(game):
    """Black's share under best play on a grid."""
    if game.turn is None:
        return game.score()[1]
    shares = [minimax(after(game, batch)) for batch in batches(game)]
    return max(shares) if game.turn == BLACK else min(shares)


def endings(game, color, bot, parts=None):
    """Every finished game in which `bot` plays `color` and the other side tries everything."""
    if game.turn is None:
        yield game
        return
    for batch in [bot(game)] if game.turn == color else batches(game, parts):
        yield from endings(after(game, batch), color, bot, parts)
