"""Seeded random openings, which take a game beyond the paper's theorems."""

import hashlib
import json
from random import Random
from typing import Any

from ..arenas import ARENAS
from ..game import Game
from ..rules import Rules

DEFAULT_RANDOM_PLIES = 2


def derive_seed(*parts: int | str) -> int:
    """A 31-bit seed that depends on `parts` alone, and is the same in every process."""
    digest = hashlib.sha256(json.dumps(parts).encode()).digest()
    return int.from_bytes(digest[:4]) >> 1


def random_opening(rules: Rules, plies: int, seed: int) -> list[list[Any]]:
    """The first `plies` batches of a game, each of the smallest legal size.

    The opening stops short where it would place a side's last point, so both players always have
    a move of their own. Positions are short decimals, or points of the grid.
    """
    rng, game = Random(seed), Game(rules)
    taken: list[Any] = []
    while game.ply < plies and game.turn and (size := game.batch_sizes[0]) < game.left(game.turn):
        for _ in range(size):
            taken.append(ARENAS[rules.arena].random_position(rules, taken, rng.randrange))
        game.play(taken[-size:])
    return game.moves
