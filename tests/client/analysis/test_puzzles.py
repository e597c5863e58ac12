from fractions import Fraction

import pytest

from tests.client.analysis.exhaustive import after, batches
from voronoi_client.analysis import CannotAnalyse, solve
from voronoi_client.analysis.puzzles import GRADES, attempt, puzzle, winning_points
from voronoi_protocol import BLACK, Game


@pytest.mark.parametrize(
    ("grade", "seed"),
    [*((grade, s) for grade in ("easy", "medium") for s in range(6)), ("hard", 6)],
)
def test_every_winning_point_counts_and_every_other_is_refuted(grade, seed):
    start = puzzle(grade, seed)
    assert (start.turn, start.left(BLACK)) == (BLACK, GRADES[grade])
    answers, grid = winning_points(start), start.rules.grid
    assert 1 <= len(answers) <= 3
    for point in filter(start.is_legal, (Fraction(step, grid) for step in range(grid))):
        tried = attempt(start, [point])
        end = Game(start.rules, [*start.moves, *tried.moves, *tried.refutation])
        if point in answers:
            assert tried.status != "refuted" and solve(end).winner == BLACK
        else:
            assert (tried.status, tried.answers, end.turn) == ("refuted", answers, None)
            assert end.winner != BLACK and end.score() == tried.score


def winners_and_greediest(start):
    """The points that win by the solver, and those that gain most at once by the score."""
    games = {point: after(start, [point]) for [point] in batches(start)}
    most = max(game.score()[1] for game in games.values())
    winners = {point for point, game in games.items() if solve(game).winner == BLACK}
    return winners, {point for point, game in games.items() if game.score()[1] == most}


# Greed rarely wins with three points left, but it does in a game that seeds 3 and 15 must reject.
@pytest.mark.parametrize(
    ("grade", "left", "seeds"),
    [("easy", 1, range(30)), ("medium", 2, range(30)), ("hard", 3, (3, 6, 15))],
)
def test_a_grade_has_few_answers_and_only_an_easy_one_is_solved_by_greed(grade, left, seeds):
    for seed in seeds:
        start = puzzle(grade, seed)
        assert (start.turn, start.left(BLACK)) == (BLACK, left)
        winners, greediest = winners_and_greediest(start)
        assert 1 <= len(winners) <= 3, seed
        assert winners & greediest == (greediest if grade == "easy" else set()), seed


def test_a_puzzle_is_played_to_its_end():
    start, points = puzzle("hard", 6), []
    while (tried := attempt(start, points)).status == "open":
        points.append(tried.answers[0])
    assert (tried.status, len(points)) == ("solved", 3) and tried.score[1] > tried.score[0]


def test_a_seed_is_one_puzzle_and_a_grade_must_exist():
    assert puzzle("easy", 1).moves == puzzle("easy", "1").moves != puzzle("easy", 2).moves
    with pytest.raises(CannotAnalyse, match="easy, medium, hard"):
        puzzle("fiendish", 1)
