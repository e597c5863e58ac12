import asyncio
import signal
import sqlite3
import sys
import time
from contextlib import closing

import pytest

from tests.support.processes import ServerProcess, fetch
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Rules
from voronoi_server.games.clocks import RECONNECT_MS
from voronoi_server.storage import open_database, uptime

pytestmark = pytest.mark.slow


async def begin(stage, url, rules=RULES, **terms):
    ada, bob = await stage.client("ada", url), await stage.client("bob", url)
    white, black = await asyncio.gather(
        ada.seek(rules, color="white", **terms), bob.seek(rules, **terms)
    )
    await white.move("1/2")
    await black.turn()
    await black.move("1/4")
    await white.turn()
    return white, black


async def finish(*matches):
    records = await asyncio.gather(*(match.play(quick("greedy")) for match in matches))
    assert records[0] == records[1]
    return records[0]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
async def test_a_game_goes_on_unaided_after_a_restart(empty_stage, how):
    with ServerProcess(empty_stage.database) as server:
        white, black = await begin(empty_stage, server.url)
        status = await asyncio.to_thread(server.stop, how)
        assert status == (-how if how == signal.SIGKILL else 0)
        playing = asyncio.create_task(finish(white, black))
        await asyncio.to_thread(server.start)
        record = await playing
        assert record.reason == "score" and record.to_dict() == server.get(f"/api/games/{white.id}")
        assert record.to_dict()["moves"][:2] == [["1/2"], ["1/4"]]
        assert "Traceback" not in server.log()


def shift_into_the_past(database, ms):
    """Makes it as if the server had been down that much longer."""
    with closing(sqlite3.connect(database)) as db, db:
        db.execute("UPDATE beats SET at = at - ?", (ms,))
        db.execute("UPDATE events SET body = json_set(body, '$.at', body ->> 'at' - ?)", (ms,))


async def test_a_minute_of_downtime_is_refunded_on_a_twenty_second_clock(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        white, black = await begin(empty_stage, server.url, clock="20+0")
        server.stop(signal.SIGKILL)
        shift_into_the_past(server.database, 60_000)
        await asyncio.to_thread(server.start)
        await finish(white, black)
        record = server.get(f"/api/games/{white.id}")
    refund = record["refunds"][0]
    assert (record["reason"], refund["ply"], refund["color"]) == ("score", 2, "white")
    assert refund["ms"] >= 60_000 + RECONNECT_MS


async def test_a_frozen_server_refunds_before_any_flag_falls(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        white, black = await begin(empty_stage, server.url, clock="2+0")
        server.process.send_signal(signal.SIGSTOP)
        frozen_at = white._connection.now()
        await until(lambda: white._connection.now() > frozen_at + 3000)
        server.process.send_signal(signal.SIGCONT)
        record = await finish(white, black)
    assert record.reason == "score" and record.extra["refunds"]


async def test_a_flag_falls_after_a_restart_though_nobody_returns(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        white, black = await begin(empty_stage, server.url, clock="2+0")
        server.stop(signal.SIGKILL)
        await empty_stage.aclose()
        await asyncio.to_thread(server.start)
        await until(lambda: server.get(f"/api/games/{white.id}")["reason"] == "timeout")
        assert server.get(f"/api/games/{black.id}")["winner"] == "black"


async def test_open_offers_carry_on_after_a_restart(empty_stage):
    with ServerProcess(empty_stage.database) as server:
        ada, bob = [await empty_stage.client(name, server.url) for name in ("ada", "bob")]
        offers = await ada.offer(RULES), await ada.offer(RULES, to="bob"), await ada.invite(RULES)
        await asyncio.to_thread(server.restart)
        await until(lambda: bob.reconnects)
        taken = await bob.seek(RULES), await bob.accept(await anext(bob.challenges()))
        taken += (await bob.accept(offers[2].terms.id),)
        assert [(await offer.wait()).id for offer in offers] == [match.id for match in taken]


async def test_while_the_database_is_locked_moves_are_refused_and_then_play_goes_on(stage):
    white, black, game = await stage.game()
    with closing(sqlite3.connect(stage.database, timeout=30)) as intruder:
        intruder.execute("BEGIN IMMEDIATE")
        error = await white.ask("move", game=game, ply=0, points=["1/2"])
        assert (error["code"], error["retry_after"]) == ("unavailable", 0.5)
        assert await black.so_far("moved") == []
        assert (await stage.http("/healthz"))[0] == 503
    await until(lambda: stage.node.time.fault is None and stage.node.time.fresh_until)
    await white.do("move", game=game, ply=0, points=["1/2"])
    await black.expect("resumed", color="white")
    assert (await stage.get("/healthz"))["ok"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit, which is Linux's")
async def test_when_the_disk_is_full_nothing_is_acknowledged_and_play_resumes_after(empty_stage):
    import resource

    with ServerProcess(empty_stage.database) as server:
        white, black = await begin(empty_stage, server.url, Rules("circle", 5))
        usual = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (4096, usual[1]))
        playing = asyncio.create_task(finish(white, black))
        await until(lambda: white._connection.retries["unavailable"] >= 2)
        assert white.log.ply == black.log.ply == 2 and fetch(server.url, "/healthz")[0] == 503
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual)
        record = await playing
        await asyncio.to_thread(server.restart)
        assert record.to_dict() == server.get(f"/api/games/{white.id}")
        assert "the database is unavailable" in server.log()


async def test_flags_fall_after_the_wall_clock_is_set_back(empty_stage):
    db, tomorrow = await open_database(empty_stage.database), int(time.time() + 86_400) * 1000
    await db.write([uptime.outage(tomorrow - 1000, tomorrow), uptime.heartbeat(tomorrow)])
    await db.close()
    stage = await empty_stage.start()
    white, _ = await begin(stage, stage.url, clock="1+0")
    record = await white.result()
    assert (record.reason, record.extra["refunds"]) == ("timeout", [])
