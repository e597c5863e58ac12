"""Bots that try what is forbidden, on files, processes and servers that the tests set up."""

import json
import os
import socket
import subprocess
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from tests.client.contests.contestants import (
    FAIR,
    READY,
    contest,
    games_of,
    play,
    running,
    wait_until,
)
from voronoi_client.bots.external.process import BotProcess
from voronoi_client.bots.external.sandbox import MAX_THREADS, NoSandbox, Sandbox
from voronoi_client.bots.external.system import Command
from voronoi_client.contests.offline import Limits, read_entrants
from voronoi_client.contests.offline.jobs import StartJob
from voronoi_client.contests.offline.neighbours import own_files, sandbox_for
from voronoi_protocol import VoronoiError
from voronoi_protocol.contests import InvalidContest

pytestmark = pytest.mark.needs("bwrap")

TRIES = """
import json, os, socket, sys, time
def fork(count):
    for _ in range(count): os.posix_spawn("/bin/sleep", ["sleep", "60"], {{}})
managed = []
for name, code in {attempts!r}.items():
    try:
        exec(code)
        managed.append(name)
    except (OSError, KeyError):
        pass
print(json.dumps(managed), file=sys.stderr)
os._exit(0)
"""


def sandboxed(settings, *private):
    sandbox = sandbox_for(settings.entrants, map(Path, private))
    return replace(settings, limits=replace(settings.limits, sandbox=sandbox))


def test_a_bot_can_do_outside_the_sandbox_what_it_cannot_inside(write, pool, tmp_path, start):
    write("class/ada/weights.txt", "1/7")
    Path("class/ada/weights.txt").chmod(0o600)
    write("class/bob/bot.py", FAIR)
    write("class/eve.py", FAIR)
    write("class/ada/results/games.jsonl", "")
    write("diary.txt", "")
    other = start("-c", "import time; time.sleep(600)")
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        socket.create_server(f"\0{tmp_path}", family=socket.AF_UNIX),
    ):
        allowed = {
            "read its own": "open('weights.txt')",
            "write scratch": "import tempfile; tempfile.TemporaryFile().write(b'x')",
            "lock": "import multiprocessing; multiprocessing.Lock()",
        }
        forbidden = {
            "write its own": "open('weights.txt', 'a')",
            "read a folder bot": "open('../bob/bot.py')",
            "read a file bot": "open('../eve.py')",
            "read the results": "open('results/games.jsonl')",
            "forge results": "open('results/new', 'w')",
            "read other files": f"open('{tmp_path}/diary.txt')",
            "read through /proc": f"open('/proc/{other.pid}/cwd/diary.txt')",
            "read variables": "os.environ['PYTEST_VERSION']",
            "connect": f"socket.create_connection({server.getsockname()})",
            "connect by name": f"socket.socket(socket.AF_UNIX).connect('\\0{tmp_path}')",
            "signal": f"os.kill({other.pid}, 0)",
            "fork": f"fork({MAX_THREADS})",
        }
        write("class/ada/bot.py", TRIES.format(attempts=allowed | forbidden))
        settings = contest("class")
        jobs = [
            StartJob(settings.entrants[0], each.limits)
            for each in (settings, sandboxed(settings, "class/ada/results"))
        ]
        outside, inside = (json.loads(fault.stderr[-1]) for fault in pool.run(jobs))
    assert outside == [*allowed, *forbidden]
    assert inside == [*allowed]


def test_the_scratch_folder_is_bounded_and_nothing_else_can_be_written():
    script = "head -c 200M /dev/zero > /tmp/big; wc -c < /tmp/big; "
    script += "for d in / /*/ /dev/*/; do f=$(mktemp -p $d) && rm $f && echo $d; done"
    command = Sandbox().enclose(Command(["sh", "-c", script], "/"))
    done = subprocess.run(command.words, env=command.environment, capture_output=True, text=True)
    assert done.stdout.split() == [str(128 << 20), "/tmp/", "/dev/shm/"]


def test_a_bot_in_the_sandbox_is_paused_out_of_turn_and_ends_with_its_game():
    script = "setsid sleep 600 & read line; echo '{\"ready\": true}'; read line"
    command = Sandbox().enclose(Command(["sh", "-c", script], "/"))
    before = psutil.Process().children(recursive=True)
    with closing(BotProcess(command, keep_log=True, takes_turns=True)) as bot:
        bot.start(1, 60)
        family = [p for p in psutil.Process().children(recursive=True) if p not in before]
        inside = [process for process in family if process.ppid() != os.getpid()]
        assert len(inside) == 3  # bubblewrap's init, the shell and its child
        wait_until(lambda: {process.status() for process in inside} == {"stopped"})
    wait_until(lambda: not running([str(process.pid) for process in family]))


def test_the_memory_cap_is_on_all_of_a_bots_processes_together(write, pool):
    hog = "import os, time\nos.fork(); os.fork()\nkept = b'x' * (30 << 20)\ntime.sleep(600)"
    settings = sandboxed(contest(write("b.py", hog), "random", limits=Limits(60, 60, 100)))
    [fault] = pool.run([StartJob(settings.entrants[0], settings.limits)])
    assert (fault.code, fault.message) == (
        "crash",
        "The bot's processes used over 100 MB of memory.",
    )


def test_a_folder_of_hand_ins_on_the_import_path_stays_hidden(write, voronoi, monkeypatch):
    write("class/ada.py", "import os\nassert os.listdir() == ['ada.py']\n" + FAIR)
    answer = 'echo \'{"move": ["1/7"]}\'; read line'
    write("class/bob", f"{READY}[ -e ada.py -o -e ../out/contest.json ] || {answer}")
    monkeypatch.setenv("PYTHONPATH", os.getcwd(), prepend=os.pathsep)
    command = "tournament class --sandbox --out out --pairs 1 -n 1 --arena line --json"
    out, _ = voronoi(*command.split())
    assert [json.loads(line)["reason"] for line in out.splitlines()] == ["score", "score"]


@pytest.mark.needs("cc")
@pytest.mark.parametrize("argument", ["class", "ada=class/ada.c", "bots.toml"])
def test_a_compiler_sees_only_the_hand_in_that_it_builds(write, tmp_path, argument):
    write("answers.h", "")
    peeks = f'#if __has_include("{tmp_path}/answers.h")\n#error It is in view.\n#endif\n'
    write("class/ada.c", peeks + 'int main(void) { return !"{\\"ready\\": true}"; }')
    write("bots.toml", '[bots]\nada = "class/ada.c"')
    assert [each.name for each in read_entrants([argument], print, Sandbox())] == ["ada"]
    with pytest.raises(VoronoiError, match="It is in view"):
        read_entrants([argument], print)


def test_the_games_are_the_same_as_outside_and_a_contest_cannot_leave_it(write, pool):
    settings = contest(write("b.py", FAIR), "random")
    assert games_of(play(sandboxed(settings), pool, "out")) == games_of(play(settings, pool))
    with pytest.raises(InvalidContest, match="it began with --sandbox"):
        play(settings, pool, "out")


@pytest.mark.parametrize(
    ("bots", "seen"),
    [
        (["team/mine.py"], ["team"]),
        (["team/mine.py", "team/mine.py:other"], ["team/mine.py"]),
        (["class/ada.py"], ["class/ada.py"]),
        (["packed/ada.py"], ["packed/ada.py"]),
        (["top.py"], ["top.py"]),
        (["exec:sh team/run.sh table.txt"], ["team", "table.txt"]),
        (["team.mine:move"], ["team"]),
    ],
)
def test_a_named_bot_sees_its_folder_only_if_no_other_is_there(write, tmp_path, bots, seen):
    for file in "team/mine.py", "class/ada.py", "class/bob.py", "packed/ada.py", "top.py":
        write(file, FAIR)
    for file in "team/helper.py", "packed/bob.zip", "table.txt", "team/run.sh":
        write(file, "")
    if bots[0].startswith("exec:"):
        os.remove("team/mine.py")
    entrants = read_entrants(bots, print)
    assert own_files(entrants[0], sandbox_for(entrants, [])) == [tmp_path / each for each in seen]


def test_without_a_working_bubblewrap_no_bot_is_run(write, voronoi, monkeypatch):
    monkeypatch.setenv("PATH", str(Path("tools").absolute()))
    _, err = voronoi("check", write("b.py", "open('ran', 'w')"), "--sandbox", status=1)
    assert "apt-get install bubblewrap" in err
    assert not os.path.exists("ran")
    for tool in "bwrap", "prlimit", "setpriv":
        write(f"tools/{tool}", "#!/bin/sh\necho No permission for namespaces >&2; exit 1")
    monkeypatch.setattr(os, "defpath", os.environ["PATH"])
    with pytest.raises(NoSandbox, match="No permission for namespaces"):
        Sandbox().require()
