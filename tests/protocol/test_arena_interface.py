"""Callers and subclasses of `Arena` work, whichever release they were written against."""

from fractions import Fraction

import pytest

from voronoi_protocol import Beside, Game, IllegalMove, InvalidRules, Point, Record, Rules
from voronoi_protocol.arenas import ARENAS, Arena
from voronoi_protocol.contests import GameResult, random_opening

LINE = ARENAS["line"]


class Folded(Arena):
    """A line that reads -x as x, with only the methods that the first release asked for."""

    def admit(self, position):
        return LINE.admit(abs(position) if position < 0 else position)

    def shares(self, white, black):
        return LINE.shares(white, black)

    def room(self, grid):
        return grid + 1


class LineByDelegation(Arena):
    """A line with only the members that the second release asked for."""

    settle, room, read, place = LINE.settle, LINE.room, LINE.read, LINE.place
    random_position, shares, shapes = LINE.random_position, LINE.shares, LINE.shapes

    def __init__(self):
        self.opening, self.picture_height = "single", 170


def refusal_code(function, *arguments):
    with pytest.raises(IllegalMove) as refusal:
        function(*arguments)
    return refusal.value.code


def test_only_the_line_opens_singly():
    assert Arena.opens_singly is False
    assert {name: (arena.opens_singly, arena.opening) for name, arena in ARENAS.items()} == {
        "circle": (False, "short"),
        "line": (True, "single"),
        "square": (False, "free"),
    }


@pytest.mark.parametrize(
    ("arena", "position", "canonical"),
    [
        ("circle", Fraction(1, 3), Fraction(1, 3)),
        ("circle", Fraction(1), Fraction(0)),
        ("circle", Beside(Fraction(1), -1), Beside(Fraction(0), -1)),
        ("line", Fraction(1), Fraction(1)),
        ("line", Beside(Fraction(0), 1), Beside(Fraction(0), 1)),
        ("square", Point(Fraction(1, 3), Fraction(1)), Point(Fraction(1, 3), Fraction(1))),
    ],
)
def test_admit_returns_the_canonical_form(arena, position, canonical):
    assert ARENAS[arena].admit(position=position) == canonical


@pytest.mark.parametrize(
    ("arena", "position"),
    [
        ("circle", Fraction(3, 2)),
        ("line", Fraction(-1, 9)),
        ("line", Beside(Fraction(1), 1)),
        ("line", Beside(Fraction(0), -1)),
        ("square", Point(Fraction(1, 3), Fraction(2))),
    ],
)
def test_admit_refuses_a_position_outside_the_arena(arena, position):
    assert refusal_code(ARENAS[arena].admit, position) == "outside_arena"


def test_a_subclass_of_the_first_release_plays_under_every_rule(monkeypatch):
    monkeypatch.setitem(ARENAS, "folded", Folded())
    game = Game(Rules("folded", 2, grid=8, touching=True), ["-1/4", "1/4+"])
    assert game.white == [Fraction(1, 4)]
    codes = [refusal_code(game.play, point) for point in ("1/4", "1/3", "9/8", "1/2+")]
    assert codes == ["occupied", "off_grid", "outside_arena", "bad_touch"]
    game.play(1)
    game.play("1/2")
    record = Record.from_dict(Record.of(game).to_dict())
    assert GameResult.of(record).score == (Fraction(1, 2), Fraction(1, 2))
    assert "The game is over." in game._repr_svg_()
    assert len(random_opening(Rules("folded", 3), 2, seed=1)) == 2
    with pytest.raises(InvalidRules, match="has room for 3 of the 4 points"):
        Rules("folded", 2, grid=2)


@pytest.mark.parametrize(("opens_singly", "largest"), [(False, 3), (True, 1)])
def test_opens_singly_restricts_the_opening_of_a_subclass(monkeypatch, opens_singly, largest):
    monkeypatch.setattr(Folded, "opens_singly", opens_singly)
    monkeypatch.setitem(ARENAS, "folded", Folded())
    assert Game(Rules("folded", 4, "free")).batch_sizes == range(1, largest + 1)


def test_a_subclass_of_the_second_release_needs_no_admit(monkeypatch):
    monkeypatch.setitem(ARENAS, "copy", LineByDelegation())
    assert Rules("copy", 4, "free").largest_opening == 1
    assert Game(Rules("copy", 1), ["1/4", "1/2"]).winner == "black"
