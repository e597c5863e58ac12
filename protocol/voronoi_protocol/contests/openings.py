"""Seeded random openings, which start a game where the paper's theorems do not decide it."""

import hashlib
import json
from random import Random
from typing import Any

from ..arenas import ARENAS
from ..game import Game
from ..rules import Rules

DEFAULT_RANDOM_PLIES = 2
"""The number of random moves that a contest's games start with by default."""


def derive_seed(*parts: int | str) -> int:
    """Return a 31-bit seed that depends on `parts` alone, and is the same in every process."""
    digest = hashlib.sha256(json.dumps(parts).encode()).digest()
    return int.from_bytes(digest[:4]) >> 1


def random_opening(rules: Rules, plies: int, seed: int) -> list[list[Any]]:
    """Return the first `plies` moves of a random game, each of the smallest legal size.

    The same seed gives the same opening. It stops before any move that would place a side's last
    point, so both players always have a move of their own. Positions are on the grid, or are short
    decimals if the rules have no grid.
    """
    rng, game = Random(seed), Game(rules)
    taken: list[Any] = []
    while game.ply < plies and game.turn and (size := game.batch_sizes[0]) < game.left(game.turn):
        for _ in range(size):
            taken.append(ARENAS[rules.arena].random_position(rules, taken, rng.randrange))
        game.play(taken[-size:])
    return game.moves
