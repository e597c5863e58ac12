"""The benchmarks still run. Their timings are for a quiet machine, and are not judged here."""

import re
import sys

import pytest

from tests.support.processes import run
from tests.support.programs import program

pytestmark = pytest.mark.slow

SPEED = sys.executable, "-m", "benchmarks.speed"


def test_the_server_holds_paced_games():
    done = run(*SPEED, "connections", "--games", 5, "--rate", 200, "--seconds", 1)
    assert re.search(r"^voronoi +-?\d", done.stdout, re.M) and "short of" in done.stdout, done


def test_a_paced_move_is_compared_with_another_installs_and_the_relays():
    sizes = "--concurrency", 5, "--rate", 500, "--seconds", 1, "--rounds", 1
    done = run(*SPEED, "paced", "--against", sys.executable, *sizes)
    assert re.findall(r"voronoi / (\w+)", done.stdout) == ["released", "relay"], done


def test_a_move_is_encoded_once_for_each_encoding_however_many_watch():
    done = run(*SPEED, "spectators", "--crowd", 20, "--games", 1)
    assert done.returncode == 0 and done.stdout.count(": 1 (at most 1)") == 2, done


def test_no_acknowledged_move_is_lost_when_a_server_and_nodes_are_killed_again_and_again():
    program("redis-server"), program("initdb")
    done = run(*SPEED, "kills", "--times", 5)
    assert len(re.findall(r": 5 kills, [1-9]", done.stdout)) == 2, done
    assert done.stdout.count(": 0 (at most 0)") == 4, done


def test_pauses_are_measured_under_a_tournament_and_its_cancellation():
    done = run(*SPEED, "pauses", "--only", "swiss", "--scale", 0.01)
    assert "a move waited" in done.stdout and "the longest pause" in done.stdout, done


def test_lists_are_compared_on_two_databases():
    done = run(*SPEED, "growth", "--only", "lists", "--scale", 0.01)
    assert done.stdout.count("(at most 1.5)") == 5, done


def test_the_disk_space_of_a_game_is_measured():
    done = run(*SPEED, "disk", "--games", 4)
    assert re.search(r"kB a game at n = 10: [1-9]", done.stdout), done
