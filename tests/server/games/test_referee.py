from functools import partial

import pytest

from tests.server.games.playing import new_log, play, take
from voronoi_protocol import IllegalMove, Record, Refused
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Leg
from voronoi_server.games import referee


def test_a_ruling_changes_nothing_by_itself(running):
    before = running.to_dict()
    referee.move("white", 2, ["0.7"], 0, running, 3000)
    with pytest.raises(IllegalMove):
        referee.move("white", 2, ["1/2"], 0, running, 3000)
    assert running.to_dict() == before and running.game.ply == 2


def test_the_last_move_brings_the_exact_score():
    log = new_log(n=2)
    for now, point in enumerate(["1/2", "1/4", "7/8", "3/4"]):
        events = play(log, point, now)
    assert [event.type for event in events] == ["moved", "ended"]
    assert log.to_dict()["score"] == {"white": "7/16", "black": "9/16"}
    assert Record.from_dict(log.to_dict()) == log.record()


def test_a_repeated_move_is_harmless_however_it_is_spelt(running):
    again = partial(referee.move, "black", 1, lag_ms=0, log=running, now=3000)
    assert again(["1/4"]) == again([0.25]) == again(["25%"]) == []
    with pytest.raises(IllegalMove, match="White's turn"):
        again(["1/5"])
    with pytest.raises(Refused, match="ply 2, not 4"):
        referee.move("white", 4, ["0.9"], 0, running, 3000)
    with pytest.raises(Refused, match="ply 2, not 1"):
        referee.move("white", 1, ["1/4"], 0, running, 3000)


@pytest.mark.parametrize("moves", [0, 1])
def test_a_game_that_one_side_never_starts_is_aborted(moves):
    log = new_log()
    if moves:
        play(log, "1/2", 0)
    assert referee.overdue(log, 30_000, []) == []
    [ended] = referee.overdue(log, 31_000, [])
    assert (ended.reason, ended.winner) == ("abort", None)


def test_only_a_game_that_has_not_begun_can_be_aborted(running):
    assert referee.abort(new_log(), 5)[0].reason == "abort"
    with pytest.raises(Refused, match="Both sides have moved"):
        referee.abort(running, 3000)


def test_resigning_twice_is_harmless_but_the_winner_cannot(running):
    [ended] = take(running, referee.resign("black", running, 3000))
    assert (ended.winner, ended.white_ms) == ("white", 9000)
    assert referee.resign("black", running, 3001) == []
    with pytest.raises(IllegalMove, match="over"):
        referee.resign("white", running, 3001)


def test_the_second_game_of_a_pair_cannot_be_dodged():
    first = new_log(leg=Leg(pair="g", number=1, rated=True), opening=[["1/3"], ["2/3"]])
    assert referee.second_game(first.started, referee.abort(first, 1)[0]) is None
    second = GameLog(referee.second_game(first.started, referee.resign("white", first, 1)[0]))
    assert (second.started.white.name, second.moves) == ("b", [["1/3"], ["2/3"]])
    with pytest.raises(Refused, match="contest"):
        referee.abort(second, 2)
    [ended] = referee.overdue(second, 40_000, [])
    assert (ended.reason, ended.winner) == ("forfeit", "black")
    assert referee.second_game(second.started, ended) is None
