"""The CPU time that it takes to validate and score a game: `python benchmarks/referee_cost.py`.

It exits non-zero if a point costs over twice as much at n = 100 as at n = 10, or if the worst legal
game takes 2 s of CPU.
"""

import sys
from fractions import Fraction
from random import Random
from statistics import median
from time import process_time

from voronoi_client.bots import make_bot
from voronoi_protocol import BLACK, GROWTH_LIMIT, WHITE, Game, Rules, format_position

ARENAS = ("circle", "line")
SMALL, LARGE = 10, 100
MOST_RATIO = 2.0
MOST_SECONDS = 2.0
ROUNDS = 15
POINTS_PER_SAMPLE = 6000  # long enough for a CPU clock that ticks every 16 ms

Script = list[list[str]]


def play_scripts(rules: Rules, white: str, black: str) -> list[Script]:
    """Play three games between two bots, and return their moves as the text that a server gets."""
    played = []
    for seed in range(3):
        game, bots = Game(rules), {WHITE: make_bot(white, seed), BLACK: make_bot(black, seed)}
        while game.turn:
            game.play(bots[game.turn](game))
        played.append([[format_position(point) for point in batch] for batch in game.moves])
    return played


def seconds_per_point(rules: Rules, games: list[Script]) -> float:
    """Return the mean CPU time for each point, when the games are replayed and scored."""
    count = POINTS_PER_SAMPLE // (2 * rules.n)
    started = process_time()
    for index in range(count):
        game = Game(rules)
        for batch in games[index % len(games)]:
            game.play(batch)
        game.score()
    return (process_time() - started) / (count * 2 * rules.n)


def point_cost_is_flat(arena: str, white: str, black: str) -> bool:
    """Print a point's cost in small and large games, and return whether the ratio is on target."""
    sizes = [Rules(arena, SMALL), Rules(arena, LARGE)]
    games = [(rules, play_scripts(rules, white, black)) for rules in sizes]
    # Each ratio comes from two samples taken back to back, so a busy machine slows both alike.
    samples = [[seconds_per_point(*each) for each in games] for _ in range(ROUNDS)]
    small, large = (median(column) for column in zip(*samples, strict=True))
    ratio = median(at_large / at_small for at_small, at_large in samples)
    return report(
        f"{arena}, {white} v {black}: {small * 1e6:.1f} us a point at n = {SMALL}, "
        f"{large * 1e6:.1f} us at n = {LARGE}, ratio {ratio:.2f} (at most {MOST_RATIO:g})",
        ratio <= MOST_RATIO,
    )


def finest_point(game: Game, rng: Random) -> Fraction:
    """Return a random point that multiplies the board's denominator by all of `GROWTH_LIMIT`.

    Its numerator has no factor of 2 or 5 that could cancel.
    """
    parts = game.denominator * GROWTH_LIMIT
    return Fraction(10 * rng.randrange(parts // 10) + rng.choice((1, 3, 7, 9)), parts)


def worst_game_is_cheap(arena: str) -> bool:
    """Time a game with the longest legal numbers, and return whether it meets the target."""
    game, rng, black = Game(Rules(arena, LARGE)), Random(0), make_bot("keypoint", 0)
    started = process_time()
    while game.turn:
        before = game.denominator
        game.play([format_position(finest_point(game, rng))])
        if game.denominator != before * GROWTH_LIMIT:
            raise SystemExit(
                "White did not use the full growth factor: this is not the worst game."
            )
        game.play([format_position(point) for point in black(game)])
    winner = game.winner
    seconds = process_time() - started
    return report(
        f"{arena}, worst game at n = {LARGE}: {seconds:.2f} s of CPU (under {MOST_SECONDS:g}), "
        f"{len(str(game.denominator))} digits, won by {winner}",
        seconds < MOST_SECONDS and winner == BLACK,
    )


def report(figures: str, met: bool) -> bool:
    """Print a line of figures, marked `ok` or `MISS`, and return `met`."""
    print(f"{'ok  ' if met else 'MISS'} {figures}")
    return met


def main() -> int:
    met = [
        point_cost_is_flat(arena, white, black)
        for arena in ARENAS
        for white, black in (("random", "greedy"), ("keypoint", "keypoint"))
    ]
    met += [worst_game_is_cheap(arena) for arena in ARENAS]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
