import asyncio
import json
import os
import signal
from urllib.parse import urlencode

import pytest

from tests.support.stage import LINE
from tests.support.waiting import until
from voronoi_client.analysis import advise
from voronoi_protocol import Game, Rules
from voronoi_server.web import worker


def analysis(rules=LINE, moves=()):
    return f"/api/analysis?{urlencode({'rules': json.dumps(rules), 'moves': json.dumps(moves)})}"


async def refusal(stage, path):
    status, _, body = await stage.http(path)
    return status, json.loads(body)["code"]


async def test_bad_positions_are_named_and_leave_the_worker_running(stage):
    assert await stage.get(analysis(LINE, [["½"]])) == advise(Game(Rules(**LINE), [0.5])).to_dict()
    process = stage.server._worker.process
    faults = {
        analysis(LINE, [["2"]]): "outside_arena",
        analysis(LINE, [["0"], ["0"]]): "occupied",
        analysis(LINE, [None]): "unreadable",
        analysis(LINE, [[{"a": []}]]): "unreadable",
        analysis(LINE, "0"): "invalid",
        analysis(LINE | {"n": 101}): "invalid_rules",
        analysis([]): "invalid_rules",
        "/api/analysis?rules={": "invalid",
        "/api/puzzles/easy-1?points=1/7": "off_grid",
    }
    for path, code in faults.items():
        assert await refusal(stage, path) == (400, code), path
    for id in ("easy", "fiendish-1"):
        assert await refusal(stage, f"/api/puzzles/{id}") == (404, "no_such_puzzle")
    assert stage.server._worker.process is process


async def test_waiting_analyses_are_limited_and_shut_out_no_other_work(stage, monkeypatch):
    monkeypatch.setattr(worker, "MAX_QUEUED_JOBS", 1)
    service = stage.server._worker
    await stage.get(analysis())
    os.kill(service.process.pid, signal.SIGSTOP)
    waiting = asyncio.gather(stage.get(analysis(LINE, ["0"])), stage.get("/api/puzzles/easy-1"))
    await until(lambda: len(service._queued) == 2)
    assert await refusal(stage, analysis(LINE, ["1"])) == (429, "rate_limited")
    os.kill(service.process.pid, signal.SIGCONT)
    advice, puzzle = await waiting
    assert (advice["turn"], puzzle["status"]) == ("black", "open")


@pytest.mark.parametrize(("days", "id"), [(0, "medium-1970-01-01"), (4, "easy-1970-01-05")])
async def test_the_daily_puzzle_follows_the_date(stage, monkeypatch, days, id):
    [study] = {route.__self__ for _, route in routes(stage) if route.__name__ == "_puzzle"}
    monkeypatch.setattr(study, "_now", lambda: days * 86_400_000 + 1)
    assert await stage.get("/api/puzzles/daily") == await stage.get(f"/api/puzzles/{id}")


def routes(stage):
    return stage.server._listener.address_limits._route.__self__._routes
