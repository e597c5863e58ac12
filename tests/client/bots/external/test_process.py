import os
import sys
from contextlib import closing

import psutil
import pytest

from tests.client.contests.contestants import READY, contest, play, running, wait_until
from voronoi_client.bots.external.process import BotProcess
from voronoi_client.bots.external.system import Command, Pipes
from voronoi_protocol import Game, Rules

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="These read Linux's /proc.")

PONDERS = """
import os, random, subprocess, threading
def spin():
    while True: pass
threading.Thread(target=spin).start()
child = subprocess.Popen(["sleep", "600"])
session = subprocess.Popen(["sleep", "600"], start_new_session=True)
orphan = subprocess.check_output("setsid sleep 600 >&- & echo $!", shell=True, text=True)
open("pids", "w").write(f"{os.getpid()} {child.pid} {session.pid} {orphan}")
def move(game):
    return [random.random()]
"""
WATCHES = """
import glob, random, time
def states():
    pids = open("pids").read().split()
    files = [file for pid in pids for file in glob.glob(f"/proc/{pid}/task/*/stat")]
    return [open(file).read().rpartition(")")[2].split()[0] for file in files]
def move(game):
    while states() != ["T"] * 5:
        time.sleep(0.01)
    return [random.random()]
"""


def test_a_bots_threads_children_and_orphans_stand_still_out_of_turn(write, pool):
    bots = write("ponders.py", PONDERS), write("watches.py", WATCHES)
    summary = play(contest(*bots), pool)
    assert [game.faults for game in summary.games] == [[], []]


def test_a_paused_bot_dies_with_its_owner(write, start):
    write("b", READY)
    owner = start(
        "-c",
        "import time\n"
        "from voronoi_client.bots.external.process import BotProcess, Command\n"
        "bot = BotProcess(Command(['nohup', './b']), keep_log=True, takes_turns=True)\n"
        "bot.start(1, 60); print(flush=True); time.sleep(600)",
    )
    owner.stdout.readline()
    pids = [str(child.pid) for child in psutil.Process(owner.pid).children()]
    assert running(pids) == 2
    owner.kill()
    wait_until(lambda: not running(pids))


def test_output_that_comes_a_byte_at_a_time_is_read_in_bulk(write, monkeypatch):
    pieces, receive = [], Pipes.receive

    def counted(pipes, seconds):
        pieces.extend(received := receive(pipes, seconds))
        return received

    monkeypatch.setattr(Pipes, "receive", counted)
    dribble = "import os, time\nfor _ in range(4000): os.write(2, b'x'); time.sleep(1e-6)"
    write("b", f"{READY}'{sys.executable}' {write('d.py', dribble)}; echo '{{\"move\": [0.5]}}'")
    with closing(BotProcess(Command(["./b"]), keep_log=True)) as bot:
        bot.start(1, 60)
        assert bot.move(Game(Rules("line", 1))) == [0.5]
    assert len(pieces) < 1000


KEEPS_A_LOCK = """
import multiprocessing
from multiprocessing.resource_tracker import _resource_tracker as tracker
lock = multiprocessing.get_context("spawn").Lock()
print(lock._semlock.name[1:], file=open("names", "a"), flush=True)
def ignored_signals():
    return int(open(f"/proc/{tracker._pid}/status").read().split("SigIgn:")[1].split()[0], 16)
while not ignored_signals() & 1 << 14:  # SIGTERM, once the tracker is up
    pass
def move(game):
    return []
"""


def test_a_bot_that_is_ended_leaves_no_semaphores(write, pool):
    play(contest(write("b.py", KEEPS_A_LOCK), "random"), pool)
    with open("names") as names:
        assert [os.path.exists(f"/dev/shm/sem.{name.strip()}") for name in names] == [False] * 2
