import asyncio
import itertools

import pytest

from voronoi_server import time_slices as module
from voronoi_server.tasks import Tasks
from voronoi_server.time_slices import SLICE_SECONDS, TimeSlicer


@pytest.fixture
def work(monkeypatch):
    """A job that fills a time slice by a clock that nothing else moves, and notes its name."""
    now = [0.0]
    monkeypatch.setattr(module, "perf_counter", lambda: now[0])

    def work(name):
        now[0] += 1.1 * SLICE_SECONDS
        work.done.append(name)

    work.done = []
    return work


async def most_in_one_slice(done, total):
    counts = [0, len(done)]
    while len(done) < total:
        await asyncio.sleep(0)
        counts.append(len(done))
    return max(after - before for before, after in itertools.pairwise(counts))


async def test_a_burst_of_jobs_is_spread_over_time_slices_and_keeps_its_order(work):
    slicer = TimeSlicer()
    for number in range(20):
        slicer.run("ada", lambda number=number: work(number))
    assert await most_in_one_slice(work.done, 20) == 1
    assert work.done == list(range(20))


async def test_a_newcomer_goes_before_an_owner_who_has_had_time(work):
    slicer = TimeSlicer()
    for _ in range(20):
        slicer.queue("ada", lambda: work("ada"))
    await asyncio.sleep(0)
    slicer.run("bob", lambda: work("bob"))
    await most_in_one_slice(work.done, 21)
    assert work.done.index("bob") == 1


async def test_tasks_that_wake_together_go_on_in_separate_slices(work):
    tasks, answered = Tasks(), asyncio.Event()

    async def query():
        await answered.wait()
        work("query")

    for _ in range(20):
        tasks.spawn_sliced("ada", query())
    await asyncio.sleep(0)
    await asyncio.sleep(0)
    answered.set()
    assert await most_in_one_slice(work.done, 20) == 1


async def test_a_task_that_waits_for_its_time_slice_can_be_cancelled(work):
    tasks, cleaned = Tasks(), []

    async def query():
        try:
            work("query")
            await asyncio.sleep(0)
            work("too far")
        finally:
            cleaned.append(True)

    tasks.spawn_sliced("ada", query())
    for _ in range(5):
        tasks.spawn_sliced("ada", query())
    await asyncio.sleep(0)
    await tasks.stop()
    assert work.done == ["query"] and cleaned == [True]


async def test_a_job_that_fails_holds_up_no_other(work, caplog):
    slicer = TimeSlicer()
    slicer.queue("ada", lambda: 1 / 0)
    slicer.queue("ada", lambda: work("next"))
    await most_in_one_slice(work.done, 1)
    assert "ZeroDivisionError" in caplog.text
    caplog.clear()
