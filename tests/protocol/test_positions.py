import copy
import json
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest

from tests.support.processes import ROOT
from voronoi_protocol import (
    Beside,
    UnreadablePosition,
    format_position,
    parse_point,
    parse_position,
    side_of,
)

QUARTER = Fraction(1, 4)


@pytest.mark.parametrize(
    "value",
    [
        *(QUARTER, Decimal("0.25"), Decimal("25E-2"), 0.25),
        *("1/4", "2/8", "0.25", ".25", "2.5e-1", "25E-2", "25%", "+0.250", " 1 / 4\t", "25 %"),
    ],
)
def test_every_input_form_reads_as_the_same_fraction(value):
    position = parse_position(value)
    assert (type(position), position) == (Fraction, QUARTER)


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        (0.1, "1/10"),
        (0.1 + 0.2, "0.30000000000000004"),
        (1.26e-17, "13e-18"),
        (1e-30, "0"),
        (1, "1"),
    ],
)
def test_a_float_means_its_shortest_text_rounded_to_18_places(value, exact):
    assert parse_position(value) == Fraction(exact)


@pytest.mark.parametrize(
    ("kind", "parse"), [("positions", parse_position), ("points", parse_point)]
)
def test_numerals_of_any_script_are_read_and_never_misread(kind, parse):
    def read(text):
        try:
            return format_position(parse(text))
        except UnreadablePosition:
            return None

    vectors = json.loads((ROOT / "tests/vectors/typed.json").read_text())[kind]
    assert {text: read(text) for text in vectors} == vectors


def test_only_a_float_snaps_to_a_grid_and_only_from_within_a_billionth():
    assert parse_position(1 / 3, grid=3) == parse_position(0.3333333334, grid=3) == Fraction(1, 3)
    assert parse_position(0.33333333, grid=3) == Fraction("0.33333333")
    assert parse_position("0.3333333334", grid=3) == Fraction("0.3333333334")


@pytest.mark.parametrize(
    "value",
    [
        *(float("nan"), float("inf"), Decimal("NaN"), Decimal("-Infinity"), Decimal("1e999999999")),
        *(True, False, None, b"1/4", [0.5], 1j),
        *("", " ", ".", "half", "nan", "inf", "1/0", "1/2/3", "0.5/2", "0,5", "1_0", "1/4++"),
        *("1e999999999", "1e-999999999", "1e" + "9" * 30),
        pytest.param("1/" + "9" * 100_000, id="a hundred thousand digits"),
        pytest.param("\x1b[2J\n" * 1000, id="control characters"),
    ],
)
def test_what_is_not_a_position_is_refused_in_one_short_line(value):
    with pytest.raises(UnreadablePosition) as refusal:
        parse_position(value)
    assert refusal.value.code == "unreadable"
    assert str(refusal.value).isprintable()
    assert len(str(refusal.value)) < 120


@pytest.mark.parametrize("text", ["0", "1", "7/16", "1/4+", "1/4-", "0+"])
def test_the_text_form_reads_back_as_itself(text):
    assert format_position(parse_position(text)) == text


def test_numbers_longer_than_python_prints_still_go_to_text_and_back():
    position = Fraction(10**5000 + 1, 3 * 10**5000)
    assert parse_position(format_position(position), max_digits=6000) == position


def test_a_touching_point_sorts_beside_its_point_and_differs_from_it():
    before, after, hair = Beside(QUARTER, -1), Beside(QUARTER, 1), Fraction(1, 10**40)
    ordered = [QUARTER - hair, before, QUARTER, after, QUARTER + hair]
    assert sorted([after, QUARTER + hair, QUARTER, QUARTER - hair, before]) == ordered
    assert len({before, QUARTER, after, parse_position("25%+")}) == 3
    assert after != QUARTER
    assert after - before == 0
    assert [side_of(point) for point in (before, QUARTER, after)] == [-1, 0, 1]


def test_a_touching_point_keeps_its_side_when_copied_or_printed():
    point = Beside(QUARTER, -1)
    assert copy.copy(point) == copy.deepcopy(point) == pickle.loads(pickle.dumps(point)) == point
    assert f"{point}" == str(point) == "1/4-"
