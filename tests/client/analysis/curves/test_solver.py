from fractions import Fraction
from random import Random

import pytest

from tests.client.analysis.exhaustive import after, minimax
from tests.client.bots.opponents import ARENAS, hostile, play_out
from voronoi_client.analysis import CannotAnalyse, TooLarge, solve
from voronoi_protocol import Game, Rules

TIE = (Fraction(1, 2), Fraction(1, 2))


@pytest.mark.parametrize("arena", ARENAS)
@pytest.mark.parametrize("n", [2, 3, 4])
def test_single_point_games_are_ties_on_every_grid_up_to_24(arena, n):
    assert {solve(Game(Rules(arena, n, grid=grid))).score for grid in range(2 * n, 25)} == {TIE}


@pytest.mark.parametrize(("n", "grid"), [(3, 30), (4, 40)])
@pytest.mark.slow
def test_the_line_is_a_tie_with_ten_steps_between_keypoints(n, grid):
    solution = solve(Game(Rules("line", n, grid=grid)))
    assert (solution.score, solution.winner) == (TIE, None)


@pytest.mark.parametrize("arena", ARENAS)
def test_with_one_point_white_wins_by_a_step_only_on_an_even_line(arena):
    for grid in range(2, 25):
        white, black = solve(Game(Rules(arena, 1, grid=grid))).score
        assert white - black == (Fraction(1, grid) if arena == "line" and grid % 2 == 0 else 0)


@pytest.mark.slow
def test_values_and_batches_agree_with_plain_minimax_under_any_rules():
    rng, winners = Random(1), set()
    for _ in range(150):
        n = rng.randint(1, 4)
        batches = rng.choice(("single", "mirror", "free"))
        grid, touching = rng.randint(2 * n, max(6, 2 * n + 1)), rng.random() < 0.3
        rules = Rules(rng.choice(ARENAS), n, batches, rng.random() < 0.5, grid, touching)
        game = play_out(rules, hostile(rng), hostile(rng))
        while game.ply and 2 * n - len(game.white + game.black) < 3:
            game.undo()
        if 2 * n - len(game.white + game.black) > 4:
            continue
        solution = solve(game)
        assert solution.score[1] == minimax(game) == minimax(after(game, solution.batch))
        winners.add(solution.winner)
    assert winners == {"white", "black", None}


def test_a_finished_game_is_its_own_solution():
    game = Game(Rules("line", 1, grid=4), ["1/4", "1/2"])
    assert (solve(game).score, solve(game).batch) == (game.score(), ())


@pytest.mark.parametrize(
    "rules",
    [Rules("line", 5, grid=50), Rules("line", 2, grid=10**18), Rules("line", 900, grid=1800)],
)
def test_a_game_beyond_the_budget_is_refused(rules):
    with pytest.raises(TooLarge):
        solve(Game(rules), nodes=2000)


def test_a_game_with_no_grid_is_refused():
    with pytest.raises(CannotAnalyse, match="on a grid"):
        solve(Game(Rules("line", 2)))
