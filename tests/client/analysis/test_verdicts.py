"""Both sides' verdicts and suggestions, against oracles that use only the rules."""

import json
from collections import Counter
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from tests.client.analysis.exhaustive import after, minimax
from tests.client.bots.opponents import ARENAS, any_rules, hostile, paper_rules, play_out
from voronoi_client.analysis import advise, given_plies, review
from voronoi_client.analysis.judges import curves
from voronoi_client.bots import make_bot
from voronoi_protocol import BLACK, WHITE, Game, Point, Record, Rules

HALF = Fraction(1, 2)
STRAYED = Game(Rules("circle", 3), ["0", "0.3", "0.6", "0.65", "0.85", "0.1"])


def sign(share):
    return (share > HALF) - (share < HALF)


def own(color, black_share):
    return black_share if color == BLACK else 1 - black_share


def random_game(rules, seed):
    return play_out(rules, make_bot("random", seed), make_bot("random", seed + 1))


def before(game, move):
    return Game(game.rules, game.moves[: move.ply])


def share_after_last_batch(game):
    """Black's, to within a hair: every best point is right beside one of White's."""
    hair = Fraction(1, game.denominator * 10**9)
    spots = [at + side * hair for at in game.white for side in (1, -1)]
    spots = [at % 1 if game.rules.arena == "circle" else at for at in spots]
    choices = filter(game.is_legal, map(list, combinations(spots, game.left(BLACK))))
    return max(after(game, batch).score()[1] for batch in choices)


def test_a_winning_last_move_is_good_and_the_best_one_is_shown():
    found = review(STRAYED)
    last = found.plies[-1]
    assert (last.grade, last.proved, last.strategy) == ("good", True, None)
    assert round(after(before(STRAYED, last), last.better.points).score()[1], 4) == Fraction(
        "0.575"
    )
    assert "52.5%" in last.comment
    assert "57.5%" in last.comment
    assert [(p.stage, p.followed) for p in found.moves[-1].points] == [("last batch", True)]


def test_the_game_turns_where_white_gives_up_a_tie():
    found = review(STRAYED)
    move = found.plies[found.turning_point]
    assert (move.ply, move.color, move.grade, move.missed_win) == (4, WHITE, "blunder", False)
    assert share_after_last_batch(after(before(STRAYED, move), move.better.points)) <= HALF
    assert found.summary.startswith("The game turned at move 5, by White.")


def test_a_strategy_is_quoted_only_until_its_side_has_left_it():
    sources = [move.strategy and move.strategy.source for move in review(STRAYED).plies]
    assert sources == ["Theorem 9", "Theorem 6", "Theorem 9", None, None, None]
    on_a_grid = Game(Rules("circle", 3, grid=20), STRAYED.moves)
    assert not any(move.strategy for move in review(on_a_grid).plies)


def test_given_moves_are_not_judged():
    game = Game(Rules("line", 2), ["1/4", "0", "1", "1/2"])
    assert review(game).plies[1].grade == "blunder"
    found = review(game, given_plies(Record.of(game, extra={"opening_plies": 2})))
    assert [(m.grade, m.better, m.strategy) for m in found.plies[:2]] == [("given", None, None)] * 2
    assert (found.moves[0].losing, found.turning_point) == (False, 2)
    extras = {"random_plies": 3}, {"opening_plies": "2"}, {"opening_plies": -1}, {}
    assert [given_plies(Record.of(game, extra=extra)) for extra in extras] == [3, 0, 0, 0]


def test_on_a_grid_every_verdict_and_suggestion_agrees_with_brute_force():
    rng, seen = Random(5), Counter()
    for seed in range(24):
        n, batches = rng.choice(((2, "single"), (2, "free"), (3, "single")))
        rules = Rules(rng.choice(ARENAS), n, batches, grid=rng.randint(7, 9), touching=seed == 0)
        game = random_game(rules, seed)
        for move in review(game).plies[-3:]:
            start = before(game, move)
            played = own(move.color, minimax(after(start, move.points)))
            best = own(move.color, minimax(start))
            assert (move.grade == "best") == (played == best) == (move.better is None)
            assert (move.grade == "blunder") == (sign(played) < sign(best))
            assert move.missed_win == (played <= HALF < best)
            if move.better:
                assert own(move.color, minimax(after(start, move.better.points))) == best
            seen[move.color, move.grade] += 1
    assert all(seen[color, grade] for color in (WHITE, BLACK) for grade in ("best", "blunder"))


def test_off_a_grid_a_suggestion_for_either_last_move_gets_more():
    rng, seen = Random(6), Counter()
    for seed in range(30):
        game = random_game(Rules(rng.choice(ARENAS), rng.randint(1, 3)), seed)
        white, black = review(game).plies[-2:]
        if black.better:
            assert after(before(game, black), black.better.points).score()[1] > game.score()[1]
        assert black.missed_win == (
            game.winner != BLACK and share_after_last_batch(before(game, black)) > HALF
        )
        if white.better:
            start = before(game, white)
            assert share_after_last_batch(
                after(start, white.better.points)
            ) < share_after_last_batch(after(start, white.points))
        seen.update(move.color for move in (white, black) if move.better)
    assert min(seen[WHITE], seen[BLACK]) > 10


def test_an_earlier_suggestion_that_is_proved_to_win_does_win(monkeypatch):
    monkeypatch.setattr(curves, "_SEARCH_NODES", 500)
    rng, keypoint, tried = Random(7), make_bot("keypoint", 7), 0
    for _ in range(30):
        game = play_out(paper_rules(rng, rng.choice(ARENAS)), hostile(rng), hostile(rng))
        for move in review(game).plies[1:-1:2]:
            if move.better and move.better.evaluation.proof == "theorem":
                rest, white = after(before(game, move), move.better.points), hostile(rng)
                while rest.turn:
                    rest.play((white if rest.turn == WHITE else keypoint)(rest))
                assert rest.winner == BLACK
                tried += 1
    assert tried > 10


def test_under_any_rules_a_suggestion_is_legal_and_never_worse(monkeypatch):
    monkeypatch.setattr(curves, "_SOLVER_NODES", 500)
    monkeypatch.setattr(curves, "_SEARCH_NODES", 1500)
    rng, suggested = Random(8), 0
    for seed in range(60):
        if seed % 4:
            game = play_out(any_rules(rng), hostile(rng), hostile(rng))
        else:
            batches, grid = rng.choice(("single", "free", 2)), rng.choice((None, 4, 40))
            game = random_game(Rules("square", rng.randint(1, 4), batches, grid=grid), seed)
        found = review(game)
        json.dumps(found.to_dict())
        for move in found.plies:
            start = before(game, move)
            assert move.after.least <= move.after.most
            if best := advise(start).best if move.ply == seed % game.ply else None:
                assert start.is_legal(list(best.points))
            if not move.better:
                continue
            suggested += 1
            ours, played = move.better.evaluation, move.after
            end = after(start, move.better.points)
            if end.turn is None:
                assert end.score()[1] > game.score()[1]
            pairs = zip(ours.bounds(move.color), played.bounds(move.color), strict=True)
            assert all(new >= old for new, old in pairs)
            if ours.bounds(move.color) == played.bounds(move.color):
                assert ours.share_of(move.color) > played.share_of(move.color)
        if None not in (points := [point.suggestion for point in found.moves[-1].points]):
            assert after(before(game, found.plies[-1]), points).score()[1] >= game.score()[1]
    assert suggested > 60


@pytest.mark.parametrize("seed", range(3))
def test_on_the_square_best_is_claimed_only_where_every_point_was_scored(seed):
    game = random_game(Rules("square", 2, grid=5), seed)
    last = review(game).plies[-1]
    start, steps = before(game, last), [Fraction(i, 5) for i in range(6)]
    points = filter(start.is_legal, (Point(x, y) for x in steps for y in steps))
    most = max(after(start, point).score()[1] for point in points)
    assert (last.before.exact, last.before.share) == (True, most)
    assert (last.grade == "best") == (game.score()[1] == most)

    game = random_game(Rules("square", 2), seed)
    last = review(game).plies[-1]
    assert last.better.evaluation.share == after(before(game, last), last.better.points).score()[1]
    assert not last.before.exact
    assert "not proved to be the most" in last.comment


def test_advice_quotes_the_paper_only_while_its_conditions_hold():
    paper = advise(Game(STRAYED.rules, ["0", "1/3", "0.6"])).strategy
    assert (paper.source, paper.stage, paper.points) == ("Theorem 6", "I", (Fraction(2, 3),))
    advice = advise(Game(STRAYED.rules, STRAYED.moves[:5]))
    assert (advice.strategy, advice.best_is_proved, advice.evaluation.outcome) == (
        None,
        True,
        "win",
    )
    assert advise(Game(Rules("line", 3))).strategy.source == "Theorem 9"
    assert advise(Game(Rules("line", 3), ["0.4", "1/6"])).strategy is None
    advice = advise(Game(Rules("square", 4, 4)))
    assert (len(advice.best.points), advice.best_is_proved, advice.strategy) == (4, False, None)
    assert advise(STRAYED).best is None
