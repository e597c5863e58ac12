# ruff: noqa: RUF001
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voronoi_client import BadSetting
from voronoi_client.online.links import parse_link
from voronoi_client.terminal.move_input import parse_batch
from voronoi_protocol import Beside, Game, IllegalMove, Rules


def free(arena="line", **variants):
    """Black may place one to three points, and White has 1/5, 3/5 and 9/10."""
    rules = Rules(arena, 5, "free", free_opening=True, **variants)
    return Game(rules, [["1/5", "3/5", "9/10"]])


@pytest.mark.parametrize(
    "line", ["1/4", "0.25", "0,25", ".25", "25%", " 25 % ", "1 / 4", "2.5e-1", "¼", "[1/4]", "1/4,"]
)
def test_a_position_is_read_as_people_write_it(line):
    assert parse_batch(line, free()) == [F(1, 4)]


@pytest.mark.parametrize(
    "line",
    [
        "¼ ¾",
        "０，２５\u3000０，７５",
        "２５％、７５％",
        "1/4 3/4",
        "1/4,3/4",
        "1/4, 3/4",
        "0.25,0.75",
        "0,25 0,75",
        "0,25; 0,75",
        "25%,75%",
    ],
)
def test_a_batch_is_several_positions_in_a_line(line):
    assert parse_batch(line, free()) == [F(1, 4), F(3, 4)]


@pytest.mark.parametrize("line", ["0,1", "0,5%", "0,25,0,75"])
def test_an_ambiguous_comma_is_said_to_be_so(line):
    with pytest.raises(IllegalMove, match="ambiguous"):
        parse_batch(line, free())


def test_a_comma_is_a_decimal_mark_when_only_one_point_is_due():
    assert parse_batch("0,1", Game(Rules("line", 2))) == [F(1, 10)]


@pytest.mark.parametrize(
    ("arena", "line", "point"),
    [
        ("line", "W1+", F(2001, 10000)),
        ("line", "w2-", F(5999, 10000)),
        ("line", "3/5−", F(5999, 10000)),
        ("line", "W1+0,01", F(21, 100)),
        ("line", "1/5-1e-9", F(1, 5) - F(1, 10**9)),
        ("line", "W3..W1", F(11, 20)),
        ("line", "W3 .. 1", F(19, 20)),
        ("circle", "W3..W1", F(1, 20)),
        ("circle", "W1..W1", F(7, 10)),
        ("circle", "W3+0.2", F(1, 10)),
        ("circle", "0-", F(9999, 10000)),
    ],
)
def test_a_position_can_be_given_by_its_neighbours(arena, line, point):
    assert parse_batch(line, free(arena)) == [point]


def test_just_beside_is_one_step_on_a_grid_and_a_touch_where_that_is_allowed():
    assert parse_batch("W1+", free(grid=20)) == [F(1, 4)]
    assert parse_batch("W1+ 3/5-", free(touching=True)) == [Beside(F(1, 5), 1), Beside(F(3, 5), -1)]


@pytest.mark.parametrize("opening", ["1/2", f"{3**36 // 2}/{3**36}"])
def test_just_beside_is_always_legal_and_closer_than_anything_before(opening):
    game = Game(Rules("circle", 20), [opening])
    while game.turn:
        nearest = min((p - game.white[0] for p in game.white[1:] + game.black), default=1)
        [point] = game.play(parse_batch("W1+", game))
        assert 0 < (point - game.white[0]) * 1000 <= nearest


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("25", "Did you mean 25%"),
        ("1½", "3/2 is outside the arena"),
        ("0.2²", "is not a position"),
        ("1,5", "3/2 is outside the arena"),
        ("0-", "outside the arena"),
        ("B1+", "There is no B1: Black has placed 0"),
        ("W1", "taken by White"),
        ("1/0", "divides by zero"),
        ("1/4+x", r"'1/4\+x' is not a position"),
        ("1e999999999", "digits"),
        ("0.1 0.3 0.4 0.5", "cannot get ahead"),
        (",", "batch is empty"),
    ],
)
def test_a_mistake_is_refused_with_its_reason(line, reason):
    with pytest.raises(IllegalMove, match=reason):
        parse_batch(line, free())


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text("0125/.,+-%eWb ;²½\x1b", max_size=12), st.sampled_from(["line", "circle", "square"]))
@pytest.mark.slow
def test_any_line_gives_a_legal_batch_or_a_printable_refusal(line, arena):
    game = square() if arena == "square" else free(arena, touching=True)
    try:
        assert game.is_legal(parse_batch(line, game))
    except IllegalMove as refusal:
        assert str(refusal).isprintable()


def square(batches="free", **variants):
    """White has 1/2,1/2 and 1/10,1/10, and Black may place one point or two."""
    return Game(Rules("square", 4, batches, **variants), [["1/2,1/2", "0.1,0.1"]])


def written(line, game):
    return " ".join(map(str, parse_batch(line, game)))


@pytest.mark.parametrize(
    "line",
    [
        *("1/4,3/4", "0.25, 0.75", "(0.25 , 0.75)", "1 / 4 75 %", "0,25 0,75", "0,25; 0,75"),
        *("0,25, 0,75", "¼，¾", "（０．２５，７５％）", "W1-0.25,+0.25", "W2+0,15 0,65"),
    ],
)
def test_a_point_is_read_as_people_write_it(line):
    assert written(line, square()) == "1/4,3/4"


@pytest.mark.parametrize(
    "line",
    [
        *("1/4,3/4 1,0", "(1/4, 3/4) (1, 0)", "0.25,0.75; 1,0", "0.25 0.75 1 0", "1/4,3/4,1,0"),
        *("[[0.25, 0.75], [1, 0]]", "0,25 0,75; 1 0", "1/4,3/4, 1,0"),
    ],
)
def test_a_batch_of_points_is_pairs_of_numbers(line):
    assert written(line, square()) == "1/4,3/4 1,0"


def test_corners_and_decimal_commas_are_told_apart_by_the_size_of_the_batch():
    assert written("0,1 1,0", square(2)) == "0,1 1,0"
    assert written("0,1 1,0", Game(Rules("square", 2))) == "1/10,1"
    assert written("0,1", square()) == "0,1"
    with pytest.raises(IllegalMove, match=r"ambiguous: write \(0, 1\) \(1, 0\) or 0.1 1.0"):
        parse_batch("0,1 1,0", square())


@pytest.mark.parametrize("variants", [{}, {"grid": 1000, "spacing": "0.066"}, {"spacing": 0}])
@pytest.mark.parametrize("way", ["n", "NE", "e", "se", "s", "sw", "w", "nw"])
def test_a_compass_direction_goes_as_close_as_is_allowed(way, variants):
    game = square(**variants)
    [point] = parse_batch(f"W1{way}", game)
    signs = [(a in way.lower()) - (b in way.lower()) for a, b in ("ew", "ns")]
    assert [(c > F(1, 2)) - (c < F(1, 2)) for c in point] == signs
    closer = [c - F(sign, game.rules.grid) for c, sign in zip(point, signs, strict=True)]
    assert not game.is_legal([closer])


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("0.25", "'0.25' is not a point: write its x and y"),
        ("0,25", "'0,25' is not a point"),
        ("0,01", "'0,01' is not a point"),
        ("0.1 0.3,0.4 0.9", "'0.1' is not a point"),
        ("0.3,0.3,0.3", "is not a point"),
        ("25,75", "Did you mean 25%,75%"),
        ("500 500", "Did you mean 500/1000,500/1000"),
        ("5000 5000", "run from 0 to 1.$"),
        ("1.2,0.5", "^1.2,0.5 is outside"),
        ("1½,0", "outside the arena"),
        ("0.51,0.5", "^0.51,0.5 is too close to White's 0.5,0.5"),
        ("W1+", "is not a point"),
        ("B1n", "There is no B1"),
        ("W1..W2 W2..W1", "in the batch twice"),
    ],
)
def test_a_mistake_on_the_square_is_refused_with_its_reason(line, reason):
    with pytest.raises(IllegalMove, match=reason):
        parse_batch(line, square())


def test_whole_numbers_on_a_grid_are_offered_as_its_steps():
    with pytest.raises(IllegalMove, match="Did you mean 250/1000,70/1000"):
        parse_batch("250,70", square(grid=1000))


def test_a_link_names_its_server_and_a_code_does_not():
    assert parse_link(" abc ", "a:1", "invite") == ("a:1", "abc")
    assert parse_link("http://a:1/invite/abc", "b:2,a:1", "invite") == ("b:2,a:1", "abc")
    assert parse_link("https://b/go/invite/abc?x", "a:1", "invite") == ("https://b/go", "abc")
    with pytest.raises(BadSetting, match="not a link"):
        parse_link("http://a:1/games/abc", "a:1", "invite")


def test_a_link_to_another_server_does_not_get_your_token(monkeypatch):
    monkeypatch.setenv("VORONOI_TOKEN", "secret")
    parse_link("http://a:1/invite/abc", "a:1", "invite", name="ada")
    with pytest.raises(BadSetting, match="--server http://b:2"):
        parse_link("http://b:2/invite/abc", "a:1", "invite", name="ada")
