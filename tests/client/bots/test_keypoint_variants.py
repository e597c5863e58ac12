"""The claims beyond the three theorems, against hostile opponents and against every reply."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from tests.client.analysis.exhaustive import after, batches, endings
from tests.client.bots.opponents import ARENAS, border_attacker, hostile, keypoints, play_out
from voronoi_client.analysis import best_last_batch
from voronoi_client.analysis.curves.board import Board
from voronoi_client.analysis.curves.strategies.defence import defence_point
from voronoi_client.analysis.curves.strategies.grid import grid_stage
from voronoi_client.analysis.curves.strategies.pincer import pincer_stage
from voronoi_client.bots import make_bot
from voronoi_client.paper.matches import any_opponent
from voronoi_client.paper.schedules import any_batches
from voronoi_protocol import BLACK, WHITE, Game, Rules

HALF = Fraction(1, 2)


def pincer(n, k):
    return Rules("line", n, [k, k] + [1, 1] * (n - k), free_opening=True)


def ambush(n):
    return Rules("line", n, [n - 1, 1, 1, n - 1], free_opening=True)


def most_for_black(game, white, parts=None):
    """Her best share over every line of play on a lattice, with a last batch from anywhere."""
    if not game.left(WHITE):
        return best_last_batch(game, 10**18).share
    replies = [white(game)] if game.turn == WHITE else batches(game, parts)
    return max(most_for_black(after(game, batch), white, parts) for batch in replies)


def counting(stage_of, stages):
    """White's `keypoint`, noting the stage of each batch."""
    bot = make_bot("keypoint", seed=1)

    def move(game):
        stages[stage_of(Board(game)).name] += 1
        return bot(game)

    return move


def test_with_one_point_white_wins_the_line_at_the_midpoint_and_the_circle_is_a_tie():
    white = make_bot("keypoint", seed=1)
    assert white(Game(Rules("line", 1))) == [HALF]
    for arena, winner in (("line", WHITE), ("circle", None)):
        assert {g.winner for g in endings(Game(Rules(arena, 1)), WHITE, white, 50)} == {winner}
    assert most_for_black(Game(Rules("line", 1)), white) < HALF


@pytest.mark.parametrize("variant", [{"grid": 5}, {"touching": True}])
def test_one_point_only_ties_the_line_with_no_midpoint_or_with_touching(variant):
    bot = make_bot("keypoint", seed=1)
    assert play_out(Rules("line", 1, **variant), bot, bot).winner is None


@pytest.mark.parametrize("n", [2, 3, 7, 30])
def test_white_takes_every_keypoint_at_once_when_he_may(n):
    for seed, form in enumerate(("free", "mirror", n, n + 1, [n, n])):
        for arena in ARENAS:
            game = Game(Rules(arena, n, form, free_opening=True))
            assert set(game.play(make_bot("keypoint", seed)(game))) == set(keypoints(game))
            best = best_last_batch(game)
            assert (best.supremum, best.attained) == (HALF, arena == "circle")


@pytest.mark.parametrize(("n", "k", "parts"), [(2, 2, 8), (3, 2, 36), (4, 2, 16), (4, 3, 16)])
def test_white_wins_k_k_1_1_against_every_black_on_a_lattice(n, k, parts):
    assert most_for_black(Game(pincer(n, k)), make_bot("keypoint", seed=n), parts) < HALF


def test_white_wins_k_k_1_1_against_hostile_blacks_through_every_stage():
    rng, stages = Random(1), Counter()
    for _ in range(400):
        n = rng.randint(3, 9)
        rules = pincer(n, rng.randint(2, n - 1))
        game = play_out(rules, counting(pincer_stage, stages), any_opponent(rng))
        assert game.winner == WHITE, (rules, game.moves)
    assert min(stages[stage] for stage in ("keypoints", "break", "fill")) >= 20, stages


@pytest.mark.parametrize("rules", [pincer(3, 2), Rules("line", 3, 2, free_opening=True)], ids=str)
def test_white_leaves_alone_a_border_that_black_broke_at_both_ends(rules):
    hair = Fraction(1, 10**18)
    game = Game(rules)
    game.play(make_bot("keypoint", seed=1)(game))
    game.play([Fraction(1, 6) - hair, Fraction(5, 6) + hair])
    assert most_for_black(game, make_bot("keypoint", seed=1)) < HALF
    for inside_the_border in (Fraction(1, 6) - 2 * hair, Fraction(1, 12)):
        assert best_last_batch(after(game, [inside_the_border])).share > HALF


@pytest.mark.parametrize(("n", "parts"), [(2, 24), (3, 18), (4, 8)])
def test_black_wins_n_less_1_then_1_against_every_white_on_a_lattice(n, parts):
    games = endings(Game(ambush(n)), BLACK, make_bot("keypoint", seed=n), parts)
    assert {game.winner for game in games} == {BLACK}


def test_any_empty_keypoint_will_do_against_n_less_1_then_1():
    rng = Random(2)
    for _ in range(150):
        game, white = Game(ambush(rng.randint(3, 9))), rng.choice((hostile, border_attacker))(rng)
        game.play(white(game))
        for keypoint in set(keypoints(game)) - set(game.white):
            rest = after(game, [keypoint])
            rest.play(white(rest))
            assert best_last_batch(rest).share > HALF, rest.moves


@pytest.mark.parametrize(
    "rules",
    [
        *(Rules("line", n, grid=grid) for n, grid in ((2, 4), (2, 40), (3, 6), (3, 30), (4, 16))),
        *(Rules("circle", n, grid=grid) for n, grid in ((3, 6), (3, 15), (4, 12))),
        Rules("line", 4, [1, 1, 2, 1, 1, 2], grid=24),
        *(Rules(arena, 4, grid=8, touching=True) for arena in ARENAS),
        *(Rules(arena, 3, touching=True) for arena in ARENAS),
    ],
    ids=str,
)
def test_white_at_least_ties_every_black_on_a_grid_or_with_touching(rules):
    assert most_for_black(Game(rules), make_bot("keypoint", seed=1), rules.grid or 12) <= HALF


@pytest.mark.slow
def test_white_at_least_ties_hostile_blacks_on_a_grid_through_every_stage():
    rng, stages = Random(3), Counter()
    for _ in range(300):
        n = rng.choice((10, rng.randint(1, 9)))
        arena, grid = rng.choice(ARENAS), 2 * n * rng.choice((1, 2, 5, 5, 10**9))
        rules = Rules(arena, n, any_batches(rng, arena, n), grid=grid)
        game = play_out(rules, counting(grid_stage, stages), any_opponent(rng))
        assert game.winner != BLACK, (rules, game.moves)
    assert min(stages[stage] for stage in ("keypoints", "break", "fill")) >= 20, stages


def test_white_waits_with_a_one_step_interval_when_only_his_own_key_intervals_are_free():
    """So his intervals are not all one step short of 1/n, as section 6 has them."""
    game = Game(Rules("line", 3, grid=12), [Fraction(at, 12) for at in (2, 10, 6, 9)])
    assert grid_stage(Board(game)).name == "wait"
    assert most_for_black(game, make_bot("keypoint", seed=1)) <= HALF


def test_on_a_grid_it_is_not_enough_to_play_as_near_the_keypoints_as_it_allows():
    def defence(game):
        return [defence_point(Board(game), Fraction(1, 1000), Random(1))]

    assert most_for_black(Game(Rules("line", 4, grid=16)), defence) > HALF


def test_with_touching_white_is_on_or_against_every_keypoint():
    rng = Random(4)
    for seed in range(150):
        arena, n = rng.choice(ARENAS), rng.randint(1, 8)
        rules = Rules(arena, n, any_batches(rng, arena, n), touching=True)
        game = play_out(rules, make_bot("keypoint", seed), any_opponent(rng))
        assert {point + 0 for point in game.white} == set(keypoints(game))
        assert game.winner != BLACK, (rules, game.moves)


def test_antipode_ties_every_white_on_an_even_grid_but_not_on_an_odd_one():
    black = make_bot("antipode", seed=1)
    even, odd = (
        {game.winner for game in endings(Game(Rules("circle", 3, grid=grid)), BLACK, black)}
        for grid in (8, 9)
    )
    assert even == {None}
    assert odd != {None}
