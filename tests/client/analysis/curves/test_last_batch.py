from fractions import Fraction
from random import Random

import pytest

from tests.client.analysis.exhaustive import after, batches
from tests.client.bots.opponents import ARENAS, any_rules, hostile, play_out
from voronoi_client.analysis import CannotAnalyse, best_last_batch
from voronoi_client.analysis.curves.gains import final_lead
from voronoi_client.analysis.curves.packing import PackedArena
from voronoi_protocol import Game, Rules

HALF = Fraction(1, 2)


def before_the_last_batch(rules, rng):
    game = play_out(rules, hostile(rng), hostile(rng))
    game.undo()
    return game


@pytest.mark.slow
def test_on_a_grid_no_batch_does_better():
    rng = Random(1)
    for _ in range(400):
        n = rng.randint(1, 4)
        grid, touching = rng.randint(2 * n, 13), rng.random() < 0.4
        game = before_the_last_batch(
            Rules(rng.choice(ARENAS), n, "free", True, grid, touching), rng
        )
        best = best_last_batch(game)
        most = max(after(game, batch).score()[1] for batch in batches(game))
        assert after(game, best.points).score()[1] == most == best.share == best.supremum
        arena = PackedArena(game.rules, grid)
        lead = final_lead(arena, arena.pack_game(game), len(best.points))
        assert Fraction(grid + lead, 2 * grid) == most


def test_off_a_grid_the_supremum_is_the_limit_of_ever_finer_grids():
    rng = Random(2)
    for _ in range(200):
        n, arena = rng.randint(1, 6), rng.choice(ARENAS)
        moves = before_the_last_batch(Rules(arena, n, "free", True, 24), rng).moves
        best = best_last_batch(Game(Rules(arena, n, "free", True), moves))
        for grid in (24 * 10**3, 24 * 10**9):
            share = best_last_batch(Game(Rules(arena, n, "free", True, grid), moves)).share
            assert 0 <= best.supremum - share <= Fraction(n, grid)
            assert (share == best.supremum) == best.attained


@pytest.mark.parametrize("closeness", [1, 10**6, 10**30])
def test_the_batch_is_legal_and_wins_whenever_the_supremum_does(closeness):
    rng = Random(3)
    for _ in range(300):
        game = before_the_last_batch(any_rules(rng), rng)
        best = best_last_batch(game, closeness)
        assert after(game, best.points).score()[1] == best.share <= best.supremum
        assert (best.share > HALF) == (best.supremum > HALF)


@pytest.mark.parametrize(("arena", "attained"), [("circle", True), ("line", False)])
def test_against_every_keypoint_a_half_is_reached_on_the_circle_but_not_on_the_line(
    arena, attained
):
    n = 2000
    game = Game(Rules(arena, n, n, True), [[Fraction(2 * i + 1, 2 * n) for i in range(n)]])
    best = best_last_batch(game)
    assert (best.supremum, best.attained, len(best.points)) == (HALF, attained, n)


@pytest.mark.parametrize("moves", [[], ["1/2"], ["1/2", "1/4"], ["1/2", "1/4", "1", "0"]])
def test_there_is_no_last_batch_until_white_has_finished_nor_after_the_game(moves):
    with pytest.raises(CannotAnalyse, match="once White has placed all"):
        best_last_batch(Game(Rules("line", 2), moves))
