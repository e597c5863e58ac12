from fractions import Fraction
from random import Random

import pytest

from tests.client.bots.opponents import ARENAS, hostile, keypoints, paper_rules, play_out
from voronoi_client.bots import make_bot
from voronoi_protocol import GROWTH_LIMIT, Game, Rules

HALF = Fraction(1, 2)


def distance(a, b):
    return min((a - b) % 1, (b - a) % 1)


@pytest.mark.parametrize("arena", ARENAS)
@pytest.mark.parametrize("epsilon", ["1/3", "1/10", "3/1001", "1e-18"])
def test_white_keeps_half_less_epsilon_against_any_black(arena, epsilon):
    """Theorem 9."""
    rng, bound, displaced = Random(9), Fraction(epsilon), 0
    white = make_bot("keypoint", seed=9, epsilon=epsilon)
    for seed in range(60):
        rules = paper_rules(rng, arena)
        black = (hostile(rng), make_bot("keypoint", seed), make_bot("greedy", seed))[seed % 3]
        game = play_out(rules, white, black)
        assert game.score()[0] >= HALF - bound, (rules, game.moves)
        misses = [min(distance(key, point) for point in game.white) for key in keypoints(game)]
        assert max(misses) <= bound / (2 * rules.n)
        displaced += any(misses)
    assert displaced > 30


@pytest.mark.parametrize("fine", [Fraction(1, 80), Fraction(1, 80 * 10**17)])
def test_white_gets_inside_the_points_that_crowd_a_keypoint(fine):
    key, epsilon = Fraction(7, 8), 8 * fine
    moves = [["1/8", "3/8", "5/8"], [key, key - fine, key + fine]]
    game = Game(Rules("line", 4, "free", free_opening=True), moves)
    [point] = game.play(make_bot("keypoint", seed=1, epsilon=epsilon)(game))
    assert 0 < abs(point - key) < fine


def test_white_takes_empty_keypoints_before_those_that_black_has():
    game = Game(Rules("line", 3), ["1/2", "1/6"])
    assert {make_bot("keypoint", seed)(game)[0] for seed in range(10)} == {Fraction(5, 6)}


def test_an_epsilon_beyond_the_growth_rule_gets_the_finest_legal_point():
    game = Game(Rules("line", 2), ["1/4", "3/4"])
    [point] = game.play(make_bot("keypoint", seed=1, epsilon=1e-30)(game))
    assert abs(point - Fraction(3, 4)) == Fraction(1, 4 * GROWTH_LIMIT)


def test_on_a_grid_that_misses_the_keypoints_white_plays_next_to_a_taken_stand_in():
    game = Game(Rules("line", 2, grid=101), ["25/101", "76/101"])
    replies = {make_bot("keypoint", seed)(game)[0] for seed in range(20)}
    assert replies == {Fraction(75, 101), Fraction(77, 101)}
