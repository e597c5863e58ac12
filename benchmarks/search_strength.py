"""How `search` fares from random openings. Run it with `python benchmarks/search_strength.py`.

Each seeded four-ply opening at n = 6 is played twice, with colours swapped. It exits non-zero
unless every 95% interval for the score of `search` lies above 50%.
"""

import sys
from statistics import fmean
from time import process_time

from voronoi_client.bots import make_bot
from voronoi_protocol import BLACK, WHITE, Color, Game, Rules, opponent
from voronoi_protocol.contests.elo import elo_difference, expected_score
from voronoi_protocol.contests.openings import random_opening

N, PLIES, PAIRS = 6, 4, 100
FIRST_SEED = 1000  # the bot was tuned on other openings


def points(start: Game, color: Color, rival: str, seed: int) -> float:
    """1 if `search` wins as `color`, a half for a tie, else 0."""
    game = start.copy()
    bots = {color: make_bot("search", seed), opponent(color): make_bot(rival, seed)}
    while game.turn:
        game.play(bots[game.turn](game))
    return 0.5 if game.winner is None else float(game.winner == color)


def outscores(arena: str, rival: str) -> bool:
    started, rules = process_time(), Rules(arena, N)
    seeds = range(FIRST_SEED, FIRST_SEED + PAIRS)
    starts = {seed: Game(rules, random_opening(rules, PLIES, seed)) for seed in seeds}
    white, black = (
        [points(start, color, rival, seed) for seed, start in starts.items()]
        for color in (WHITE, BLACK)
    )
    pairs = [(a + b) / 2 for a, b in zip(white, black, strict=True)]
    counts = [pairs.count(quarters / 4) for quarters in range(5)]
    elo = elo_difference(counts)
    low, high = expected_score(elo.low), expected_score(elo.high)
    print(
        f"{'ok  ' if low > 0.5 else 'MISS'} {arena}, search v {rival}: {fmean(pairs):.1%} "
        f"({low:.1%} to {high:.1%}) from pairs {counts}; {fmean(white):.1%} as White, "
        f"{fmean(black):.1%} as Black; {(process_time() - started) / PAIRS / 2:.2f} s a game",
        flush=True,
    )
    return low > 0.5


def main() -> int:
    met = [outscores(a, rival) for a in ("circle", "line") for rival in ("keypoint", "greedy")]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
