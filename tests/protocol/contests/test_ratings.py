import math
from itertools import combinations
from random import Random

import pytest
from pytest import approx

from tests.protocol.contests.outcomes import pair
from voronoi_protocol.contests import (
    InvalidContest,
    Pairing,
    Rating,
    Sprt,
    elo_difference,
    fit_ratings,
    pair_counts,
    update_rating,
)
from voronoi_protocol.contests.elo import expected_score


def test_glickmans_example():
    outcomes = [(Rating(1400, 30), 1), (Rating(1550, 100), 0), (Rating(1700, 300), 0)]
    after = update_rating(Rating(1500, 200, 0.06), outcomes, tau=0.5)
    assert (after.rating, after.deviation) == approx((1464.05, 151.52), abs=0.02)
    assert after.volatility == approx(0.059996, abs=1e-6)


def test_absence_only_widens_the_deviation_and_no_further_than_a_newcomers():
    assert update_rating(Rating(1700, 200), []) == Rating(1700, approx(200.27, abs=0.01), 0.06)
    assert update_rating(Rating(1700, 200), [], periods=1e6).deviation == 350


def test_an_absurd_upset_gives_a_finite_rating():
    after = update_rating(Rating(-1e6, 50), [(Rating(1e6, 50), 1)])
    assert -1e6 < after.rating < 0


def test_elo_agrees_with_fastchess():
    elo = elo_difference([34, 54, 63, 64, 75])
    assert (elo.value, elo.margin) == approx((55.58, 27.65), abs=0.01)


def test_pairs_that_all_end_alike_still_leave_doubt():
    few, many = elo_difference([0, 0, 5, 0, 0]), elo_difference([0, 0, 500, 0, 0])
    assert few.low < many.low < 0 == many.value < many.high < few.high
    sweep = elo_difference([0, 0, 0, 0, 20])
    assert 0 < sweep.low < sweep.value == sweep.high == math.inf


def test_sprt_agrees_with_fastchess():
    test, counts = Sprt(0.5, 2.5), [223, 9863, 21279, 10037, 246]
    assert test.llr(counts) == approx(-3.07, rel=0.01)
    assert test.bounds == approx((-2.94, 2.94), abs=0.005)
    assert test.verdict(counts) == "H0"


def test_sprt_waits_for_evidence():
    test = Sprt(0, 20)
    assert test.verdict([0] * 5) is test.verdict([0, 0, 0, 0, 3]) is None
    assert test.verdict([0, 0, 0, 0, 99]) == "H1"
    assert test.verdict([0, 0, 99, 0, 0]) == "H0"


@pytest.mark.parametrize("values", [(5, 0), (0, math.nan), (0, 1e9), (0, 5, 0), (0, 5, 0.1, 0.9)])
def test_a_senseless_sprt_is_refused(values):
    with pytest.raises(InvalidContest, match="SPRT"):
        Sprt(*values)


def test_byes_and_walkovers_are_no_evidence():
    unplayed = [Pairing(2, 1, 1, "a", None), Pairing(3, 1, 1, "a", "c", ("c",))]
    results = [pair(1, "a", "b", "1/2", "2/3"), *(pairing.walkover() for pairing in unplayed)]
    assert pair_counts(results, "a") == pair_counts(results, "b")[::-1] == [0, 0, 0, 1, 0]
    assert fit_ratings(results).keys() == {"a", "b"}


def test_ratings_allow_for_the_opponents_met():
    chain = fit_ratings([pair(1, "a", "b", "2/3", "2/3"), pair(2, "b", "c", "2/3", "2/3")])
    assert math.inf > chain["a"].value > 0
    assert (chain["b"].value, chain["c"].value) == approx((0, -chain["a"].value), abs=0.01)


def test_fitted_intervals_cover_the_true_ratings():
    rng, truth = Random(1), {f"p{n}": 40.0 * n - 180 for n in range(10)}
    covered = []
    for _ in range(20):
        results = []
        for number, (a, b) in enumerate([*combinations(truth, 2)] * 4):
            chance = expected_score(truth[a] - truth[b])
            results.append(pair(number, a, b, *rng.choices([1, 0], [chance, 1 - chance], k=2)))
        covered += [elo.low < truth[name] < elo.high for name, elo in fit_ratings(results).items()]
    assert 0.92 <= sum(covered) / len(covered) < 1
