"""Real child processes, of parents that are really killed."""

import asyncio
import os
import signal
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import psutil
import pytest
import uvloop

from tests.client.contests.contestants import running, wait_until
from voronoi_client.processes.async_child import AsyncChildProcess
from voronoi_client.processes.child import ChildProcess, Disconnected

TARGETS = """
import asyncio, os, signal, struct, subprocess, sys, time
from voronoi_client.processes.async_child import Inbox

def echo(parent, *first):
    parent.send(first)
    while True:
        message = parent.receive()
        print("noise"), os.write(1, b"more noise"), sys.stdin.read()
        parent.send(message)

def echo_on_a_loop(parent):
    async def main():
        inbox = Inbox(parent)
        while True:
            parent.send(await inbox.receive())
    asyncio.run(main())

def hold_the_interpreter_lock(parent):
    parent.send(subprocess.Popen(["sleep", "600"]).pid)
    sum(range(10**15))

def clean_up(parent):
    signal.signal(signal.SIGTERM, lambda *_: (open("cleaned", "w"), os._exit(0)))
    parent.send(os.getpid())
    time.sleep(600)

def fail(parent):
    raise ValueError("on purpose")

def die_in_mid_message(parent):
    os.write(parent.connection.fileno(), struct.pack("!i", 100) + b"half")
"""
PARENT = """
import asyncio, signal, time, uvloop
from voronoi_client.processes.async_child import AsyncChildProcess
from voronoi_client.processes.child import ChildProcess
from voronoi_client.processes.temporary_folder import temporary_folder

def blocking(target, **options):
    child = ChildProcess(target, **options)
    print(child.receive(), flush=True)
    time.sleep(600)

async def on_a_loop(target):
    child = AsyncChildProcess(target)
    print(await child.receive(), flush=True)
    await asyncio.sleep(600)
"""
LARGE = b"x" * (8 << 20)  # more than any pipe holds

on_each_loop = pytest.mark.parametrize("run", [asyncio.run, uvloop.run], ids=["asyncio", "uvloop"])


@pytest.fixture(autouse=True)
def targets(write, monkeypatch):
    write("targets.py", TARGETS)
    monkeypatch.setenv("PYTHONPATH", os.getcwd(), prepend=os.pathsep)


def kill_and_outwait(parent):
    """Kill a process, and wait until none of its descendants is running."""
    descendants = [str(each.pid) for each in psutil.Process(parent.pid).children(recursive=True)]
    assert running(descendants) == len(descendants) > 0
    parent.kill()
    wait_until(lambda: not running(descendants))


def test_messages_survive_whatever_the_child_prints_and_arguments_stay_private():
    with closing(ChildProcess("targets:echo", "s3cret", 2)) as child:
        assert child.receive() == ("s3cret", 2)
        for message in None, {"a": [1.5]}, LARGE:
            child.send(message)
            assert child.receive() == message
        process = psutil.Process(child.process.pid)
        assert "s3cret" not in repr([process.cmdline(), process.environ()])
        assert process.num_threads() == 1
    assert not process.is_running()


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize("call", ["blocking({!r})", "uvloop.run(on_a_loop({!r}))"])
def test_a_busy_child_and_its_own_child_end_with_a_killed_parent(start, call, frozen):
    parent = start("-c", PARENT + call.format("targets:hold_the_interpreter_lock"))
    grandchild = psutil.Process(int(parent.stdout.readline()))
    if frozen:
        grandchild.parent().suspend()
    kill_and_outwait(parent)


def test_a_child_that_is_stopped_with_sigterm_cleans_up_after_a_killed_parent(start):
    parent = start("-c", PARENT + "blocking('targets:clean_up', stop_with='SIGTERM')")
    assert parent.stdout.readline()
    kill_and_outwait(parent)
    assert os.path.exists("cleaned")


def test_a_temporary_folder_goes_with_a_killed_parent(start):
    script = "with temporary_folder() as folder: print(folder, flush=True); time.sleep(600)"
    parent = start("-c", PARENT + script)
    folder = Path(parent.stdout.readline().strip())
    (folder / "file").write_text("")
    kill_and_outwait(parent)
    assert not folder.exists()


def test_ctrl_c_reaches_only_the_parent():
    script = """
signal.signal(signal.SIGINT, lambda *_: None)
child = ChildProcess("targets:echo", "alive")
import os; os.killpg(0, signal.SIGINT)
child.receive(), child.send("still alive")
os.killpg(0, signal.SIGINT)
print(child.receive())
"""
    command = sys.executable, "-c", PARENT + script
    done = subprocess.run(command, capture_output=True, text=True, start_new_session=True)
    assert (done.stdout, done.stderr) == ("still alive\n", "")


@pytest.mark.parametrize(("target", "status"), [("fail", 1), ("die_in_mid_message", 0)])
def test_a_child_that_has_gone_is_reported_by_receive_and_not_by_send(target, status):
    with closing(ChildProcess(f"targets:{target}", stderr=subprocess.DEVNULL)) as child:
        with pytest.raises(Disconnected):
            child.receive()
        child.send("dropped")
    assert child.process.poll() == status


@on_each_loop
def test_a_frozen_child_blocks_neither_sending_nor_closing(run):
    async def main():
        child = AsyncChildProcess("targets:echo_on_a_loop")
        os.kill(child.pid, signal.SIGSTOP)
        child.send(LARGE)
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(child.receive(), 0.01)
        os.kill(child.pid, signal.SIGCONT)
        assert await child.receive() == LARGE
        os.kill(child.pid, signal.SIGSTOP)
        child.send(LARGE)
        await child.close()
        assert child.poll() == -signal.SIGKILL

    run(main())


@on_each_loop
def test_a_failed_child_gives_its_traceback_and_status_and_leaks_nothing(run):
    def resources():
        us = psutil.Process()
        return us.num_fds(), len(us.children()), threading.active_count()

    async def main():
        before, written = resources(), []
        child = AsyncChildProcess("targets:fail", on_stderr=written.append)
        for _ in range(2):
            with pytest.raises(Disconnected):
                await child.receive()
        await child.close()
        assert child.poll() == 1 and "".join(written).endswith("ValueError: on purpose\n")
        wait_until(lambda: all(now <= then for now, then in zip(resources(), before, strict=True)))

    run(main())
