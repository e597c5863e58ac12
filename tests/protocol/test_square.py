import json
import pickle
from fractions import Fraction as F
from itertools import product
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voronoi_protocol import Game, IllegalMove, InvalidRules, Point, Record, Rules, parse_records
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.arenas.spacing import free_site, leaves_room, min_squared_distance
from voronoi_protocol.arenas.square import polygons
from voronoi_protocol.contests import random_opening
from voronoi_protocol.messages.parts import validate_online_rules

VECTORS = json.loads((Path(__file__).parents[1] / "vectors" / "square.json").read_text())
SQUARE = ARENAS["square"]


@st.composite
def boards(draw):
    """Coarse grids put many points on one line or one circle."""
    grid = draw(st.sampled_from([1, 2, 3, 4, 6, 12, 1000, 10**6]))
    step = st.integers(0, grid).map(lambda k: F(k, grid))
    return draw(st.lists(st.builds(Point, step, step), min_size=2, max_size=14, unique=True))


def shoelace(corners):
    edges = zip(corners, corners[1:] + corners[:1], strict=True)
    return sum(a.x * b.y - b.x * a.y for a, b in edges) / 2


def refusal(game, batch):
    with pytest.raises(IllegalMove) as caught:
        game.play(batch)
    return caught.value


@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: vector["name"])
def test_scores_match_the_vectors_and_records_keep_them(vector):
    game = Game(Rules.from_dict(vector["rules"]), vector["moves"])
    assert game.turn is None
    assert game.score() == (F(vector["score"]["white"]), F(vector["score"]["black"]))
    (record,) = parse_records(Record.of(game).to_json().encode())
    written = record.to_dict()
    assert (written["moves"], written["score"]) == (vector["moves"], vector["score"])
    assert written["rules"] == vector["rules"] | {"batches": "single"}


@settings(derandomize=True, deadline=None, max_examples=150)
@given(boards())
@pytest.mark.slow
def test_shares_sum_to_one_and_are_the_areas_of_the_cells(points):
    white, black = points[::2], points[1::2]
    # Each side's share is worked out from its own cells alone.
    assert SQUARE.shares(white, black)[0] + SQUARE.shares(black, white)[0] == 1
    cells = polygons(points)
    assert all(len(set(cell)) == len(cell) and shoelace(cell) > 0 for cell in cells)
    areas = [sum(map(shoelace, cells[side::2])) for side in (0, 1)]
    assert tuple(areas) == SQUARE.shares(white, black)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(boards())
def test_shares_do_not_change_under_the_squares_symmetries(points):
    shares = set()
    for flip_x, flip_y, swap in product((False, True), repeat=3):
        moved = [(1 - x if flip_x else x, 1 - y if flip_y else y) for x, y in points]
        moved = [Point(y, x) if swap else Point(x, y) for x, y in moved]
        shares.add(SQUARE.shares(moved[::2], moved[1::2]))
    assert len(shares) == 1


@pytest.mark.parametrize(
    ("white", "point", "share"),
    [
        (["1/4,1/4", "1/4,3/4", "3/4,1/4", "3/4,3/4"], (0.5, 0.296), 0.136083),
        (["1/4,1/2", "3/4,1/2"], (0.66825, 0.616), 0.254767),
    ],
)
def test_a_point_takes_what_fekete_and_meijer_say(white, point, share):
    rules = Rules("square", 5, "free", spacing=0)
    assert float(Game(rules, [white, point]).score()[1]) == pytest.approx(share, abs=1e-6)


@pytest.mark.parametrize(
    "batch",
    [
        *("1/4,1/2", " 0.25 , .5 ", "(25%, 50 %)", "[0.25;0.5]", "1 / 4  1/2", ["1/4,1/2"]),
        *((0.25, 0.5), [0.25, "1/2"], ["1/4", "1/2"], [(F(1, 4), 0.5)], iter([[0.25, 0.5]])),
        *(Point(F(1, 4), F(1, 2)), [Point(0.25, 0.5)], "0.2500004,0.4999996"),
        *(np.array([0.25, 0.5]), np.float32([[0.25, 0.5]]), [np.array([0.25, 0.5])]),
        *({"x": 0.25, "y": 0.5}, [{"exact": "1/4,1/2", "x": 0, "y": 0}]),
    ],
)
def test_a_point_may_be_written_in_many_ways(batch):
    game = Game(Rules("square", 2))
    game.spell("1/8,1/8")
    (point,) = game.play(batch)
    assert point == (F(1, 4), F(1, 2)) and str(point) == f"{point}" == "1/4,1/2"
    assert type(point) is Point and type(point.x.numerator) is int


def test_input_is_rounded_to_the_nearest_position_and_halfway_to_the_even_one():
    game = Game(Rules("square", 3, 3, grid=10, spacing=0))
    placed = game.play(["1/3,2/3", (0.05, 0.15), (-1e-12, 1 + 1e-12)])
    assert list(map(str, placed)) == ["3/10,7/10", "0,1/5", "0,1"]


@pytest.mark.parametrize(
    ("code", "batch"),
    [
        *(("unreadable", [bad, "0,0"]) for bad in ("1/2", 0.5, "1,1,1", "a,b", "", None, {0, 1})),
        *(("unreadable", [bad, "0,0"]) for bad in ("1/2+,1", (np.nan, 0), (True, 0), [[0, 1], 1])),
        *(("outside_arena", [bad, "0,0"]) for bad in ("3/2,1/2", "0,-0.001", (1.000001, 0))),
        ("occupied", ["0.5000001,0.5", "0,0"]),
        ("repeated", ["0,0", "0.0000001,0"]),
        ("too_close", ["0.56,0.579999", "0,0"]),
        ("too_close", ["0,0", "0.099999,0"]),
        ("wrong_size", [0.1, 0.2]),
    ],
)
def test_a_refused_batch_changes_nothing(code, batch):
    game = Game(Rules("square", 2, 2, spacing="0.1"), [["1/2,1/2", "1,1"]])
    assert refusal(game, batch).code == code
    assert (game.black, game.score()) == ([], (1, 0))


def test_exactly_the_spacing_apart_is_legal_and_nearer_is_not_for_either_colour():
    game = Game(Rules("square", 2, spacing="0.1"), ["1/2,1/2", "0.56,0.58"])
    assert "White's 0.5,0.5" in str(refusal(game, "0.400001,0.5"))
    assert "Black's 0.56,0.58" in str(refusal(game, "0.6,0.6"))
    game.undo()
    assert game.is_legal("0.6,0.6")


def test_the_score_follows_play_and_undo():
    game = Game(Rules("square", 1), ["1/2,1/2"])
    assert game.score() == (1, 0)
    game.play("0,0")
    assert game.score() is game.score() is game.copy().score() and game.winner == "white"
    assert pickle.loads(pickle.dumps(game)).score() == (F(7, 8), F(1, 8))
    game.undo()
    assert game.score() == (1, 0)


def test_defaults_are_filled_in_so_that_equal_rules_compare_equal():
    assert Rules("square", 16) == Rules("square", 16, "single", True, 10**6, spacing="1/15")
    assert Rules("square", 17).to_dict()["spacing"] == "1/30"
    course = Rules("square", 8, grid=1000, spacing=np.float32(0.066))
    assert str(course) == "square, n = 8, grid 1000, spacing 0.066"
    assert Game(Rules("square", 5, 5)).batch_sizes == range(5, 6)
    assert Game(Rules("square", 5, "free")).batch_sizes == range(1, 6)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"touching": True}, "no touching"),
        ({"grid": 10**6 + 1}, "at most 10\\^6"),
        ({"grid": 2}, "room for 9 of the 16 points: use at least 3"),
        ({"spacing": 0.3}, "no room for the last of 16 points: 1/7 would do"),
        *(({"spacing": bad}, "spacing is a part") for bad in (66, -0.1, "x", True, "1e-30", [1])),
        ({"arena": "line", "spacing": 0.1}, "line has no spacing"),
        ({"n": 51}, "up to 50 on the square"),
    ],
)
def test_rules_that_cannot_be_played_are_refused(rules, cause):
    with pytest.raises(InvalidRules, match=cause):
        validate_online_rules({"arena": "square", "n": 8} | rules)


def test_accepted_rules_leave_room_after_points_that_cover_all_they_can():
    for grid, parts in product(range(1, 13), range(1, 14)):
        least = min_squared_distance(F(1, parts), grid)
        free = set(product(range(grid + 1), repeat=2))
        discs = [{(x, y) for x, y in free if (x - a) ** 2 + (y - b) ** 2 < least} for a, b in free]
        count = 0
        while free:
            free, count = free - max(discs, key=lambda disc: len(disc & free)), count + 1
        assert not leaves_room(count, F(1, parts), grid)


def test_the_last_free_position_is_found_however_small_its_gap():
    grid = 10**6
    taken = list(product((0, grid), repeat=2))
    assert free_site(taken, grid**2 // 2, grid, Random(1).randrange) == (grid // 2, grid // 2)


@pytest.mark.parametrize("grid", [5, 1000])
def test_random_openings_are_legal_and_seeded(grid):
    rules = Rules("square", 16, 3, grid=grid)
    assert random_opening(rules, 8, 1) == random_opening(rules, 8, 1) != random_opening(rules, 8, 2)
    assert all(Game(rules, random_opening(rules, 8, seed)).ply == 8 for seed in range(20))


def test_a_game_draws_its_cells():
    game = Game(Rules("square", 2))
    for point in ("1/2,1/2", "0,0", "1,1", None):
        root = ElementTree.fromstring(game._repr_svg_())
        assert len(root.findall("{*}polygon")) == len(root.findall("{*}circle")) == game.ply
        if point:
            game.play(point)
