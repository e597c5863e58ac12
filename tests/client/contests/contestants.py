"""Bots for tests, and ways to run and watch them."""

import json
import shlex
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

from voronoi_client.contests.offline import (
    ContestFolder,
    ContestSettings,
    Limits,
    Summary,
    read_entrants,
    run_contest,
)
from voronoi_protocol import Rules
from voronoi_protocol.contests import Schedule

RULES = Rules("circle", 3)
FAIR = "import random\ndef move(game):\n    return [random.random()]\n"
READY = "#!/bin/sh\nread line; echo '{\"ready\": true}'; read line\n"
PYTHON = f"exec:{shlex.quote(sys.executable)}"


def contest(*bots, format="gauntlet", pairs=1, seed=1, rules=RULES, same=False, **more):
    entrants = read_entrants(bots, print)
    schedule = Schedule(
        format, [entrant.name for entrant in entrants], seed, pairs, same_openings=same
    )
    return ContestSettings(schedule, entrants, rules, **{"limits": Limits(60, 60)} | more)


def play(settings, pool, folder=None, admit=False):
    summary = Summary(settings)
    if folder is None:
        list(run_contest(summary, pool, {}))
    else:
        with closing(ContestFolder(Path(folder), resume=True, admit=admit)) as store:
            list(run_contest(summary, pool, store.open(settings), store.append))
    return summary


def untimed(lines):
    """Records without the one field that differs from run to run."""
    return [json.loads(line) | {"seconds": None} for line in lines]


def games_of(summary):
    return untimed(game.line for game in summary.games)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, "The condition never came true."
        time.sleep(0.02)
    return value


def written_pids(file):
    """The process ids that a bot writes to `file`, once their line is whole."""
    path = Path(file)
    wait_until(lambda: path.exists() and path.read_text().endswith("\n"))
    return path.read_text().split()


def running(pids):
    command = ["ps", "-o", "stat=", "-p", ",".join(pids)]
    states = subprocess.run(command, capture_output=True, text=True).stdout.split()
    return sum(not state.startswith("Z") for state in states)
