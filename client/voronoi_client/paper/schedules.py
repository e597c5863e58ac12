"""Random rules, so that a claim is tested with every form of `batches`."""

from fractions import Fraction
from random import Random

from voronoi_protocol import Game, Rules


def any_batches(
    rng: Random, arena: str, n: int, free_opening: bool = False
) -> str | int | list[int]:
    """Return a random legal value for the rule `batches`, in any of its five forms."""
    form = rng.choice(("single", "mirror", "free", "size", "list"))
    if form == "size":
        return rng.randint(1, n + 1 if arena == "line" or free_opening else max(1, n - 1))
    if form == "list":
        game, spots = Game(Rules(arena, n, "free", free_opening)), iter(range(2 * n))
        while game.turn:
            size = rng.choice(game.batch_sizes)
            game.play([Fraction(next(spots), 2 * n) for _ in range(size)])
        return [len(batch) for batch in game.moves]
    return form


def paper_rules(rng: Random, arena: str) -> Rules:
    """Return random rules for an arena that the paper's theorems cover."""
    n = rng.randint(2, 7)
    return Rules(arena, n, any_batches(rng, arena, n))
