from math import inf
from random import Random

import pytest

from voronoi_protocol import Game, Rules
from voronoi_server.house.move_scheduler import (
    MIN_LIMIT_SECONDS,
    MoveScheduler,
    MoveTask,
    turns_left,
)

DAY = 86_400


def holding(*tasks, threads=4):
    scheduler = MoveScheduler(threads)
    for task in tasks:
        scheduler.add(task)
    return scheduler


def order(scheduler):
    done = []
    while begun := scheduler.advance(0):
        done += begun
        for task in begun:
            scheduler.finish(task)
    return done


def test_a_lone_task_has_no_limit():
    task = MoveTask("ada", 0.1, 50)
    assert holding(task).advance(0) == [task] and task.limit == inf


def test_an_opponent_has_one_move_computed_at_a_time_nearest_flag_first():
    tasks = [MoveTask("ada", flag_at) for flag_at in (30, 10, 20)]
    assert holding(*tasks).advance(0) == [tasks[1]]
    assert [task.flag_at for task in order(holding(*tasks))] == [10, 20, 30]


@pytest.mark.parametrize("flag_at", [0.1, DAY])
def test_five_hundred_games_neither_delay_another_opponent_nor_take_more_than_half(flag_at):
    scheduler, other = (
        holding(*(MoveTask("eve", flag_at, 100) for _ in range(500))),
        MoveTask("ada", 10, 25),
    )
    scheduler.advance(0)
    scheduler.add(other)
    assert scheduler.advance(0) == [other]
    assert other.limit == other.budget(0) / 2 > 0.08


def test_opponents_alternate_when_there_are_more_than_threads_whatever_their_clocks():
    tasks = [MoveTask("eve", 0.1) for _ in range(3)] + [
        MoveTask(name, DAY) for name in ("ada", "bob") * 2
    ]
    served = [task.opponent for task in order(holding(*tasks, threads=1))]
    assert served == ["eve", "ada", "bob", "eve", "ada", "bob", "eve"]


def test_games_on_long_clocks_leave_each_other_all_the_time_that_a_search_takes():
    [task] = holding(*(MoveTask("ada", 3600, 30) for _ in range(12))).advance(0)
    assert task.limit > 4.9


def test_a_long_computation_is_cut_short_for_the_same_opponents_short_clock_and_freed_after():
    slow, fast = MoveTask("ada", DAY, 10), MoveTask("ada", 2, 10)
    scheduler = holding(slow)
    scheduler.advance(0)
    scheduler.add(fast)
    assert scheduler.advance(0) == [] and slow.limit == fast.budget(0) / 2 < 0.05
    scheduler.cancel(fast)
    assert scheduler.advance(0) == [] and slow.limit == inf


@pytest.mark.parametrize(("flag_at", "limit"), [(4.5, 0.1), (0.001, MIN_LIMIT_SECONDS)])
def test_a_long_computation_is_cut_short_for_an_opponent_who_has_no_thread(flag_at, limit):
    slow = MoveTask("ada", DAY)
    scheduler = holding(slow, MoveTask("eve", flag_at, 10), threads=1)
    assert scheduler.advance(0) == [slow] and slow.limit == limit


def test_a_pressed_bot_does_not_search_on_time_that_its_other_moves_will_need():
    short, renewed = MoveTask("ada", 4, 100), MoveTask("bob", 4, 100, increment=1)
    holding(short, renewed).advance(0)
    assert short.limit == 0 and renewed.limit > 0.25


def test_a_task_that_is_cancelled_must_stop_and_holds_its_place_until_it_has():
    dropped, following = MoveTask("eve", DAY), MoveTask("eve", DAY)
    scheduler = holding(dropped)
    scheduler.advance(0)
    scheduler.cancel(dropped)
    assert scheduler.advance(0) == [] and dropped.limit == 0
    scheduler.add(following)
    assert scheduler.advance(0) == []
    scheduler.finish(dropped)
    assert scheduler.advance(0) == [following]


@pytest.mark.parametrize("opponents", [1, 3, 12])
def test_no_flag_falls_though_every_computation_takes_all_that_it_may(opponents):
    rng, now, ends = Random(opponents), 0, {}
    games = [MoveTask(f"p{k % opponents}", rng.choice([10, 60, DAY]), 30) for k in range(24)]
    scheduler, moves = holding(*games), 0
    while True:
        ends |= dict.fromkeys(scheduler.advance(now), now)
        if not ends:
            break
        due = {task: began + min(task.limit, task.budget(began)) for task, began in ends.items()}
        task = min(due, key=due.get)
        now, moves = max(now, due[task]), moves + 1
        assert now < task.flag_at
        del ends[task]
        scheduler.finish(task)
        if task.turns_left > 1:
            scheduler.add(MoveTask(task.opponent, task.flag_at, task.turns_left - 1))
    assert moves == 24 * 30


@pytest.mark.parametrize("batches", ["single", "mirror", "free", 3, (3, 1, 4, 6)])
def test_the_turns_left_are_those_of_the_longest_game(batches):
    game, counted = Game(Rules("circle", 7, batches)), []
    while game.turn:
        down = len(game.white + game.black)
        counted.append(turns_left(game.rules, game.ply, 7 - game.left(game.turn)))
        game.play([f"{down + k}/14" for k in range(game.batch_sizes[0])])
    assert counted == [(game.ply - ply + 1) // 2 for ply in range(game.ply)]
