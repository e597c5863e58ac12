import copy
import itertools
import pickle
from fractions import Fraction
from typing import get_args

import pytest

from voronoi_protocol import (
    BLACK,
    GROWTH_LIMIT,
    WHITE,
    Beside,
    Game,
    IllegalMove,
    Record,
    Rules,
    format_position,
    parse_records,
)
from voronoi_protocol.errors import MoveCode

LINE = Rules("line", 4, "free")
CIRCLE = Rules("circle", 4, "free")
TOUCHING = Rules("line", 4, "free", touching=True)
OPENED = ["1/2", "1/4"]
REFUSALS = [
    ("game_over", Rules("line", 1), ["0", "1"], ["1/2"], "game is over"),
    ("out_of_turn", LINE, ["1/2"], ["1/3"], "Black's turn"),
    ("empty_batch", LINE, OPENED, [], "1 to 3 points"),
    ("wrong_size", LINE, OPENED, [0.1, 0.2, 0.3, 0.4], "more than are left"),
    ("wrong_size", Rules("line", 4), OPENED, [0.1, 0.2], "must place 1 point"),
    ("opening_restricted", LINE, [], [0.1, 0.2], "must place 1 point"),
    ("opening_restricted", CIRCLE, [], [0.1, 0.2, 0.3, 0.4], "1 to 3 points"),
    ("unreadable", LINE, OPENED, ["1/3", "half"], "like 1/4"),
    ("unreadable", LINE, OPENED, None, "like 1/4"),
    ("outside_arena", LINE, OPENED, ["1/3", "-1/8"], "from 0 to 1"),
    ("outside_arena", CIRCLE, OPENED, ["1/3", "9/8"], "from 0 to 1"),
    ("outside_arena", TOUCHING, ["1/2", "0"], ["0-"], "off the end"),
    ("outside_arena", TOUCHING, ["1/2", "1"], ["1+"], "off the end"),
    ("off_grid", Rules("line", 4, grid=8), OPENED, ["1/3"], "1/4 and 3/8"),
    ("too_fine", LINE, OPENED, ["1/3", Fraction(1, 24 * (GROWTH_LIMIT + 1))], "10^18"),
    ("too_close", Rules("square", 2), ["1,1", "0,0"], ["0.01,0"], "at least 1/15"),
    ("occupied", LINE, OPENED, ["1/3", "0.25"], "taken by Black"),
    ("occupied", CIRCLE, ["0", "1/4"], ["1"], "taken by White"),
    ("occupied", TOUCHING, [*OPENED, "1/4+", "1"], ["1/4+"], "taken by White"),
    ("repeated", LINE, OPENED, ["1/3", "2/6"], "twice"),
    ("repeated", CIRCLE, OPENED, ["0", "1"], "twice"),
    ("bad_touch", LINE, OPENED, ["1/4+"], "no touching"),
    ("bad_touch", TOUCHING, OPENED, ["1/2+"], "plain point of Black's"),
    ("bad_touch", TOUCHING, OPENED, ["1/3-"], "plain point of Black's"),
]


def state(game):
    return game.moves, game.white, game.black, game.turn, game.batch_sizes, game.denominator


@pytest.mark.parametrize(("code", "rules", "moves", "batch", "words"), REFUSALS)
def test_a_bad_batch_gets_its_own_code_and_changes_nothing(code, rules, moves, batch, words):
    game = Game(rules, moves)
    before = pickle.dumps(game)
    with pytest.raises(IllegalMove) as refusal:
        game.play(batch, WHITE)
    assert refusal.value.code == code
    assert words in str(refusal.value)
    assert pickle.dumps(game) == before


def test_every_code_has_a_case():
    assert {case[0] for case in REFUSALS} == set(get_args(MoveCode))


def test_black_cannot_get_ahead_of_white():
    with pytest.raises(IllegalMove, match="1 to 2 points now, not 3: she cannot get ahead"):
        Game(CIRCLE, [["0", "1/2"], [0.1, 0.2, 0.3]])


def test_a_refusal_crosses_a_process_boundary_with_its_code():
    error = pickle.loads(pickle.dumps(IllegalMove("occupied", "Taken.")))
    assert (error.code, str(error)) == ("occupied", "Taken.")


def test_a_game_runs_from_whites_turn_to_an_exact_score():
    game, turns = Game(Rules("line", 2)), []
    for point in ("1/2", 0.25, "87.5%", Fraction(3, 4)):
        turns.append((game.turn, game.winner, game.left(BLACK)))
        game.play([point])
    assert turns == [(WHITE, None, 2), (BLACK, None, 2), (WHITE, None, 1), (BLACK, None, 1)]
    assert (game.turn, game.winner, game.batch_sizes) == (None, BLACK, range(0))
    assert game.white == [Fraction(1, 2), Fraction(7, 8)]
    assert game.score() == (Fraction(7, 16), Fraction(9, 16))


@pytest.mark.parametrize("batch", ["1/2", 0.5, ("1/2",), {0.5}, iter(["1/2"])], ids=type)
def test_a_batch_is_any_iterable_or_a_lone_position(batch):
    assert Game(LINE).play(batch) == [Fraction(1, 2)]


def test_an_endless_batch_is_refused():
    with pytest.raises(IllegalMove) as refusal:
        Game(LINE).play(itertools.repeat("1/2"))
    assert refusal.value.code == "wrong_size"


def test_the_circles_ends_are_one_position_and_the_lines_are_two():
    assert Game(CIRCLE).check(["1"]) == [0]
    assert Game(LINE, ["1", "0"]).moves == [[1], [0]]


def test_checking_a_batch_does_not_play_it():
    game = Game(LINE, OPENED)
    assert (game.is_legal(["1/3"]), game.is_legal(["1/2"])) == (True, False)
    assert game.check(["10%"]) == [Fraction(1, 10)]
    assert state(game) == state(Game(LINE, OPENED))


def test_undo_restores_each_earlier_position_and_frees_its_points():
    moves = [["1/2"], ["1/7"], ["1/7+", "1/11"], ["1/2-", "1"]]
    game = Game(TOUCHING, moves)
    for ply in reversed(range(len(moves))):
        assert [format_position(point) for point in game.undo()] == moves[ply]
        assert state(game) == state(Game(TOUCHING, moves[:ply]))
        assert game.is_legal(moves[ply])
    with pytest.raises(IndexError):
        game.undo()


@pytest.mark.parametrize("duplicate", [Game.copy, copy.copy, copy.deepcopy])
def test_a_copy_has_the_clock_and_shares_nothing(duplicate):
    game = Game(LINE, OPENED)
    game.time_left, game.increment = 3.5, 1.0
    twin = duplicate(game)
    twin.play(["1/3"])
    assert (twin.time_left, twin.increment, twin.ply) == (3.5, 1.0, 3)
    assert state(game) == state(Game(LINE, OPENED))
    assert game.is_legal(["1/3"])


def test_the_lists_that_a_game_hands_out_are_the_callers_own():
    game = Game(LINE, ["1/2"])
    for handed in (game.play(["1/4"]), game.white, game.black, game.moves[0]):
        handed.clear()
    assert state(game) == state(Game(LINE, OPENED))


def test_a_point_may_grow_the_denominator_by_exactly_ten_to_the_18():
    game = Game(LINE)
    assert not game.is_legal([Fraction(1, 8 * (GROWTH_LIMIT + 1))])
    game.play([Fraction(1, 8 * 10**18)])
    assert game.denominator == 8 * 10**18


def test_the_points_of_a_batch_grow_the_denominator_one_after_another():
    fine, finer = Fraction(1, 10**18), Fraction(1, 10**36)
    assert Game(CIRCLE).is_legal([fine, finer])
    assert not Game(CIRCLE).is_legal([finer, fine])


def test_a_game_whose_numbers_pass_4300_digits_is_played_and_recorded_as_text():
    game = Game(Rules("line", 125))
    while game.turn:
        game.play([format_position(Fraction(1, game.denominator * GROWTH_LIMIT))])
    assert game.denominator > 10**4400
    with pytest.raises(IllegalMove, match="thousands of digits") as refusal:
        Game(Rules("line", 125), [Fraction(1, 10**7000)])
    assert refusal.value.code == "too_fine"
    [record] = parse_records(Record.of(game).to_json())
    assert (record.moves, record.score, record.winner) == (game.moves, game.score(), WHITE)


def test_a_float_lands_on_the_grid():
    assert Game(Rules("circle", 1, grid=3), [1 / 3, 1 - 1e-12]).moves == [[Fraction(1, 3)], [0]]


def test_a_point_may_be_touched_on_both_sides_and_is_left_with_nothing():
    game = Game(Rules("line", 2, [2, 2], True, touching=True), [["1/4", "1"], ["1/4-", "1/4+"]])
    assert game.score() == (Fraction(3, 8), Fraction(5, 8))


def test_a_touch_wraps_around_the_circle():
    game = Game(Rules("circle", 2, touching=True), ["0", "1-", "1/2", "1/2-"])
    assert game.black[0] == Beside(Fraction(0), -1)
    assert game.score() == (Fraction(1, 2), Fraction(1, 2))


def test_spelling_a_batch_checks_it_and_never_excuses_a_later_one():
    game = Game(Rules("circle", 3))
    assert game.spell([1]) == ["0"] and game.ply == 0
    game.play(["0"])
    with pytest.raises(IllegalMove, match="taken"):
        game.play(["0"])
    texts = game.spell("50%")
    game.undo()
    game.play(texts)
    assert game.white == [Fraction(1, 2)] and game.black == []
