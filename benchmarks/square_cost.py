"""The square's rulings beside the line's. Run it with `python -m benchmarks.square_cost`.

It exits non-zero if ruling on a move costs over 3 times the line's, or if a final score at n = 50
costs over 1.5 times the line's costliest.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from math import cos, sin, tau
from random import Random
from statistics import median
from time import process_time
from typing import Any

from voronoi_protocol import Game, Rules, format_position
from voronoi_protocol.arenas import ARENAS

from .referee_cost import LARGE, POINTS_PER_SAMPLE, ROUNDS, finest_point, report

N = ARENAS["square"].largest_online
MOST_RULING, MOST_SCORE = 3.0, 1.5
SCORES_PER_SAMPLE = 5


def random_game(rules: Rules) -> Game[Any]:
    """Return a finished game of seeded random points."""
    game: Game[Any] = Game(rules)
    arena, rng = ARENAS[rules.arena], Random(0)
    while game.turn:
        game.play([arena.random_position(rules, game.white + game.black, rng.randrange)])
    return game


def move_timer(arena: str, n: int) -> Callable[[], float]:
    """Return a function that measures a referee's CPU seconds per move.

    A referee reads the move's text, rules on it, writes it back and places it.
    """
    played = random_game(Rules(arena, n, grid=ARENAS["square"].default_grid))
    script = [list(map(format_position, batch)) for batch in played.moves]
    games = POINTS_PER_SAMPLE // len(script)

    def sample() -> float:
        started = process_time()
        for _ in range(games):
            game = Game(played.rules)
            for batch in script:
                game.play(game.spell(batch))
        return (process_time() - started) / (games * len(script))

    return sample


def scoring_seconds(game: Game[Any]) -> float:
    """Return the CPU time to work out a game's shares and format them."""
    started = process_time()
    for _ in range(SCORES_PER_SAMPLE):
        for share in ARENAS[game.rules.arena].shares(game.white, game.black):
            format_position(share)
    return (process_time() - started) / SCORES_PER_SAMPLE


def costliest_line() -> Game:
    """Return a finished game on the line with the largest denominators that the rules allow."""
    game, rng = Game(Rules("line", LARGE)), Random(0)
    while game.turn:
        game.play([finest_point(game, rng)])
    return game


def full_squares() -> Iterator[tuple[str, Game[Any]]]:
    """Yield finished games on the square, each with the name of its layout.

    Long thin cells are the costliest, since no site is too far away to matter to them.
    """
    yield "at random", random_game(Rules("square", N))
    steps = [k / (2 * N) for k in range(2 * N)]
    ring = [(0.5 + cos(tau * t) / 2, 0.5 + sin(tau * t) / 2) for t in steps]
    layouts = {
        "on a circle": ring,
        "on a small circle": [(0.5 + x / 500, 0.5 + y / 500) for x, y in ring],
        "on a parabola": [(t, t * t) for t in steps],
        "on the diagonal": [(t, t) for t in steps],
        "on a lattice": [(k % 10 / 9, k // 10 / 9) for k in range(2 * N)],
    }
    for name, points in layouts.items():
        yield name, Game(Rules("square", N, spacing=0), points)


def compare(what: str, square: Callable[[], float], line: Callable[[], float], most: float) -> bool:
    """Time the square and the line, print both, and return whether the ratio is within `most`."""
    samples = [(square(), line()) for _ in range(ROUNDS)]
    ours, theirs = (median(column) * 1e6 for column in zip(*samples, strict=True))
    ratio = median(a / b for a, b in samples)
    return report(
        f"{what}: {ours:,.1f} us, and the line {theirs:,.1f} us, "
        f"ratio {ratio:.2f} (at most {most:g})",
        ratio <= most,
    )


def main() -> int:
    met = [
        compare(f"a ruling at n = {n}", move_timer("square", n), move_timer("line", n), MOST_RULING)
        for n in (10, N)
    ]
    line = partial(scoring_seconds, costliest_line())
    met += [
        compare(f"the score, {name}", partial(scoring_seconds, game), line, MOST_SCORE)
        for name, game in full_squares()
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
