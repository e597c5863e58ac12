from fractions import Fraction
from itertools import count
from random import Random

import pytest

from tests.client.analysis.exhaustive import after, batches
from tests.client.bots.opponents import ARENAS, hostile, paper_rules, play_out
from tests.client.bots.test_keypoint_variants import ambush, pincer
from voronoi_client.analysis import best_last_batch, solve
from voronoi_client.bots import InvalidBot, make_bot
from voronoi_client.bots.search import SearchBot
from voronoi_client.paper.matches import any_opponent
from voronoi_protocol import BLACK, WHITE, Game, Rules
from voronoi_protocol.contests.openings import random_opening

HALF = Fraction(1, 2)


class Ticks:
    """A timer on which a millisecond passes whenever it is read."""

    def __init__(self):
        self.reads, self.now = count(1), 0.0

    def __call__(self):
        self.now = next(self.reads) / 1000
        return self.now


def opening(rules, seed, plies=4):
    return Game(rules, random_opening(rules, plies, seed))


@pytest.mark.parametrize("nodes", [1, 300])
def test_search_keeps_every_win_and_tie_that_the_paper_gives(nodes):
    rng = Random(1)
    for seed in range(25):
        n, search = rng.randint(3, 7), make_bot("search", seed, nodes=nodes)
        for rules in (paper_rules(rng, "circle"), paper_rules(rng, "line"), ambush(n)):
            assert play_out(rules, any_opponent(rng), search).winner == BLACK, rules
        for rules in (Rules("line", 1), pincer(n, 2), Rules("line", n, "free", True)):
            assert play_out(rules, search, any_opponent(rng)).winner == WHITE, rules
        for rules in (
            Rules("circle", n, "mirror", True),
            Rules("line", n, grid=10 * n),
            Rules(rng.choice(ARENAS), n, touching=True),
        ):
            assert play_out(rules, search, any_opponent(rng)).winner != BLACK, rules


@pytest.mark.parametrize("arena", ARENAS)
@pytest.mark.parametrize("rival", ["keypoint", "greedy"])
@pytest.mark.slow
def test_even_a_small_search_outscores_the_other_bots_from_random_openings(arena, rival):
    lead = 0
    for seed in range(10):
        for color in (WHITE, BLACK):
            game = opening(Rules(arena, 5), seed)
            search, other = make_bot("search", seed, nodes=3000), make_bot(rival, seed)
            while game.turn:
                game.play((search if game.turn == color else other)(game))
            lead += {color: 1, None: 0}.get(game.winner, -1)
    assert lead > 0


def test_whites_last_point_wins_whenever_one_on_a_fine_lattice_does():
    wins = 0
    for seed in range(45):
        game = opening(Rules(ARENAS[seed % 2], 3), seed)
        if any(best_last_batch(after(game, b)).share < HALF for b in batches(game, 100)):
            wins += 1
            assert best_last_batch(after(game, make_bot("search", seed)(game))).share < HALF
    assert wins >= 10


def test_the_end_of_a_small_grid_game_is_played_perfectly():
    for seed in range(20):
        game = opening(Rules(ARENAS[seed % 2], 4, "free", grid=13), seed)
        assert solve(after(game, make_bot("search", seed)(game))).score == solve(game).score


def test_with_no_clock_the_timer_is_never_read():
    timer, game = Ticks(), opening(Rules("line", 6), 1)
    assert SearchBot(1, 2000, timer)(game) == make_bot("search", 1, nodes="2000")(game)
    assert timer.now == 0


@pytest.mark.parametrize("increment", [0, 0.1, 60])
@pytest.mark.parametrize(
    "rules", [Rules("line", 8), Rules("circle", 30, 10), Rules("line", 5, grid=41)], ids=str
)
def test_a_whole_game_fits_in_the_clock(rules, increment):
    timer, game, left = Ticks(), opening(rules, 2, plies=2), 0.5
    search, black = SearchBot(1, 10**9, timer), hostile(Random(1))
    while game.left(WHITE):
        game.time_left, game.increment, started = min(left, 1), increment, timer.now
        game.play(search(game))
        assert 0.01 < timer.now - started <= game.time_left / 2 + 0.02
        left += increment - (timer.now - started)
        game.play(black(game))
    assert left > 0


@pytest.mark.parametrize("rules", [Rules("line", 8), Rules("circle", 30, 10)], ids=str)
def test_it_keeps_within_a_limit_that_falls_while_it_thinks(rules):
    timer, game = Ticks(), opening(rules, 2, plies=2)
    game.time_left = 3600
    batch = SearchBot(1, 10**9, timer)(game, lambda: 3600 if timer.now < 0.1 else 0.2)
    assert game.is_legal(batch) and 0.1 <= timer.now <= 0.22


def test_a_limit_that_is_not_reached_changes_no_move():
    game = opening(Rules("line", 6), 1)
    unhurried = SearchBot(1, 2000)(game)
    game.time_left = 3600
    assert SearchBot(1, 2000, Ticks())(game, lambda: 60) == unhurried


@pytest.mark.parametrize("time_left", [0, -1.5])
def test_with_no_time_left_it_moves_without_searching(time_left):
    timer, game = Ticks(), opening(Rules("circle", 12, 4), 3, plies=2)
    game.time_left = time_left
    assert game.is_legal(SearchBot(1, 10**9, timer)(game))
    assert timer.now <= 0.005


@pytest.mark.parametrize("nodes", [0, -5, 2.5, "many", "1e3", "²", True, None, "9" * 30])
def test_a_bad_node_budget_is_refused(nodes):
    with pytest.raises(InvalidBot, match="nodes is a whole number from 1"):
        make_bot("search", nodes=nodes)
