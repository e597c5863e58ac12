"""What a review and a last batch cost. Run it with `python benchmarks/review_cost.py`.

It exits non-zero if a review or an advice takes half a second of CPU, or two on the square, or if
the last batch grows much faster than n log n.
"""

import json
import sys
from collections.abc import Callable
from fractions import Fraction
from itertools import product
from random import Random
from time import process_time
from timeit import repeat

from voronoi_client.analysis import Advice, Review, advise, best_last_batch, review
from voronoi_client.bots import Bot, make_bot
from voronoi_client.paper.opponents import hostile, play_out
from voronoi_protocol import GROWTH_LIMIT, Game, Rules

MOST_SECONDS = 0.5
MOST_SECONDS_ON_THE_SQUARE = 2.0
SMALL, LARGE = 2_000, 20_000
MOST_RATIO = 20.0  # n log n predicts 13, and a quadratic method 100


def finest_bot(rng: Random) -> Bot:
    """Return a bot whose every point has the largest denominator that the growth rule allows."""

    def move(game: Game) -> list[Fraction]:
        sizes = [game.denominator * GROWTH_LIMIT ** (i + 1) for i in range(game.batch_sizes[-1])]
        return [Fraction(10 * rng.randrange(parts // 10) + 1, parts) for parts in sizes]

    return move


def curve_games() -> list[Game]:
    """Return finished games on the circle and the line that are costly to review."""
    rng, played = Random(0), []
    keypoint = make_bot("keypoint", 0)
    for arena, batches in product(("circle", "line"), ("single", "free")):
        rules = Rules(arena, 100, batches)
        for white, black in product((finest_bot(rng), keypoint), repeat=2):
            played.append(play_out(rules, white, black))
        for n, grid in ((4, 24), (6, 60), (10, 20), (3, 10_000), (100, 200), (100, 10**18)):
            rules = Rules(arena, n, batches, grid=grid, touching=batches == "free")
            played += [play_out(rules, hostile(rng), black) for black in (hostile(rng), keypoint)]
    return played


def square_games() -> list[Game]:
    """Return finished games of random play on the square, under a range of rules."""
    played = []
    for n, grid, spacing in ((8, None, None), (50, None, None), (50, None, 0), (50, 16, 0)):
        for batches in ("single", "free", n):
            rules = Rules("square", n, batches, grid=grid, spacing=spacing)
            played.append(play_out(rules, make_bot("random", n), make_bot("random", n + 1)))
    return played


def cpu_seconds(work: Callable[[Game], Review | Advice], game: Game) -> float:
    """Return the CPU time of a review or an advice of a game, including its JSON."""
    started = process_time()
    json.dumps(work(game).to_dict())
    return process_time() - started


def is_within(most_seconds: float, played: list[Game], where: str) -> bool:
    """Print the slowest review and advice of some games, and return whether both are in time.

    Each game is advised on at its start, its middle and its last two moves.
    """
    positions = [
        Game(game.rules, game.moves[:ply])
        for game in played
        for ply in {0, game.ply // 2, game.ply - 2, game.ply - 1}
    ]
    slowest = []
    for work, cases in ((review, played), (advise, positions)):
        seconds, rules = max((cpu_seconds(work, game), str(game.rules)) for game in cases)
        print(f"{where}, slowest {work.__name__} of {len(cases)}: {seconds:.2f} s, {rules}")
        slowest.append(seconds)
    return max(slowest) < most_seconds


def last_batch_seconds(n: int) -> float:
    """Return the CPU time of Black's best last batch against n random white points."""
    points = [Fraction(at, 10**9) for at in Random(n).sample(range(10**9), n)]
    game = Game(Rules("line", n, n, free_opening=True), [points])
    return min(repeat(lambda: best_last_batch(game), timer=process_time, number=1, repeat=7))


def main() -> int:
    curves = is_within(MOST_SECONDS, curve_games(), "circle and line")
    square = is_within(MOST_SECONDS_ON_THE_SQUARE, square_games(), "square")
    small, large = last_batch_seconds(SMALL), last_batch_seconds(LARGE)
    print(
        f"last batch: {small * 1e3:.0f} ms at n = {SMALL}, {large * 1e3:.0f} ms at n = {LARGE}, "
        f"ratio {large / small:.1f} (at most {MOST_RATIO:g})"
    )
    return 0 if curves and square and large / small <= MOST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
