from fractions import Fraction
from random import Random

from tests.client.bots.opponents import any_rules, hostile, play_out
from voronoi_client.analysis import describe
from voronoi_protocol import BLACK, WHITE, Game, Rules


def test_a_position_lists_its_intervals_keypoints_and_shares():
    position = describe(Game(Rules("line", 3), ["1/6", "1/2", "9/10"])).to_dict()
    assert [tuple(each.values()) for each in position["intervals"]] == [
        ("1/6", "1/2", "1/3", None, True, False),
        ("1/2", "9/10", "2/5", None, False, False),
        ("9/10", "1/6", "4/15", WHITE, False, True),
    ]
    keypoints = [tuple(each.values()) for each in position["keypoints"]]
    assert keypoints == [("1/6", WHITE), ("1/2", BLACK), ("5/6", None)]
    assert position["score"] == {WHITE: "19/30", BLACK: "11/30"}


def test_the_circles_keypoints_start_at_whites_first_point():
    for moves, keypoints in (([], ["0", "1/2"]), (["0.7"], ["7/10", "1/5"])):
        position = describe(Game(Rules("circle", 2), moves))
        assert [each.position for each in position.keypoints] == list(map(Fraction, keypoints))


def test_the_intervals_run_from_point_to_point_and_give_the_circles_margin():
    rng = Random(1)
    for _ in range(100):
        game = play_out(any_rules(rng), hostile(rng), hostile(rng))
        position = describe(game)
        assert [each.start for each in position.intervals] == sorted(game.white + game.black)
        assert sum(each.length for each in position.intervals) == 1
        if game.rules.arena == "circle":
            sign = {WHITE: 1, BLACK: -1, None: 0}
            lead = sum(sign[each.color] * each.length for each in position.intervals)
            assert lead == position.score[0] - position.score[1]
