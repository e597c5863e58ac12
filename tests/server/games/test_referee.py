from functools import partial

import pytest

from voronoi_protocol import IllegalMove, Record, Refused, Rules
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Clock, Leg, Player
from voronoi_server.games import referee
from voronoi_server.games.clocks import MAX_LAG_MS, RECONNECT_MS, allowance

PLAYERS = Player(name="w"), Player(name="b")


def new_log(n=3, **more):
    clock = Clock.parse("10+1")
    return GameLog(referee.start("g", 0, PLAYERS, Rules("line", n), clock, start_ms=30_000, **more))


def take(log, events):
    for event in events:
        log.apply(event)
    return events


def play(log, point, now, lag=0):
    return take(log, referee.move(log.mover, log.ply, [point], lag, log, now))


@pytest.fixture
def running():
    """Both have moved, and White's clock has run since 2,000."""
    log = new_log()
    play(log, "1/2", 1000)
    play(log, "1/4", 2000)
    return log


def test_first_moves_are_free_and_earn_no_increment(running):
    assert running.charged_ms == [0, 0]
    assert running.clocks(2000) == (10_000, 10_000)


def test_a_move_says_what_it_was_charged(running):
    [moved] = play(running, "0.7", 5000, lag=120)
    assert (moved.points, moved.charged_ms, moved.lag_ms) == (["7/10"], 2880, 120)
    assert (moved.white_ms, moved.black_ms) == (10_000 - 2880 + 1000, 10_000)


@pytest.mark.parametrize(("now", "lag", "forgiven"), [(5000, 9000, MAX_LAG_MS), (2030, 100, 30)])
def test_lag_is_forgiven_up_to_the_cap_and_never_adds_time(running, now, lag, forgiven):
    [moved] = play(running, "0.7", now, allowance(lag))
    assert (moved.lag_ms, moved.charged_ms) == (forgiven, now - 2000 - forgiven)


def test_the_flag_falls_only_once_no_move_can_be_on_its_way(running):
    assert referee.overdue(running, 12_000 + MAX_LAG_MS, []) == []
    assert referee.overdue(running, 12_040, [], lag_ms=40) == []
    [ended] = referee.overdue(running, 12_041, [], lag_ms=40)
    assert (ended.reason, ended.winner, ended.white_ms) == ("timeout", "black", 0)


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


def test_a_minute_of_downtime_is_charged_to_nobody_and_shown(running):
    outages = [(500, 900), (5000, 65_000)]
    [resumed] = take(running, referee.overdue(running, 65_000, outages))
    assert (resumed.color, resumed.refund_ms) == ("white", 60_000 + RECONNECT_MS)
    assert referee.overdue(running, 65_001, outages) == []
    [moved] = play(running, "0.7", 65_000 + RECONNECT_MS + 500)
    assert moved.charged_ms == 3000 + 500
    assert running.to_dict()["refunds"] == [{"ply": 2, "color": "white", "ms": resumed.refund_ms}]


def test_outages_that_overlap_or_began_before_the_turn_count_once(running):
    [resumed] = referee.overdue(running, 9000, [(1500, 4000), (3000, 6000), (7000, 8000)])
    assert resumed.refund_ms == 4000 + 1000 + RECONNECT_MS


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
    assert referee.return_game(first.started, referee.abort(first, 1)[0]) is None
    second = GameLog(referee.return_game(first.started, referee.resign("white", first, 1)[0]))
    assert (second.started.white.name, second.moves) == ("b", [["1/3"], ["2/3"]])
    with pytest.raises(Refused, match="contest"):
        referee.abort(second, 2)
    [ended] = referee.overdue(second, 40_000, [])
    assert (ended.reason, ended.winner) == ("forfeit", "black")
    assert referee.return_game(second.started, ended) is None
