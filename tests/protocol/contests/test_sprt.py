from random import Random

import pytest
from pytest import approx

from voronoi_protocol.contests import InvalidContest, Sprt


# The pentanomial cases of app/tests/sprt_test.cpp in fastchess, by Disservin and others.
@pytest.mark.parametrize(
    ("counts", "elos", "llr"),
    [
        ([365, 16618, 36229, 16974, 390], (0, 2), 2.25),
        ([127, 4883, 10712, 5150, 104], (-1.75, 0.25), 3.01),
    ],
)
def test_normalized_elo_agrees_with_fastchess(counts, elos, llr):
    assert Sprt(*elos, model="normalized").llr(counts) == approx(llr, abs=0.006)


@pytest.mark.parametrize("elo", [5, 100, 1000])
@pytest.mark.parametrize("counts", [[0, 0, 0, 0, 50], [0, 0, 9, 0, 1], [3, 1, 4, 1, 9]])
def test_the_other_side_sees_the_opposite_ratio(counts, elo):
    ours = Sprt(0, elo, model="normalized").llr(counts)
    assert Sprt(-elo, 0, model="normalized").llr(counts[::-1]) == approx(-ours, abs=1e-4)
    assert Sprt(-elo, elo, model="normalized").llr(counts) > 0


@pytest.mark.parametrize(
    ("chances", "wrong"),
    # The second has a mean of 0.6 and a deviation of 0.3, which is 81.9 normalized Elo.
    [([0.2, 0, 0.6, 0, 0.2], "H1"), ([0.1, 0, 0.6, 0, 0.3], "H0")],
)
def test_the_normalized_test_errs_about_as_often_as_it_says(chances, wrong):
    test, rng, errors = Sprt(0, 81.9, 0.1, 0.1, "normalized"), Random(1), 0
    for _ in range(100):
        counts = [0] * 5
        while not (verdict := test.verdict(counts)):
            counts[rng.choices(range(5), chances)[0]] += 1
        errors += verdict == wrong
    assert 3 <= errors <= 16


def test_an_unknown_model_is_refused():
    with pytest.raises(InvalidContest, match="logistic or normalized, not 'bayesian'"):
        Sprt(0, 5, model="bayesian")
