"""Numbers as NumPy hands them out."""

from fractions import Fraction

import numpy as np
import pytest

from voronoi_client.bots import make_bot
from voronoi_protocol import Beside, Game, IllegalMove, InvalidRules, Record, Rules, parse_position


@pytest.mark.parametrize("integer", [np.int8, np.int32, np.int64, np.uint64])
@pytest.mark.parametrize("parts", [(0,), (1,), (0, 1)], ids=["top", "bottom", "both"])
def test_a_fraction_of_numpy_integers_cannot_overflow_into_the_wrong_winner(integer, parts):
    fifth = Fraction(*(integer(k) if at in parts else k for at, k in enumerate((1, 5))))
    game = Game(Rules("line", 1), [[fifth], [0.2550690257394217]])
    white = (Fraction(1, 5) + Fraction("0.2550690257394217")) / 2
    assert (game.winner, game.score()) == ("black", (white, 1 - white))


def test_a_touching_point_is_made_of_python_integers_too():
    point = parse_position(Beside(Fraction(np.int64(1), np.int64(5)), np.int64(-1)))
    assert [type(part) for part in (*point.as_integer_ratio(), point.side)] == [int] * 3


@pytest.mark.parametrize(
    ("batch", "meant"),
    [
        (np.array(0.25), "1/4"),
        ([np.array(0.1)], "1/10"),
        (np.array([[0.1]]), "1/10"),
        (np.array(Fraction(1, 3), dtype=object), "1/3"),
        (np.array("1/3"), "1/3"),
        (np.float32(0.1), "1/10"),
        (np.array([0.123456], dtype=np.float32), "0.123456"),
        (np.float16(0.3), "3/10"),
        (np.longdouble("0.1"), "1/10"),
        (np.int8(1), "1"),
    ],
    ids=repr,
)
def test_an_array_or_a_narrow_float_is_the_number_meant(batch, meant):
    assert Game(Rules("line", 2)).play(batch) == [Fraction(meant)]


@pytest.mark.parametrize("grid", [7, 12, 1000, 3**10])
def test_a_float32_finds_its_point_of_the_grid(grid):
    for step in range(0, grid, 1 + grid // 200):
        for value in (np.float32(step / grid), np.float32(step) * np.float32(1 / grid)):
            assert parse_position(value, grid=grid) == Fraction(step, grid)
    with pytest.raises(IllegalMove, match="not a multiple"):
        Game(Rules("line", 2, grid=grid)).play(np.float32(0.5 / grid))


@pytest.mark.parametrize(
    "value",
    [np.array(True), np.True_, np.float32("nan"), np.array(np.inf), np.array(1j), np.ones(2)],
    ids=repr,
)
def test_what_is_no_position_stays_unreadable(value):
    with pytest.raises(IllegalMove, match="is not a position"):
        Game(Rules("line", 2)).play([value])


@pytest.mark.parametrize(
    "batches", [np.int64(2), np.array([1, 1, 3, 3]), [np.int8(2)] * 4], ids=repr
)
def test_rules_take_numpy_integers_and_keep_pythons(batches):
    rules = Rules(np.str_("line"), np.int64(4), batches, np.True_, np.array(12), np.False_)
    plain = Rules("line", 4, np.array(batches).tolist(), True, 12, False)
    assert repr(rules) == repr(plain)
    assert Record.of(Game(rules)).to_json() == Record.of(Game(plain)).to_json()


@pytest.mark.parametrize("n", [np.True_, np.float64(3), np.array([3, 4])], ids=repr)
def test_rules_still_refuse_what_is_no_count(n):
    with pytest.raises(InvalidRules, match="n is a whole number"):
        Rules("line", n)


def test_a_built_in_bot_takes_a_numpy_seed():
    game = Game(Rules("line", 9))
    assert make_bot("random", np.int64(7))(game) == make_bot("random", 7)(game)
