"""Seeded random openings, which take a game beyond the paper's theorems."""

import hashlib
import json
from fractions import Fraction
from random import Random

from ..game import Game
from ..rules import Rules

DEFAULT_RANDOM_PLIES = 2


def derive_seed(*parts: int | str) -> int:
    """A 31-bit seed that depends on `parts` alone, and is the same in every process."""
    digest = hashlib.sha256(json.dumps(parts).encode()).digest()
    return int.from_bytes(digest[:4]) >> 1


def random_opening(rules: Rules, plies: int, seed: int) -> list[list[Fraction]]:
    """The first `plies` batches of a game, each of the smallest legal size.

    The opening stops short where it would place a side's last point, so both players always have
    a move of their own. Positions are short decimals, or points of the grid.
    """
    rng, game = Random(seed), Game(rules)
    steps = rules.grid or 10 ** len(str(100 * rules.n))
    taken: set[int] = set()
    while game.ply < plies and game.turn and (size := game.batch_sizes[0]) < game.left(game.turn):
        batch: list[Fraction] = []
        while len(batch) < size:
            if (step := rng.randrange(steps)) not in taken:
                taken.add(step)
                batch.append(Fraction(step, steps))
        game.play(batch)
    return game.moves
