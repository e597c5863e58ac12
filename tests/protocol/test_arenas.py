import json
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from tests.client.bots.opponents import ARENAS, any_rules, hostile, play_out
from voronoi_protocol import Game, Rules
from voronoi_protocol.arenas import ARENAS as GEOMETRY

VECTORS = json.loads((Path(__file__).parents[1] / "vectors" / "scores.json").read_text())


@pytest.mark.parametrize("vector", VECTORS)
def test_scores_match_the_vectors(vector):
    game = Game(Rules.from_dict(vector["rules"]), vector["moves"])
    assert game.turn is None
    assert game.score() == (Fraction(vector["score"]["white"]), Fraction(vector["score"]["black"]))


def test_shares_sum_to_one_and_follow_the_points_when_colours_swap():
    rng = Random(1)
    for _ in range(200):
        game = play_out(any_rules(rng), hostile(rng), hostile(rng))
        white, black = game.score()
        assert white + black == 1
        assert 0 <= white <= 1
        assert GEOMETRY[game.rules.arena].shares(game.black, game.white) == (black, white)


@pytest.mark.parametrize("arena", ARENAS)
def test_a_share_is_the_part_of_the_arena_nearest_to_ones_points(arena):
    def nearest(customer, points):
        gaps = [abs(customer - 4 * point) for point in points]
        return min(gaps if arena == "line" else gaps + [120 - gap for gap in gaps])

    rng = Random(2)
    for _ in range(100):
        points = rng.sample(range(30 + (arena == "line")), rng.randint(2, 10))
        game = Game(Rules(arena, 5), [Fraction(point, 30) for point in points])
        # Borders fall on sixtieths, so one customer in the middle of each counts exactly.
        won = sum(nearest(at, points[::2]) < nearest(at, points[1::2]) for at in range(1, 120, 2))
        assert game.score() == (Fraction(won, 60), Fraction(60 - won, 60))


@pytest.mark.parametrize("arena", ARENAS)
def test_an_empty_board_is_nobodys_and_a_lone_point_has_it_all(arena):
    assert Game(Rules(arena, 2)).score() == (0, 0)
    assert Game(Rules(arena, 2), ["1/3"]).score() == (1, 0)
