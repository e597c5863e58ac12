import asyncio
import signal
import sqlite3
from contextlib import asynccontextmanager, closing
from time import monotonic
from urllib.parse import urlsplit

import pytest

from tests.support.processes import ServerProcess, free_port
from tests.support.relay import Relay
from tests.support.stage import RULES
from tests.support.waiting import until
from voronoi_client import ConnectionLost
from voronoi_client.loadtest import Plan, Progress, run
from voronoi_server.games.intervention import end_game

pytestmark = pytest.mark.slow


class Run:
    """A load test in the background, which goes on until it is finished."""

    def __init__(self, server, **plan):
        self.progress, self._stop = Progress(), asyncio.Event()
        plan = Plan(server=server, rules=RULES, seed=1, **{"duration": 100, "think": 0.02} | plan)
        self.task = asyncio.create_task(run(plan, on_progress=self._note, stop=self._stop))

    def _note(self, progress):
        self.progress = progress

    async def goes_on(self):
        games = self.progress.games
        await until(lambda: self.progress.games > games + 4)

    async def finish(self):
        self._stop.set()
        return await self.task


@asynccontextmanager
async def relay_to(stage):
    async with Relay(urlsplit(stage.url).port) as relay:
        yield relay


async def test_it_plays_on_through_a_killed_server(tmp_path):
    with ServerProcess(tmp_path / "voronoi.db") as server:
        load = Run(server.url, concurrency=4, spectators=1)
        await load.goes_on()
        server.stop(signal.SIGKILL)
        killed = monotonic()
        await asyncio.to_thread(server.start)
        outage_ms = 1000 * (monotonic() - killed)
        await load.goes_on()
        report = await load.finish()
    assert report.errors_by_code == {}
    assert report.moves == 6 * report.games == 6 * report.checked
    assert report.reconnects >= 8
    assert max(report.longest_pause_ms, report.pairing_ms.max) > outage_ms / 2


async def test_it_notices_a_server_that_comes_back_with_an_older_database(tmp_path):
    with ServerProcess(tmp_path / "voronoi.db") as server:
        load = Run(server.url, concurrency=2)
        await load.goes_on()
        server.stop(signal.SIGKILL)
        with closing(sqlite3.connect(server.database)) as db, db:
            (game,) = db.execute("SELECT min(id) FROM games WHERE live = 0").fetchone()
            db.execute("DELETE FROM events WHERE game = ?", [game])
        await asyncio.to_thread(server.start)
        await load.goes_on()
        report = await load.finish()
    assert report.errors_by_code == {"lost_move": 6, "lost_game": 1}
    assert game in report.examples["lost_game"]


async def test_clients_are_spread_over_servers_and_fail_over(stage):
    async with relay_to(stage) as second:
        async with relay_to(stage) as first:
            load = Run(f"{first.url}, {second.url}", concurrency=4)
            await load.goes_on()
            await until(lambda: (len(first._links), len(second._links)) == (5, 4))  # one checks
        await load.goes_on()
        report = await load.finish()
    assert (report.errors, report.reconnects) == (0, 5)


async def test_a_server_that_hangs_ends_the_run_with_errors(stage):
    async with relay_to(stage) as relay:
        load = Run(relay.url, duration=None, games=10_000, concurrency=2, timeout=2)
        await load.goes_on()
        relay.go_silent()
        report = await load.task
    errors = report.errors_by_code
    assert errors.get("move_timeout", 0) + errors.get("pairing_timeout", 0) >= 2
    assert errors["check_timeout"] == 1 and errors["unchecked"] >= report.games
    assert errors["unplayed"] >= 10_000 - report.games - 2


async def test_the_time_limit_cuts_play_off_and_what_was_played_is_checked(stage):
    plan = Plan(server=stage.url, rules=RULES, games=1, think=1000, time_limit=2)
    report = await run(plan)
    assert (report.games, report.checked, report.errors_by_code) == (0, 1, {"time_limit": 1})


async def test_rate_limits_are_waited_out_and_are_not_errors(empty_stage):
    stage = await empty_stage.start({"messages_per_second": 30})
    report = await run(Plan(server=stage.url, rules=RULES, games=2, concurrency=1))
    assert (report.games, report.errors) == (2, 0)
    assert report.retries["rate_limited"] > 0


async def test_a_limit_that_would_take_an_hour_is_not_waited_out(empty_stage):
    stage = await empty_stage.start({"new_accounts_per_hour": 1})
    report = await run(Plan(server=stage.url, rules=RULES, games=5, concurrency=2, timeout=2))
    assert report.errors_by_code == {"unplayed": 5, "sign_in_timeout": 2}
    assert report.retries == {"rate_limited": 2}
    assert report.examples["sign_in_timeout"].endswith("keeps refusing: rate_limited.")


async def test_a_game_that_is_aborted_is_an_error_and_the_run_goes_on(stage):
    plan = Plan(server=stage.url, rules=RULES, games=2, concurrency=1, think=0.2)
    running = asyncio.create_task(run(plan))
    game = next(iter(await until(lambda: stage.node.live.in_memory)))
    await end_game(stage.node.db, game)
    report = await running
    assert (report.games, report.checked, report.errors_by_code) == (1, 2, {"game_abort": 1})


async def test_a_server_that_is_not_there_at_the_start_is_a_mistake():
    with pytest.raises(ConnectionLost, match="Cannot reach"):
        await run(Plan(server=f"127.0.0.1:{free_port()}"))
