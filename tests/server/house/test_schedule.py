from math import inf
from random import Random

import pytest

from voronoi_protocol import Game, Rules
from voronoi_server.house.schedule import SHORTEST_SECONDS, Schedule, Turn, turns_left

DAY = 86_400


def holding(*turns, at_once=4):
    schedule = Schedule(at_once)
    for turn in turns:
        schedule.add(turn)
    return schedule


def order(schedule):
    done = []
    while begun := schedule.advance(0):
        done += begun
        for turn in begun:
            schedule.finish(turn)
    return done


def test_a_lone_turn_has_no_limit():
    turn = Turn("ada", 0.1, 50)
    assert holding(turn).advance(0) == [turn] and turn.limit == inf


def test_an_opponent_has_one_thought_at_a_time_nearest_flag_first():
    turns = [Turn("ada", flag_at) for flag_at in (30, 10, 20)]
    assert holding(*turns).advance(0) == [turns[1]]
    assert [turn.flag_at for turn in order(holding(*turns))] == [10, 20, 30]


@pytest.mark.parametrize("flag_at", [0.1, DAY])
def test_five_hundred_games_neither_delay_another_opponent_nor_take_more_than_half(flag_at):
    schedule, other = holding(*(Turn("eve", flag_at, 100) for _ in range(500))), Turn("ada", 10, 25)
    schedule.advance(0)
    schedule.add(other)
    assert schedule.advance(0) == [other]
    assert other.limit == other.budget(0) / 2 > 0.08


def test_opponents_take_turns_when_there_are_more_than_threads_whatever_their_clocks():
    turns = [Turn("eve", 0.1) for _ in range(3)] + [Turn(name, DAY) for name in ("ada", "bob") * 2]
    served = [turn.opponent for turn in order(holding(*turns, at_once=1))]
    assert served == ["eve", "ada", "bob", "eve", "ada", "bob", "eve"]


def test_games_on_long_clocks_leave_each_other_all_the_time_that_a_search_takes():
    [turn] = holding(*(Turn("ada", 3600, 30) for _ in range(12))).advance(0)
    assert turn.limit > 4.9


def test_a_long_thought_is_cut_short_for_the_same_opponents_short_clock_and_freed_after():
    slow, fast = Turn("ada", DAY, 10), Turn("ada", 2, 10)
    schedule = holding(slow)
    schedule.advance(0)
    schedule.add(fast)
    assert schedule.advance(0) == [] and slow.limit == fast.budget(0) / 2 < 0.05
    schedule.withdraw(fast)
    assert schedule.advance(0) == [] and slow.limit == inf


@pytest.mark.parametrize(("flag_at", "limit"), [(4.5, 0.1), (0.001, SHORTEST_SECONDS)])
def test_a_long_thought_is_cut_short_for_an_opponent_who_has_no_thread(flag_at, limit):
    slow = Turn("ada", DAY)
    schedule = holding(slow, Turn("eve", flag_at, 10), at_once=1)
    assert schedule.advance(0) == [slow] and slow.limit == limit


def test_a_pressed_bot_does_not_search_on_time_that_its_other_moves_will_need():
    short, renewed = Turn("ada", 4, 100), Turn("bob", 4, 100, increment=1)
    holding(short, renewed).advance(0)
    assert short.limit == 0 and renewed.limit > 0.25


def test_a_thought_that_is_withdrawn_must_stop_and_holds_its_place_until_it_has():
    dropped, following = Turn("eve", DAY), Turn("eve", DAY)
    schedule = holding(dropped)
    schedule.advance(0)
    schedule.withdraw(dropped)
    assert schedule.advance(0) == [] and dropped.limit == 0
    schedule.add(following)
    assert schedule.advance(0) == []
    schedule.finish(dropped)
    assert schedule.advance(0) == [following]


@pytest.mark.parametrize("opponents", [1, 3, 12])
def test_no_flag_falls_though_every_thought_takes_all_that_it_may(opponents):
    rng, now, ends = Random(opponents), 0, {}
    games = [Turn(f"p{k % opponents}", rng.choice([10, 60, DAY]), 30) for k in range(24)]
    schedule, moves = holding(*games), 0
    while True:
        ends |= dict.fromkeys(schedule.advance(now), now)
        if not ends:
            break
        due = {turn: began + min(turn.limit, turn.budget(began)) for turn, began in ends.items()}
        turn = min(due, key=due.get)
        now, moves = max(now, due[turn]), moves + 1
        assert now < turn.flag_at
        del ends[turn]
        schedule.finish(turn)
        if turn.turns_left > 1:
            schedule.add(Turn(turn.opponent, turn.flag_at, turn.turns_left - 1))
    assert moves == 24 * 30


@pytest.mark.parametrize("batches", ["single", "mirror", "free", 3, (3, 1, 4, 6)])
def test_the_turns_left_are_those_of_the_longest_game(batches):
    game, counted = Game(Rules("circle", 7, batches)), []
    while game.turn:
        down = len(game.white + game.black)
        counted.append(turns_left(game.rules, game.ply, 7 - game.left(game.turn)))
        game.play([f"{down + k}/14" for k in range(game.batch_sizes[0])])
    assert counted == [(game.ply - ply + 1) // 2 for ply in range(game.ply)]
