import json
from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from tests.client.analysis.exhaustive import after
from tests.client.bots.opponents import (
    ARENAS,
    any_rules,
    border_attacker,
    hostile,
    paper_rules,
    play_out,
)
from tests.client.bots.test_keypoint_black import VECTORS
from voronoi_client.analysis import review, solve
from voronoi_client.analysis.curves.theory import readings
from voronoi_client.analysis.judges import curves
from voronoi_client.bots import make_bot
from voronoi_protocol import BLACK, WHITE, Game, Rules

OUTCOMES = {BLACK: "win", WHITE: "loss", None: "tie"}


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    """What is tested here is proved, however little is estimated."""
    monkeypatch.setattr(curves, "_SEARCH_NODES", 150)


def verdicts(game):
    return [(move.before, move.after, move.proof, move.losing) for move in review(game).moves]


def test_a_review_has_the_released_fields():
    game = Game(Rules("line", 2), ["1/2", "1/4", "7/8", "1"])
    point = {"position": "1/4", "stage": "I", "followed": True, "suggestion": "1/4"}
    miss = {"position": "1", "stage": "II", "followed": False, "suggestion": "3/4"}
    found = json.loads(json.dumps(review(game).to_dict()))
    assert {name: found[name] for name in ("moves", "last_batch")} == {
        "moves": [
            {"ply": 1, "points": [point], "before": "win", "after": "win"}
            | {"proof": "theorem", "losing": False},
            {"ply": 3, "points": [miss], "before": "win", "after": "loss"}
            | {"proof": "score", "losing": True},
        ],
        "last_batch": {"points": ["11/16"], "share": "9/16", "supremum": "9/16", "attained": True},
    }


@pytest.mark.parametrize("arena", ARENAS)
def test_the_strategy_is_seen_to_follow_itself_and_to_win_all_along(arena):
    rng = Random(1)
    for seed in range(150):
        white = (hostile, border_attacker)[seed % 2](rng)
        moves = review(play_out(paper_rules(rng, arena), white, make_bot("keypoint", seed))).moves
        assert all(point.followed for move in moves for point in move.points)
        assert {(move.before, move.after) for move in moves} == {("win", "win")}
        assert {move.proof for move in moves[:-1]} == {"theorem"}


def test_a_stray_point_gets_its_stage_and_a_suggestion_from_the_vectors():
    for vector in VECTORS:
        game = Game(Rules.from_dict(vector["rules"]), vector["moves"])
        ranges = [(Fraction(a), Fraction(b)) for a, b in vector["open_ranges"]]

        def allowed(at, vector=vector, ranges=ranges):
            return str(at) in vector["points"] or any(
                a < at < b or a < at + 1 < b for a, b in ranges
            )

        game.play([next(at for i in range(1, 101) if not allowed(at := Fraction(i, 101)))])
        [point] = review(game).moves[-1].points
        assert (point.stage, point.followed) == (vector["stage"], False)
        if game.turn is None:  # where the strategy's point would get her less, the best replaces it
            instead = Game(game.rules, [*vector["moves"], point.suggestion])
            assert instead.score()[1] >= game.score()[1]
        assert allowed(point.suggestion) or (game.turn, game.winner) == (None, BLACK)


def test_leaving_the_strategy_is_not_called_losing_without_a_proof():
    game = Game(Rules("line", 5), ["1/2", "0", "1/10", "1"])
    assert verdicts(game) == [("win", None, None, False), (None, None, None, False)]


def test_a_move_is_losing_if_white_had_a_refutation_even_though_he_missed_it():
    game = Game(Rules("line", 2), ["1/4", "0", "1", "1/2"])
    assert verdicts(game)[0] == ("win", "loss", "refutation", True)


def test_a_move_in_a_position_already_lost_is_not_the_losing_one():
    game = Game(Rules("line", 2, [2, 2], True), [["1/4", "3/4"], ["0", "1"]])
    assert verdicts(game) == [("loss", "loss", "score", False)]


def test_on_a_small_grid_every_verdict_is_the_solvers():
    rng, losing = Random(2), 0
    for _ in range(40):
        rules = Rules(
            rng.choice(ARENAS), 3, rng.choice(("single", "free")), grid=rng.randint(6, 12)
        )
        game = play_out(rules, hostile(rng), hostile(rng))
        for move in review(game).moves:
            before = Game(rules, game.moves[: move.ply])
            truth = [
                OUTCOMES[solve(g).winner] for g in (before, after(before, game.moves[move.ply]))
            ]
            assert [move.before, move.after] == truth
            assert move.losing == (truth[0] != "loss" == truth[1])
            losing += move.losing
    assert losing > 10


def test_a_win_claimed_for_a_stray_black_is_one_that_the_strategy_then_gets():
    rng, keypoint, strayed = Random(3), make_bot("keypoint", 3), 0
    for _ in range(500):
        rules, stray = paper_rules(rng, rng.choice(ARENAS)), border_attacker(rng)
        game = play_out(
            rules, border_attacker(rng), lambda g, s=stray: rng.choice((keypoint, s))(g)
        )
        followed = True
        found = list(readings(game))
        for ply in range(1, game.ply, 2):
            followed &= found[ply].followed
            if found[ply + 1].proved.proof == "theorem" and not followed:
                strayed += 1
                for white in (hostile(rng), border_attacker(rng), make_bot("greedy", 1), keypoint):
                    rest = Game(rules, game.moves[: ply + 1])
                    while rest.turn:
                        rest.play((white if rest.turn == WHITE else keypoint)(rest))
                    assert rest.winner == BLACK, (rules, rest.moves)
    assert strayed > 10


@pytest.mark.slow
def test_any_game_is_reviewed_at_any_ply_and_left_alone():
    rng, stages = Random(4), Counter()
    for _ in range(100):
        game = play_out(any_rules(rng), hostile(rng), hostile(rng))
        for _ in range(rng.choice((0, rng.randint(0, game.ply)))):
            game.undo()
        moves = game.moves
        points = [point for move in review(game).moves for point in move.points]
        assert [point.position for point in points] == game.black
        assert game.moves == moves
        stages.update(point.stage for point in points)
    assert stages["last batch"] > 10
