import json
from collections import Counter
from fractions import Fraction
from math import lcm
from pathlib import Path
from random import Random

import pytest

from tests.client.bots.opponents import ARENAS, border_attacker, hostile, paper_rules, play_out
from voronoi_client.analysis.curves.board import Board
from voronoi_client.analysis.curves.strategies.black import black_stage
from voronoi_client.bots import make_bot
from voronoi_protocol import BLACK, Beside, Game, Rules

VECTORS = json.loads((Path(__file__).parents[2] / "vectors" / "stages.json").read_text())
STAGES = {
    "circle": {"I", "II", "III(i)", "III(ii)"},
    "line": {"I", "II", "III(i)", "III(ii)(a)", "III(ii)(b)", "IV(i)", "IV(ii)"},
}


def points_of(stage):
    return [Fraction(at, stage.scale) for at in stage.spots]


def open_ranges(stage):
    """On the circle, a range may end above 1 and wrap."""
    return [(Fraction(a, stage.scale), Fraction(b, stage.scale)) for a, b in stage.spans]


def stage_after(arena, n, *points, **variants):
    return black_stage(Board(Game(Rules(arena, n, **variants), points)))


@pytest.mark.parametrize("vector", VECTORS, ids=lambda v: f"{v['rules']['arena']} {v['stage']}")
def test_each_stage_allows_exactly_the_moves_in_the_vectors(vector):
    game = Game(Rules.from_dict(vector["rules"]), vector["moves"])
    points = {Fraction(point) for point in vector["points"]}
    ranges = {(Fraction(start), Fraction(end)) for start, end in vector["open_ranges"]}
    stage = black_stage(Board(game))
    assert (stage.name, set(points_of(stage))) == (vector["stage"], points)
    assert set(open_ranges(stage)) == ranges
    for seed in range(8):
        [point] = make_bot("keypoint", seed)(game)
        assert point in points or any(a < point < b or a < point + 1 < b for a, b in ranges)
        assert stage.allows(point)
    assert not any(stage.allows(point) for point in game.white + game.black)


@pytest.mark.parametrize("arena", ARENAS)
@pytest.mark.slow
def test_black_beats_a_hostile_white_in_any_batches_through_every_stage(arena):
    """Theorems 6 and 8."""
    rng, reached = Random(6), Counter()
    keypoint = make_bot("keypoint", seed=8)

    def black(game):
        batch, board, denominator = keypoint(game), Board(game), game.denominator
        for point in batch:
            stage = black_stage(board)
            assert stage.allows(point), (game.moves, batch)
            assert lcm(denominator, point.denominator) <= 2 * denominator
            reached[stage.name] += 1
            denominator = lcm(denominator, point.denominator)
            board.place(point, BLACK)
        return batch

    for white in [hostile] * 900 + [border_attacker] * 300:
        game = play_out(paper_rules(rng, arena), white(rng), black)
        assert game.winner == BLACK, (game.rules, game.moves)
    assert set(reached) == STAGES[arena]
    assert min(reached.values()) >= 10, reached


@pytest.mark.parametrize("arena", ARENAS)
@pytest.mark.slow
def test_black_also_wins_from_the_very_edge_of_what_each_stage_allows(arena):
    rng, reached = Random(7), set()

    def black(game):
        board, batch = Board(game), []
        for _ in range(rng.choice(game.batch_sizes)):
            stage, hair = black_stage(board), Fraction(1, board.denominator * 10**18)
            edges = [edge % 1 for a, b in open_ranges(stage) for edge in (a + hair, b - hair)]
            batch.append(rng.choice(points_of(stage) + edges))
            board.place(batch[-1], BLACK)
            reached.add(stage.name)
        return batch

    for white in [hostile] * 500 + [border_attacker] * 300:
        game = play_out(paper_rules(rng, arena), white(rng), black)
        assert game.winner == BLACK, (game.rules, game.moves)
    assert reached == STAGES[arena]


@pytest.mark.parametrize("arena", ARENAS)
def test_black_wins_a_hundred_point_game_against_the_defence(arena):
    white, black = make_bot("keypoint", 1, epsilon="1e-18"), make_bot("keypoint", 2)
    share = play_out(Rules(arena, 100), white, black).score()[1]
    assert 0 < share - Fraction(1, 2) <= Fraction(1, 10**18)


@pytest.mark.parametrize(
    ("moves", "end", "span"),
    [
        (["1/4", "3/4", "3/10"], 0, (0, Fraction(1, 4))),
        (["3/4", "1/4", "7/10"], 1, (Fraction(3, 4), 1)),
    ],
)
def test_the_last_point_in_the_border_interval_stays_on_the_line(moves, end, span):
    stage = stage_after("line", 2, *moves)
    assert (stage.name, points_of(stage)) == ("IV(ii)", [end])
    assert open_ranges(stage) == [span]
    assert Game(Rules("line", 2), [*moves, end]).winner == BLACK


def test_a_touching_point_follows_a_stage_only_on_the_side_of_its_range():
    stage = stage_after("circle", 3, "0", "1/3", "2/3", touching=True)
    assert open_ranges(stage) == [(Fraction(2, 3), 1)]
    sides = [(at, side) for at in (Fraction(2, 3), Fraction(0)) for side in (1, -1)]
    assert [stage.allows(Beside(*each)) for each in sides] == [True, False, False, True]


def test_a_stage_has_no_move_once_white_has_every_keypoint():
    stage = stage_after("line", 1, "1/2")
    assert stage.choose(Board(Game(Rules("line", 1), ["1/2"])), Random(0)) is None


@pytest.mark.parametrize("arena", ARENAS)
def test_black_keeps_to_the_plan_on_a_fine_grid_that_misses_the_keypoints(arena):
    rules = Rules(arena, 7, grid=10**6)
    for seed in range(10):
        assert play_out(rules, make_bot("random", seed), make_bot("keypoint", seed)).winner == BLACK


def test_even_a_fine_grid_takes_the_win_from_a_black_who_cannot_play_closer_than_white():
    """Section 6: White's one interval is a single step short of a key interval."""
    steps = [0, 500_000, 499_999]
    game = Game(Rules("circle", 2, grid=10**6), [Fraction(at, 10**6) for at in steps])
    game.play(make_bot("keypoint", seed=1)(game))
    assert game.score() == (Fraction(1, 2), Fraction(1, 2))
