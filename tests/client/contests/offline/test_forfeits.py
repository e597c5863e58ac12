import signal
import sys

import pytest

from tests.client.contests.contestants import (
    FAIR,
    READY,
    contest,
    play,
    running,
    wait_until,
    written_pids,
)
from voronoi_client.contests.offline import Limits
from voronoi_protocol import Rules, parse_records

MOVE = "import os, sys, time\ndef move(game):\n    "
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux offers this.")


def only_fault(summary):
    """The fault with which the first entrant lost both games."""
    assert [game.result.winner for game in summary.games] == ["black", "white"]
    assert len(list(parse_records("\n".join(game.line for game in summary.games)))) == 2
    [first], [second] = (game.faults for game in summary.games)
    assert first.code == second.code
    return first


@pytest.mark.parametrize(
    ("file", "source", "code", "words"),
    [
        ("b.py", MOVE + "1 / 0", "crash", "raised ZeroDivisionError"),
        ("b.py", MOVE + "sys.exit(0)", "crash", "raised SystemExit"),
        ("b.py", MOVE + "os._exit(7)", "crash", "status 7"),
        ("b.py", MOVE + "os.kill(os.getpid(), 9)", "crash", "signal 9"),
        ("b.py", MOVE + "input()", "crash", "EOFError"),
        ("b.py", MOVE + "return move(game)", "crash", "RecursionError"),
        ("b.py", MOVE + "return game.white[:1]", "illegal", "[occupied]"),
        ("b.py", MOVE + "pass", "illegal", "None is not a position"),
        ("b.py", MOVE + "return iter(int, 1)", "illegal", "[wrong_size]"),
        ("b.py", MOVE + "while True: print('x' * 9999)", "flood", "over 8 MB"),
        ("b.py", "def move(", "crash", "SyntaxError"),
        ("b.py", "def play(game): pass", "missing", "no function 'move'"),
        ("b", READY + "exit 3", "crash", "status 3"),
        ("b", READY + "sleep 600 & exit 4", "crash", "status 4"),
        ("b", READY + "echo hello; read line", "rubbish", "printed 'hello'"),
        ("b", READY + "printf '\\377\\033[2J\\n'; read line", "rubbish", "\\x1b[2J"),
        ("b", READY + "echo '{\"move\": 0.5}'; read line", "rubbish", "where a line like"),
        ("b", READY + "echo '{\"move\": [NaN]}'; read line", "illegal", "[unreadable]"),
        ("b", READY + 'echo \'{"error": "No idea."}\'; read line', "crash", "No idea."),
        ("b", READY + "cat /dev/zero", "flood", "over 8 MB"),
        ("b", READY + "yes >&2", "flood", "over 8 MB"),
        ("b", READY + "yes ''", "flood", "over 8 MB"),
        ("b", "#!/bin/sh\necho Welcome; read line", "rubbish", '{"ready": true}'),
        ("b", "#!/bin/sh\r\n", "missing", "Windows line ends"),
        ("b", "#!/bin/sh".encode("utf-8-sig"), "missing", "not executable"),
    ],
)
@pytest.mark.slow
def test_a_faulty_bot_forfeits_with_its_reason(write, pool, file, source, code, words):
    fault = only_fault(play(contest(write(file, source), "random"), pool))
    assert (fault.player, fault.code) == ("b", code)
    assert words in fault.message


@pytest.mark.parametrize(
    ("file", "source", "limits", "words"),
    [
        ("b.py", MOVE + "while True: pass", Limits(0.1, 60), "no move within 0.1 s"),
        ("b.py", "import time; time.sleep(600)", Limits(60, 0.1), "not ready within 0.1 s"),
        ("b", READY + "exec >&-; sleep 600", Limits(0.1, 60), "no move within 0.1 s"),
    ],
)
def test_a_bot_that_hangs_loses_on_time(write, pool, file, source, limits, words):
    settings = contest(write(file, source), "random", limits=limits, rules=Rules("line", 1))
    as_white = play(settings, pool).games[0]
    [fault] = as_white.faults
    assert (as_white.result.winner, fault.code) == ("black", "timeout")
    assert words in fault.message


def test_an_exit_in_mid_turn_keeps_the_last_lines_of_standard_error(write, pool):
    bot = write("b", READY + "seq 5000 >&2; exit 1")
    fault = only_fault(play(contest(bot, "random"), pool))
    assert fault.stderr == [str(number) for number in range(4981, 5001)]


def test_a_traceback_shows_the_bots_own_frames_only(write, pool):
    fault = only_fault(play(contest(write("b.py", MOVE + "1 / 0"), "random"), pool))
    [frame] = [line for line in fault.stderr if "File " in line]
    assert 'b.py", line 3, in move' in frame


@pytest.mark.parametrize(
    "source",
    [
        "print('loading')\n" + FAIR.replace("return", "print('{}\\ud800' * 30000); return"),
        "import os\n" + FAIR.replace("return", "os.system('echo hi'); return"),
        FAIR.replace("return", "game.play([random.random()]); return"),
        FAIR.replace("def", "async def"),
        FAIR.replace("\n", "\r\n").encode("utf-16"),
        FAIR.encode("utf-8-sig"),
    ],
    ids=["print", "child", "mutation", "async", "utf-16", "mark"],
)
def test_harmless_habits_cost_a_python_bot_nothing(write, pool, source):
    summary = play(contest(write("my bots/b.py", source), "random"), pool)
    assert [bool(game.result.score) for game in summary.games] == [True, True]


def test_two_bots_that_cannot_start_both_lose(write, pool):
    summary = play(contest(write("a.py", "1 / 0"), write("b.py", "1 / 0")), pool)
    assert [(row.tally.points, row.tally.forfeits) for row in summary.rows()] == [(0, 2), (0, 2)]


@linux_only
def test_memory_is_capped(write, pool):
    hog, limits = "bytearray(300 << 20)", Limits(60, 60, memory=200)
    program = write("b", f"{READY}exec '{sys.executable}' -c '{hog}'")
    for bot in write("b.py", MOVE + hog), program:
        fault = only_fault(play(contest(bot, "random", limits=limits), pool))
        assert fault.stderr[-1] == "MemoryError"


FAMILY = """
import os, subprocess, time
def move(game):
    child = subprocess.Popen(["sleep", "600"], start_new_session={escapes})
    with open("pids", "a") as file:
        print(os.getppid(), os.getpid(), child.pid, file=file)
    {then}
"""


@pytest.mark.parametrize("escapes", [False, pytest.param(True, marks=linux_only)])
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
@pytest.mark.slow
def test_no_process_outlives_a_contest_that_is_killed(write, start, escapes, ending):
    bot = write("b.py", FAMILY.format(escapes=escapes, then="time.sleep(600)"))
    duel = start("-m", "voronoi_client", "duel", bot, "random", "--pairs=1", "--move-time=600")
    pids = written_pids("pids")
    assert running(pids) == 3
    duel.send_signal(ending)
    wait_until(lambda: not running(pids))


@pytest.mark.slow
def test_no_process_outlives_a_contest_that_ends(write, voronoi):
    bot = write("b.py", FAMILY.format(escapes=sys.platform == "linux", then="return []"))
    voronoi("duel", bot, "random", "--pairs=2")
    pids = written_pids("pids")
    assert len(pids) == 12
    wait_until(lambda: not running(pids))
