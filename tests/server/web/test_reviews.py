import asyncio
import json
import os
import signal

from tests.support.backups import back_up, restore_in_place
from tests.support.processes import ServerProcess, is_running, run
from tests.support.stage import LINE
from tests.support.waiting import until
from voronoi_client.analysis import review
from voronoi_protocol import Game, Rules
from voronoi_server.cleanup.pruning import prune
from voronoi_server.games.intervention import end_game
from voronoi_server.web import worker

MOVES = ["1/4", "0", "1", "1/2"]
REVIEW = review(Game(Rules(**LINE), MOVES)).to_dict()


async def finished(stage):
    """The path of a new game's review."""
    white, black, game = await stage.game()
    for ply, point in enumerate(MOVES):
        await (black if ply % 2 else white).do("move", game=game, ply=ply, points=[point])
    return f"/api/games/{game}/review"


async def refusal(stage, path):
    status, _, body = await stage.http(path)
    return status, json.loads(body)["code"]


async def test_only_a_finished_game_is_reviewed(stage):
    white, _, game = await stage.game()
    assert await refusal(stage, f"/api/games/{game}/review") == (400, "game_not_over")
    assert await refusal(stage, "/api/games/none/review") == (404, "no_such_game")
    assert stage.server._worker.process is None
    await white.do("abort", game=game)
    assert await stage.get(f"/api/games/{game}/review") == review(Game(Rules(**LINE))).to_dict()
    assert await stage.get(await finished(stage)) == REVIEW


async def test_a_review_does_not_outlast_the_moves_that_it_is_of(stage):
    white, black, game = await stage.game()
    path, copy = f"/api/games/{game}/review", back_up(stage.database)
    for ply, point in enumerate(MOVES):
        await (black if ply % 2 else white).do("move", game=game, ply=ply, points=[point])
    assert await stage.get(path) == REVIEW
    restore_in_place(stage.database, copy)
    assert await refusal(stage, path) == (400, "game_not_over")
    await end_game(stage.node.db, game)
    assert (await stage.get(path))["moves"] == []
    await prune(stage.node.db, 2**44, dry_run=False)
    assert await refusal(stage, path) == (410, "game_pruned")


async def test_a_stuck_worker_holds_up_neither_games_nor_the_cache(stage, monkeypatch):
    monkeypatch.setattr(worker, "MAX_QUEUED_JOBS", 1)
    known, wanted, service = await finished(stage), await finished(stage), stage.server._worker
    await stage.get(known)
    os.kill(service.process.pid, signal.SIGSTOP)
    waiting = asyncio.gather(stage.get(wanted), stage.get(wanted))
    await until(lambda: service._queued)
    assert await refusal(stage, await finished(stage)) == (429, "rate_limited")
    assert await stage.get(known) == REVIEW
    os.kill(service.process.pid, signal.SIGCONT)
    assert await waiting == [REVIEW, REVIEW]


async def test_the_cache_is_bounded_and_a_worker_that_hangs_is_replaced(stage, monkeypatch):
    first, second, service = await finished(stage), await finished(stage), stage.server._worker
    monkeypatch.setattr(worker, "CACHE_BYTES", len(json.dumps(REVIEW)) + 10)
    await stage.get(first)
    await stage.get(second)
    stuck = service.process
    os.kill(stuck.pid, signal.SIGSTOP)
    with monkeypatch.context() as patch:
        patch.setattr(worker, "JOB_TIMEOUT_SECONDS", 0.05)
        assert await stage.get(second) == REVIEW
        assert await refusal(stage, first) == (503, "unavailable")
    assert stuck.poll() == -signal.SIGKILL
    assert await stage.get(first) == REVIEW


async def test_the_worker_ends_with_a_killed_server(tmp_path, empty_stage):
    with ServerProcess(tmp_path / "killed.db") as server:
        empty_stage.url = server.url
        assert server.get(await finished(empty_stage)) == REVIEW
        child, group_leader = run("pgrep", "-P", server.process.pid).stdout.split()
        server.stop(signal.SIGKILL)
        await until(lambda: not is_running(child) and not is_running(group_leader))
