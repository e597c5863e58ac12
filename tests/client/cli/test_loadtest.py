import asyncio
import json
import os
import signal
import subprocess
from contextlib import contextmanager

import psutil
import pytest

from tests.support.processes import VORONOI, free_port, is_running, run
from tests.support.waiting import until
from voronoi_client.extras import missing_extra_message

pytestmark = pytest.mark.slow


@contextmanager
def started(*flags, **options):
    command = [*VORONOI, "loadtest", "-n", "2", "--duration", "100", "--think", "0.05", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def test_it_starts_a_server_of_its_own_whatever_the_users_settings(tmp_path):
    env = os.environ | {"TMPDIR": str(tmp_path), "VORONOI_DATABASE": str(tmp_path / "real.db")}
    flags = "--games", 5, "--concurrency", 2, "--workers", 2, "--arena", "line", "-n", 2, "--json"
    done = run(*VORONOI, "loadtest", *flags, env=env)
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    assert [report[name] for name in ("games", "moves", "errors", "checked")] == [5, 20, 0, 5]
    assert not list(tmp_path.iterdir())


async def test_nothing_outlives_it_when_it_is_killed(tmp_path):
    with started("--workers", "2", env=os.environ | {"TMPDIR": str(tmp_path)}) as process:
        family = psutil.Process(process.pid)
        # The server, its folder's remover and two workers, each with its group's leader.
        await until(lambda: len(family.children(recursive=True)) == 8, 60)
        children = family.children(recursive=True)
        await until(lambda: sum(bool(child.net_connections()) for child in children) == 3, 60)
    await until(lambda: not any(is_running(child.pid) for child in children))
    assert not list(tmp_path.iterdir())


async def test_a_missed_threshold_fails_after_the_report(stage):
    command = *VORONOI, "loadtest", "--games", 2, "--min-rate", 1e9
    done = await asyncio.to_thread(run, *command, env=os.environ | {"VORONOI_SERVER": stage.url})
    assert done.returncode == 1
    assert done.stdout.startswith("2 games and 40 moves") and "Errors: none" in done.stdout
    assert "The load test failed: moves a second" in done.stderr.splitlines()[-1]
    assert (await stage.metrics())["moves_total"] == 40


async def test_ctrl_c_finishes_the_games_and_reports(stage):
    with started("--server", stage.url, "--json") as process:
        await until(lambda: stage.node.live.moves, 60)
        process.send_signal(signal.SIGINT)
        report = json.loads((await asyncio.to_thread(process.communicate))[0])
    assert (process.returncode, report["errors"]) == (0, 0)
    assert report["moves"] == 4 * report["games"] == stage.node.live.moves


def test_without_the_server_extra_it_prints_the_install_line(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['filelock'] = None")
    done = run(*VORONOI, "loadtest", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and line.endswith(missing_extra_message("The server", "server"))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--concurrency", 0], "concurrency is a whole number"), (["--workers", 2], "Cannot reach")],
)
def test_a_mistake_is_one_line(flags, cause):
    done = run(*VORONOI, "loadtest", "--server", f"127.0.0.1:{free_port()}", *flags)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (1, "") and cause in line
