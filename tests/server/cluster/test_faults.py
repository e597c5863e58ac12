"""Each fault strikes real processes under a load test, whose check then finds nothing amiss."""

import asyncio
import signal
import sys
import time
from contextlib import asynccontextmanager

import pytest

from tests.support.load import Load, moves_flow
from tests.support.recount import assert_standings_match_the_games
from tests.support.relay import Relay
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import IllegalMove
from voronoi_client.bots import BOT_NAMES


@pytest.fixture
async def load(cluster, empty_stage):
    """Gives a load on all nodes, with a tournament that begins before the fault and ends after."""

    @asynccontextmanager
    async def running(**plan):
        urls = cluster.urls
        clients = [
            await empty_stage.client(f"bot{k}", urls[k % 2 :] + urls[: k % 2], heartbeat=2)
            for k in range(4)
        ]
        id = (await clients[0].tournaments.create("Cup", RULES, pairs=3)).id
        for client in clients:
            await client.tournaments.join(id)
        await clients[0].tournaments.start(id)
        playing = asyncio.gather(*(c.tournaments.play(id, quick("random")) for c in clients))
        async with Load(urls, **plan) as load:
            for node in cluster.nodes:
                await moves_flow(node, count=40)
            yield load
        await playing
        assert len((await assert_standings_match_the_games(clients[0], id)).pairs) == 18
        assert {game.reason for game in await clients[0].tournaments.games(id)} == {"score"}
        assert not any("Traceback" in node.log() for node in cluster.nodes)

    return running


async def running_game(stage, white_url, black_url, clock):
    ada, bob = await stage.client("ada", white_url), await stage.client("bob", black_url)
    white, black = await asyncio.gather(
        ada.seek(RULES, color="white", clock=clock), bob.seek(RULES, clock=clock)
    )
    await white.move("1/2")
    await black.turn()
    await black.move("1/4")
    return white, black


async def test_a_node_is_killed(cluster, load, empty_stage):
    victim, survivor = await cluster.add(2, house_bots=True)
    guest = await empty_stage.client(server=cluster.urls)
    against_house = await guest.challenge("keypoint", RULES, color="white")
    async with load() as running:
        deserted, _ = await running_game(empty_stage, victim.url, victim.url, "3+0")
        victim.stop(signal.SIGKILL)
        await moves_flow(survivor)
        assert (await against_house.play(quick("greedy"))).winner == "black"
        [record] = await guest.play(quick("random"), RULES, opponent="greedy")
        assert record.reason == "score"
    assert running.report.reconnects > 0
    await until(lambda: survivor.get(f"/api/games/{deserted.id}")["reason"] == "timeout")
    await until(lambda: survivor.metrics()["peers"] == 0)
    online = {player["name"] for player in survivor.get("/api/lobby")["players"]}
    assert online >= set(BOT_NAMES) and not online & {"ada", "bob"}


async def test_a_node_is_frozen_and_resumed(cluster, load, empty_stage):
    frozen, other = await cluster.add(2)
    async with load(heartbeat=1):
        white, black = await running_game(empty_stage, frozen.url, other.url, "60+0")
        await white.turn()
        frozen.process.send_signal(signal.SIGSTOP)
        stale = asyncio.create_task(white.move("1/10"))
        [twin] = (
            await empty_stage.client("ada", other.url, token=white._connection.dialer.hello.token)
        ).matches
        await twin.move("9/10")
        record, _ = await asyncio.gather(twin.play(quick("greedy")), black.play(quick("greedy")))
        await until(lambda: other.metrics()["peers"] == 0)
        await moves_flow(other)
        frozen.process.send_signal(signal.SIGCONT)
        with pytest.raises(IllegalMove):
            await stale
        await cluster.in_touch()
    assert await white.result() == record and record.extra["refunds"] == []
    assert frozen.get(f"/api/games/{record.id}") == record.to_dict()


async def test_every_node_is_restarted_one_at_a_time(cluster, load):
    await cluster.add(3)
    async with load():
        for node in cluster.nodes:
            await asyncio.to_thread(node.restart, signal.SIGTERM)
            await moves_flow(*cluster.nodes)


async def test_redis_goes_down_and_comes_back(cluster, load, empty_stage):
    a, b = await cluster.add(2)
    ghost = await empty_stage.client("ghost", a.url)
    await ghost.offer(RULES, clock="77+7")
    async with load():
        white, black = await running_game(empty_stage, a.url, b.url, "60+0")
        cluster.redis.stop(signal.SIGKILL)
        await ghost.close()
        seek = await (await empty_stage.client("new", a.url)).offer(RULES, clock="88+8")
        record, _ = await asyncio.gather(white.play(quick("greedy")), black.play(quick("greedy")))
        assert record.reason == "score"
        assert a.get("/healthz") == {"ok": True, "database": "ok", "redis": "Out of reach."}
        await asyncio.to_thread(cluster.redis.start)
        await until(lambda: a.metrics()["bus_up"] and b.metrics()["bus_up"])

    def lobbies_agree():
        lobbies = [node.get("/api/lobby") for node in (a, b)]
        names = [sorted(player["name"] for player in lobby["players"]) for lobby in lobbies]
        rest = [([s["id"] for s in lobby["seeks"]], lobby["games"]) for lobby in lobbies]
        expected = ["ada", "bob", "bot0", "bot1", "bot2", "bot3", "new"]
        return names == [expected] * 2 and rest == [([seek.terms.id], [])] * 2

    await until(lobbies_agree)


async def test_postgresql_is_restarted(cluster, load, empty_stage):
    a, b = await cluster.add(2)
    async with load():
        white, black = await running_game(empty_stage, a.url, b.url, "3+0")
        await asyncio.to_thread(cluster.postgres.stop, signal.SIGQUIT)
        try:
            playing = asyncio.gather(white.play(quick("greedy")), black.play(quick("greedy")))
            await until(
                lambda: white._connection.retries["unavailable"] >= 8
            )  # longer than the clock
        finally:
            await asyncio.to_thread(cluster.postgres.start)
        record, _ = await playing
    assert record.reason == "score" and record.extra["refunds"][0]["ms"] > 3000


SKEWED = """
import time
real = time.time_ns
time.time_ns = lambda: real() + {0} * 10**9
time.time = lambda: time.time_ns() / 10**9
from voronoi_server.__main__ import main
main()
"""


async def test_wall_clocks_differ_by_thirty_seconds(cluster, load, empty_stage):
    [slow] = await cluster.add(1, command=[sys.executable, "-c", SKEWED.format(-15)])
    [fast] = await cluster.add(1, command=[sys.executable, "-c", SKEWED.format(15)])
    async with load():
        began = time.time()
        white, black = await running_game(empty_stage, slow.url, fast.url, "20+0")
        await asyncio.gather(white.play(quick("greedy")), black.play(quick("greedy")))
        times = [event.at / 1000 async for event in white.events()]
        assert began - 1 <= min(times) and max(times) <= time.time() + 1
    record = white.record()
    assert record.reason == "score" and record.extra["refunds"] == []
    assert sum(record.extra["charged_ms"]) / 1000 <= times[-1] - times[0] + 0.1


async def test_a_node_that_alone_loses_postgresql_sends_its_players_on(cluster, load, empty_stage):
    [whole] = await cluster.add(1)
    async with Relay(cluster.postgres.port) as relay:
        direct = f"127.0.0.1:{cluster.postgres.port}"
        cluster.database = cluster.database.replace(direct, relay.url.removeprefix("http://"))
        [cut_off] = await cluster.add(1)
        async with load():
            white, black = await running_game(empty_stage, cluster.urls[::-1], whole.url, "60+0")
            relay.close()
            record, _ = await asyncio.gather(*(m.play(quick("greedy")) for m in (white, black)))
    assert record.reason == "score" and cut_off.metrics()["database_up"] == 0
