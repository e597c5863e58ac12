import pytest

from voronoi_protocol import Game, Rules
from voronoi_protocol.contests import random_opening


@pytest.mark.parametrize("arena", ["circle", "line"])
@pytest.mark.parametrize("batches", ["single", "mirror", "free", 2, (1, 1, 3, 1, 1, 3)])
@pytest.mark.parametrize("grid", [None, 10])
def test_an_opening_is_legal_and_leaves_both_sides_a_move(arena, batches, grid):
    rules = Rules(arena, 5, batches, grid=grid)
    for seed in range(10):
        assert len(random_opening(rules, 2, seed)) == 2
        game = Game(rules, random_opening(rules, 99, seed))
        assert game.left("white") and game.left("black")


def test_the_seed_alone_decides_the_opening():
    openings = [str(random_opening(Rules("line", 5), 2, seed % 50)) for seed in range(100)]
    assert openings[:50] == openings[50:]
    assert len(set(openings)) == 50


def test_no_plies_or_a_single_point_give_the_empty_board():
    assert random_opening(Rules("line", 5), 0, 1) == random_opening(Rules("line", 1), 2, 1) == []
