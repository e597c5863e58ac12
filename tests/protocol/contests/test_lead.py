from random import Random
from statistics import median

import pytest
from pytest import approx

from voronoi_protocol.contests import GameResult, PairResult
from voronoi_protocol.contests.lead import Lead, _t95


def simulated(rng, openings, others, edge=0.0, suits=0.0):
    """Two bots in a round robin. Each opening `suits` one of them, in all its games."""

    def points(chance):
        return (rng.random() < chance) + (rng.random() < chance)

    found = []
    for _ in range(openings):
        lean = edge + rng.gauss(0, suits)
        gaps = [points(0.5 + lean) - points(0.5 - lean) for _ in range(others)]
        found.append([*gaps, 2 * points(0.5 + 2 * lean) - 2])
    sign = 1 if sum(map(sum, found)) > 0 else -1
    return Lead([[sign * gap for gap in each] for each in found])


@pytest.mark.parametrize("suits", [0, 0.15])
@pytest.mark.parametrize(("openings", "others"), [(2, 1), (2, 28), (5, 6), (30, 2)])
def test_equal_bots_are_seldom_told_apart(openings, others, suits):
    rng = Random(1)
    clear = sum(simulated(rng, openings, others, 0, suits).is_clear for _ in range(1000))
    assert clear <= 70  # 5%, and three standard errors


@pytest.mark.parametrize(("others", "edge", "suits"), [(2, 0.05, 0), (8, 0.05, 0.1)])
def test_the_advised_number_of_openings_shows_a_real_lead_about_four_times_in_five(
    others, edge, suits
):
    rng = Random(2)
    advice = [simulated(rng, 20, others, edge, suits).openings_needed(10**6) for _ in range(99)]
    size = median(each or 10**6 for each in advice)
    clear = sum(simulated(rng, size, others, edge, suits).is_clear for _ in range(200))
    assert 130 <= clear <= 190


def test_a_sweep_is_clear_from_six_pairs_as_in_the_sign_test():
    assert [Lead([[2]] * count).is_clear for count in (1, 5, 6)] == [False, False, True]


def test_no_number_is_given_for_no_lead_or_a_tiny_one():
    assert Lead([[1], [-1]]).openings_needed(10**6) is None
    assert Lead([[1], [-1]] * 500 + [[1]]).openings_needed(10**4) is None


def test_students_points_agree_with_the_tables():
    assert [_t95(each) for each in (3, 5, 30)] == approx([3.182, 2.571, 2.042], rel=0.002)


def test_only_like_pairs_are_compared():
    def won(key, winner, loser):
        games = GameResult(winner, loser, "white"), GameResult(loser, winner, "black")
        return PairResult(key, winner, loser, games)

    results = [won("1.1.1", "a", "c"), won("1.1.2", "c", "a"), won("2.1.1", "c", "b")]
    results += [won("3.1.1", "a", "b"), won("3.1.2", "b", "a"), won("4.1.1", "a", "d")]
    assert Lead.of("round-robin", results, "a", "b").openings == [[2, 2], [-2]]
    assert Lead.of("knockout", results, "a", "b").openings == [[2], [-2]]
    assert Lead.of("swiss", results, "a", "b").openings == [[2], [0], [0]]
