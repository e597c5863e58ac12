"""The benchmarks still run. Their timings are for a quiet machine, and are not judged here."""

import re
import sys

from tests.support.processes import run

SPEED = sys.executable, "-m", "benchmarks.speed"


def test_the_server_and_the_relay_both_hold_paced_games():
    done = run(*SPEED, "connections", "--games", 20, "--rate", 60, "--seconds", 1)
    assert re.findall(r"^(voronoi|relay) +0 ", done.stdout, re.M) == ["voronoi", "relay"], done


def test_a_move_is_encoded_once_for_each_encoding_however_many_watch():
    done = run(*SPEED, "spectators", "--crowd", 20, "--games", 1)
    assert done.returncode == 0 and done.stdout.count(": 1 (at most 1)") == 2, done
