import asyncio
from time import monotonic

import pytest

from tests.server.games.playing import MOVES, new_log, play, play_out, take
from tests.support.relay import Relay
from tests.support.stage import LINE, RULES, quick
from tests.support.waiting import until
from voronoi_server.games import live_game, referee
from voronoi_server.games.clocks import MAX_LAG_MS, RECONNECT_MS, lag_allowance
from voronoi_server.net import intake
from voronoi_server.net.connection import Connection


def test_first_moves_are_free_and_earn_no_increment(running):
    assert running.charged_ms == [0, 0]
    assert running.clocks(2000) == (10_000, 10_000)


def test_first_moves_are_free_after_a_given_opening_too():
    log = new_log(opening=[["1/3"], ["2/3"]])
    play(log, "1/2", 1000)
    assert referee.overdue(log, 25_000, []) == []
    play(log, "1/4", 25_000)
    assert log.clocks(26_000) == (9000, 10_000)


def test_a_move_says_what_it_was_charged(running):
    [moved] = play(running, "0.7", 5000, lag=120)
    assert (moved.points, moved.charged_ms, moved.lag_ms) == (["7/10"], 2880, 120)
    assert (moved.white_ms, moved.black_ms) == (10_000 - 2880 + 1000, 10_000)


def test_each_side_pays_for_its_own_moves_and_earns_the_increment(running):
    play(running, "0.7", 5000)
    play(running, "0.8", 9000)
    assert running.clocks(9000) == (10_000 - 3000 + 1000, 10_000 - 4000 + 1000)


@pytest.mark.parametrize(("now", "lag", "forgiven"), [(5000, 9000, MAX_LAG_MS), (2030, 100, 30)])
def test_lag_is_forgiven_up_to_the_cap_and_never_adds_time(running, now, lag, forgiven):
    [moved] = play(running, "0.7", now, lag_allowance(lag))
    assert (moved.lag_ms, moved.charged_ms) == (forgiven, now - 2000 - forgiven)


@pytest.mark.parametrize(("held", "forgiven"), [(2499, 2499), (2501, 2500), (60_000, 2500)])
def test_time_in_storage_is_forgiven_up_to_two_and_a_half_seconds(running, held, forgiven):
    [moved] = play(running, "0.7", 9000, lag_allowance(0, held))
    assert (moved.lag_ms, moved.charged_ms) == (forgiven, 7000 - forgiven)


def test_the_flag_falls_only_once_no_move_can_be_on_its_way(running):
    assert referee.overdue(running, 12_000 + MAX_LAG_MS, []) == []
    assert referee.overdue(running, 12_040, [], lag_ms=40) == []
    [ended] = referee.overdue(running, 12_041, [], lag_ms=40)
    assert (ended.reason, ended.winner, ended.white_ms) == ("timeout", "black", 0)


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


def test_what_is_left_of_a_refund_does_not_carry_over_to_the_next_moves(running):
    take(running, referee.overdue(running, 4000, [(2000, 4000)]))
    for point, now in ("0.7", 4100), ("0.8", 7100), ("0.9", 9100):
        play(running, point, now)
    assert running.charged_ms[2:] == [0, 3000, 2000]


async def test_the_clock_runs_on_after_an_illegal_move_until_the_flag_falls(stage):
    white, black, game = await stage.game(clock={"initial_ms": 300})
    await play_out(white, black, game, MOVES[:2])
    await white.refusal("move", game=game, ply=2, points=["1/2"])
    await black.expect("ended", winner="black", reason="timeout", white_ms=0, black_ms=300)


async def test_measured_lag_is_forgiven(stage):
    async with Relay(stage.server.port) as relay:
        relay.delay = 0.05
        far, near = await stage.client("far", relay.url), await stage.client()
        match, other = await asyncio.gather(far.seek(RULES, color="white"), near.seek(RULES))
        await asyncio.gather(match.play(quick("random")), other.play(quick("random")))
    moves = [event async for event in match.events() if event.type == "moved"]
    assert all(90 <= move.lag_ms <= 500 for move in moves[2::2])


async def test_the_wait_for_a_slow_commit_is_not_charged_to_the_next_mover(stage, monkeypatch):
    white, black, game = await stage.game()
    await play_out(white, black, game, MOVES[:2])
    commit = stage.node.db._commit

    async def slow_disk(changes):
        await asyncio.sleep(0.8)
        await commit(changes)

    with monkeypatch.context() as patch:
        patch.setattr(stage.node.db, "_commit", slow_disk)
        await white.do("move", game=game, ply=2, points=MOVES[2])
    await black.do("move", game=game, ply=3, points=MOVES[3])
    assert (await black.expect("moved", ply=3))["lag_ms"] >= 790


@pytest.fixture
def let_pass(stage, monkeypatch):
    """Stops the server's time, which then moves only by `await let_pass(ms)`."""
    time = stage.node.time
    now = time.now()
    monkeypatch.setattr(time, "now", lambda: now)

    async def let_pass(ms):
        nonlocal now
        for passed in range(0, ms, 1000):  # a longer step without a heartbeat would be an outage
            now += min(1000, ms - passed)
            await time.heartbeat()

    return let_pass


async def test_the_wait_for_other_games_moves_is_not_charged_to_the_mover(
    stage, let_pass, monkeypatch
):
    monkeypatch.setattr(Connection, "_send_ping", lambda connection: None)  # so no lag is measured
    white, black, game = await stage.game()
    bystander, _, _ = await stage.game()
    await play_out(white, black, game, MOVES[:2])
    queue = stage.server._listener.intake
    monkeypatch.setattr(intake, "monotonic", lambda: 0.0)
    queue._window_ends = 3600.0
    await let_pass(750)
    await white.send("move", game=game, ply=2, points=MOVES[2])
    await until(lambda: queue._readers)
    await let_pass(250)
    monkeypatch.setattr(intake, "monotonic", lambda: 0.25)
    await bystander.do("ping")  # one message for each game ends the wait
    moved = await black.expect("moved", ply=2)
    assert (moved["charged_ms"], moved["lag_ms"]) == (750, 250)


async def test_the_wait_for_the_board_to_be_rebuilt_is_not_charged_to_the_mover(
    stage, let_pass, monkeypatch
):
    monkeypatch.setattr(Connection, "_send_ping", lambda connection: None)
    white, black, game = await stage.game()
    await play_out(white, black, game, MOVES[:2])
    monkeypatch.setattr(live_game, "compute", lambda work: let_pass(250))
    stage.node.live.in_memory[game]._unplayed_bytes = 10**6
    await let_pass(750)
    await white.do("move", game=game, ply=2, points=MOVES[2])
    moved = await black.expect("moved", ply=2)
    assert (moved["charged_ms"], moved["lag_ms"]) == (750, 250)


@pytest.fixture
async def far_and_near(stage, let_pass):
    """A 10+0 game whose clocks run. White, to move, has a round trip of at least 200 ms."""
    async with Relay(stage.server.port) as relay:
        relay.delay = 0.1
        far = await stage.wire("far", relay.url)
        began = monotonic()
        near = await stage.wire("near")
        await near.do("ping")
        near.longest_trip_ms = (monotonic() - began) * 1000
        for wire, color in (far, "white"), (near, "black"):
            await wire.do("seek", rules=LINE, color=color, clock={"initial_ms": 10_000})
        game = (await far.expect("started"))["game"]
        await play_out(far, near, game, MOVES[:2])
        yield far, near, game


@pytest.mark.slow
async def test_each_side_is_forgiven_its_own_lag_and_not_the_others(far_and_near, let_pass):
    far, near, game = far_and_near
    for ply, wire in (2, far), (3, near):
        await let_pass(1000)
        await wire.do("move", game=game, ply=ply, points=MOVES[ply])
    assert (await near.expect("moved", ply=2))["lag_ms"] >= 190
    assert (await near.expect("moved", ply=3))["lag_ms"] <= near.longest_trip_ms + 1


@pytest.mark.slow
async def test_a_near_opponent_cannot_bring_down_the_flag_on_a_move_that_is_on_its_way(
    far_and_near, let_pass
):
    far, near, game = far_and_near
    await let_pass(10_150)
    assert await near.refusal("move", game=game, ply=2, points=MOVES[3]) == "out_of_turn"
    assert await near.refusal("abort", game=game) == "cannot_abort"
    await far.do("move", game=game, ply=2, points=MOVES[2])


async def test_a_move_that_is_later_than_its_own_lag_explains_loses(far_and_near, let_pass):
    far, near, game = far_and_near
    await far.do("move", game=game, ply=2, points=MOVES[2])
    await let_pass(10_000 + MAX_LAG_MS)
    assert await near.refusal("move", game=game, ply=3, points=MOVES[3]) == "game_over"
    await near.expect("ended", winner="white", reason="timeout")


@pytest.mark.parametrize("late", [{0}, {1}, {0, 2}])
async def test_late_answers_to_pings_buy_no_time(stage, let_pass, late):
    async with Relay(stage.server.port) as relay:
        cheat, other = await stage.socket(relay.url), await stage.wire()
        for number in range(3):
            relay.delay = 0.15 * (number in late)
            if not number:
                await cheat.do("hello", name="cheat")
            [session] = stage.node.presence.sessions("cheat")
            if number:
                session.connection._send_ping()
            await cheat.do("ping")  # whose answer comes after the server's ping
            relay.delay = 0
            await until(lambda session=session: session.connection._ping is None)
        for wire, color in (cheat, "white"), (other, "black"):
            await wire.do("seek", rules=LINE, color=color)
        game = (await cheat.expect("started"))["game"]
        await play_out(cheat, other, game, MOVES[:2])
        await let_pass(1000)
        await cheat.do("move", game=game, ply=2, points=MOVES[2])
    assert (await other.expect("moved", ply=2))["lag_ms"] < 100


async def test_lag_is_forgiven_only_up_to_a_tenth_of_the_clock_in_a_game(stage, let_pass):
    white, black, game = await stage.game({"arena": "line", "n": 6}, clock={"initial_ms": 12_000})
    for name in (white.name, black.name):
        [session] = stage.node.presence.sessions(name)
        await until(lambda session=session: session.connection._ping is None)
        session.connection.lag_ms = 500  # as if it had answered every ping late
    for ply in range(12):
        await let_pass(600)
        await (white, black)[ply % 2].do("move", game=game, ply=ply, points=[f"{ply}/12"])
    forgiven = [event["lag_ms"] for event in await white.so_far("moved")]
    assert forgiven[2::2] == forgiven[3::2] == [500, 500, 200, 0, 0]
