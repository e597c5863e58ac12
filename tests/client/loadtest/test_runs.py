import asyncio
import os
from pathlib import Path
from time import thread_time

import pytest

from tests.support.stage import RULES
from tests.support.waiting import until
from voronoi_client import BadSetting, Rules
from voronoi_client.loadtest import Plan, run


async def test_the_counts_are_the_servers_own(stage):
    seen = []
    plan = Plan(server=stage.url, rules=RULES, games=7, concurrency=3, seed=1)
    report = await run(plan, on_progress=seen.append)
    metrics = await stage.metrics()
    assert (report.games, report.moves, report.checked, report.errors) == (7, 42, 7, 0)
    assert (metrics['games_total{reason="score"}'], metrics["moves_total"]) == (7, 42)
    assert (report.move_ms.count, report.pairing_ms.count, len(report.players)) == (42, 14, 6)
    assert seen[-1] == (7, 42, 0, 7)


@pytest.mark.parametrize(
    "rules",
    [Rules("circle", 4, "free"), Rules("line", 2, grid=3), Rules("line", 4, 2, touching=True)],
    ids=str,
)
async def test_any_rules_can_be_played(stage, rules):
    report = await run(Plan(server=stage.url, rules=rules, games=3, seed=1))
    assert (report.games, report.errors) == (3, 0)


async def test_the_square_is_played_watched_and_audited_through_disconnects(stage):
    more = {"rated": True, "spectators": 1, "disconnects": 0.2, "seed": 1}
    report = await run(Plan(server=stage.url, rules=Rules("square", 3), games=4, **more))
    assert (report.games, report.checked, report.errors) == (4, 4, 0) and report.reconnects


async def test_forced_disconnects_lose_nothing(stage):
    plan = Plan(server=stage.url, rules=RULES, games=6, concurrency=3, disconnects=0.5, seed=1)
    report = await run(plan)
    assert (report.games, report.moves, report.errors) == (6, 36, 0)
    assert report.disconnects > 0 and report.reconnects > 0


async def test_spectators_watch_while_the_game_is_live(stage):
    plan = Plan(server=stage.url, rules=RULES, duration=60, concurrency=1, spectators=3, seed=1)
    stop, tables = asyncio.Event(), stage.node.live.in_memory
    running = asyncio.create_task(run(plan, stop=stop))
    await until(lambda: any(len(table.watchers) == 5 for table in tables.values()))
    stop.set()
    report = await running
    assert report.games == report.checked > 0 and report.errors == 0


async def test_rated_pairs_are_rated_and_leave_no_token_on_disk(stage):
    report = await run(Plan(server=stage.url, rules=RULES, games=7, concurrency=2, rated=True))
    assert (report.games, report.errors) == (8, 0)
    profiles = [await stage.get(f"/api/players/{name}") for name in report.players]
    assert sum(profile["ratings"][0]["pairs"] for profile in profiles) == 8
    assert not list(Path(os.environ["VORONOI_CONFIG_DIR"]).iterdir())


async def test_a_real_seek_is_left_alone(stage):
    person = await stage.client()
    for clock in ("300+2", "3600+1", "3600+2"):
        await person.offer(RULES, clock=clock)
    report = await run(Plan(server=stage.url, rules=RULES, games=4))
    assert (report.games, report.errors) == (4, 0)
    assert len((await person.lobby()).seeks) == 3


async def test_a_duration_ends_a_run_and_its_ramp_up(stage):
    plan = Plan(server=stage.url, rules=RULES, duration=0.2, concurrency=3, ramp_up=3000)
    report = await run(plan)
    assert (len(report.players), report.errors) == (2, 0)


async def test_paced_moves_are_timed_from_when_they_were_due(stage):
    """Every move is due almost at once, so the last has waited for all those before it."""
    report = await run(Plan(server=stage.url, rules=Rules("line", 20), games=1, think=1e-6))
    record = (await stage.get(f"/api/players/{report.players[0]}/games"))["games"][0]
    charged = (await stage.get(f"/api/games/{record['id']}"))["charged_ms"]
    assert report.move_ms.max > report.longest_pause_ms
    assert report.move_ms.max >= sum(charged) - 1


async def test_think_time_spaces_the_moves(stage):
    report = await run(Plan(server=stage.url, rules=RULES, games=1, think=0.05))
    assert report.seconds >= 5 * 0.05 - 0.005 and report.errors == 0


async def test_a_busy_generator_says_so(stage):
    def hog(progress):
        enough = thread_time() + 0.3
        while 0 < progress.moves < 6 and thread_time() < enough:
            pass

    plan = Plan(server=stage.url, rules=RULES, games=1, think=0.05)
    assert (await run(plan, on_progress=hog)).generator_is_bottleneck


@pytest.mark.parametrize(
    "wrong",
    [
        {"games": 0},
        {"games": 1.5},
        {"concurrency": True},
        {"think": float("nan")},
        {"duration": float("inf")},
        {"disconnects": 2},
        {"timeout": None},
    ],
    ids=str,
)
def test_a_wrong_plan_is_refused_by_name(wrong):
    with pytest.raises(BadSetting, match=f"^{next(iter(wrong))} is a"):
        Plan(**wrong)


@pytest.mark.parametrize(("games", "concurrency", "workers"), [(10, 4, 3), (2, 10, 5), (9, 2, 8)])
def test_workers_share_out_every_game_and_lane(games, concurrency, workers):
    workloads = Plan(games=games, concurrency=concurrency, workers=workers).shares(["a"])
    assert sum(workload.rounds for workload in workloads) == games
    slots = sorted(slot for workload in workloads for slot in workload.slots)
    assert slots == list(range(min(games, concurrency)))
    assert all(workload.rounds >= len(workload.slots) > 0 for workload in workloads)
