"""Opponents and rules for testing bots."""

from voronoi_client.paper.opponents import border_attacker, hostile, keypoints, play_out
from voronoi_client.paper.schedules import any_batches, paper_rules
from voronoi_protocol import Rules

__all__ = [
    "ARENAS",
    "any_rules",
    "border_attacker",
    "hostile",
    "keypoints",
    "paper_rules",
    "play_out",
]

ARENAS = ("circle", "line")


def any_rules(rng):
    arena, n, free_opening = rng.choice(ARENAS), rng.randint(1, 6), rng.random() < 0.4
    full = 2 * n - (arena == "line")
    grid = rng.choice((None, None, None, full, full + 1, full + 2, 4 * n, 101, 10**18))
    batches = any_batches(rng, arena, n, free_opening)
    return Rules(arena, n, batches, free_opening, grid, touching=rng.random() < 0.4)
