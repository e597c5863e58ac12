"""How `search` fares from random openings. Run it with `python -m benchmarks.search_strength`.

Each seeded opening is played twice, with colours swapped. It exits non-zero if a target is missed.
"""

import sys
from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import fmean
from time import process_time
from typing import NamedTuple

from voronoi_client.bots import make_bot
from voronoi_protocol import BLACK, WHITE, Game, Rules, opponent
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.contests.elo import elo_difference, expected_score
from voronoi_protocol.contests.openings import random_opening

PAIRS = 100
FIRST_SEED = 1000  # the bot was tuned on other openings
NODES = 30_000


class Match(NamedTuple):
    """A match of `search` against a `rival`, from random openings of `plies` moves.

    The score must be at least `least`, and its 95% interval must lie above a half.
    """

    rules: Rules
    plies: int
    rival: str
    least: float = 0.5
    nodes: int = NODES


MATCHES = [
    *(Match(Rules(a, 6), 4, rival) for a in ("circle", "line") for rival in ("keypoint", "greedy")),
    *(
        Match(Rules("square", n), 2, rival, 0.9)
        for n in (8, 16)
        for rival in ("greedy", "antipode")
    ),
    Match(Rules("square", 8), 2, "search", nodes=4 * NODES),
]


def play_pair(match: Match, seed: int) -> tuple[float, float, float]:
    """Play one opening with both colours. Return `search`'s score, its mean share and CPU time."""
    started, shares = process_time(), []
    for color in (WHITE, BLACK):
        game = Game(match.rules, random_opening(match.rules, match.plies, seed))
        own, rival = make_bot("search", seed, nodes=match.nodes), make_bot(match.rival, seed)
        bots = {color: own, opponent(color): rival}
        while game.turn:
            game.play(bots[game.turn](game))
        shares.append(game.score()[color == BLACK])
    mean = sum(shares) / 2
    judged = [mean] if ARENAS[match.rules.arena].scoring == "territory" else shares
    points = fmean(0.5 if 2 * share == 1 else 2 * share > 1 for share in judged)
    return points, float(mean), process_time() - started


def is_met(match: Match, pool: ProcessPoolExecutor) -> bool:
    """Play a match, print its result, and return whether `search` meets the target."""
    seeds = range(FIRST_SEED, FIRST_SEED + PAIRS)
    pairs, shares, seconds = zip(*pool.map(partial(play_pair, match), seeds), strict=True)
    counts = [pairs.count(quarters / 4) for quarters in range(5)]
    elo = elo_difference(counts)
    low, high = expected_score(elo.low), expected_score(elo.high)
    met = low > 0.5 and fmean(pairs) >= match.least
    print(
        f"{'ok  ' if met else 'MISS'} {match.rules.arena}, n = {match.rules.n}, search with "
        f"{match.nodes} nodes v {match.rival}: {fmean(pairs):.1%} ({low:.1%} to {high:.1%}) from "
        f"pairs {counts}; {fmean(shares):.1%} of the arena; {fmean(seconds) / 2:.2f} s a game",
        flush=True,
    )
    return met


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--arena", choices=ARENAS)
    arena = parser.parse_args().arena
    with ProcessPoolExecutor() as pool:
        met = [is_met(match, pool) for match in MATCHES if arena in (None, match.rules.arena)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
