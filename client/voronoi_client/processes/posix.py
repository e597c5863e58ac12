"""Processes, pipes and locks on Linux and macOS."""

import sys

assert sys.platform != "win32"

import ctypes
import fcntl
import os
import resource
import selectors
import signal
import subprocess
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path

from . import proc
from .interface import Child, Command, PipeEnd, Streams

ESCAPE = "\\"
"""The escape character in a command line."""
TO_MAKE_EXECUTABLE = "run chmod +x on it"

_PR_SET_CHILD_SUBREAPER = 36
_GRACE_SECONDS = 0.25
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
_adopts_orphans = False


class ProcessGroup:
    """Processes that are killed when their owner ends, by SIGTERM if `gentle` or else SIGKILL.

    The group's leader is a shell that waits on a pipe from the owner, and then signals the group.
    The kernel closes that pipe even after SIGKILL. Unlike Linux's parent-death signal, this reaches
    grandchildren, works on macOS, and does not fire when the starting thread ends.
    """

    def __init__(self, *, gentle: bool = False) -> None:
        self._signal = signal.SIGTERM if gentle else signal.SIGKILL
        # A paused group that loses its owner is sent SIGHUP, which its leader must outlive.
        script = f"trap '' HUP; read line; kill -s {self._signal.name[3:]} 0"
        self._leader = subprocess.Popen(
            ["/bin/sh", "-c", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )
        self._children: list[Child] = []
        self._paused: list[int] = []

    def start(self, command: Command, streams: Streams) -> Child:
        """Start a command as a member of the group."""
        child: Child
        if command.shortcut:
            child = _Fork(command.shortcut, command, streams, self._leader.pid)
        else:
            # The limit is on data and not address space, of which Node and Java reserve gigabytes.
            cap = f"ulimit -d {command.megabytes << 10} 2>/dev/null; " if command.megabytes else ""
            child = subprocess.Popen(
                ["/bin/sh", "-c", cap + 'exec "$@"', "sh", *command.words],
                **streams._asdict(),
                cwd=command.folder,
                env=command.environment,
                pass_fds=command.handles,
                process_group=0 if command.outlives_owner else self._leader.pid,
                preexec_fn=adopt_orphans if command.keeps_orphans else None,
            )
        self._children.append(child)
        return child

    def pause(self) -> None:
        """Suspend every member, and on Linux also the descendants that have left the group."""
        self._signal_group(signal.SIGSTOP)
        _signal_each([self._leader.pid], signal.SIGCONT)
        self._paused = _signal_each(self._members_and_descendants(), signal.SIGSTOP)

    def resume(self) -> None:
        """Continue the processes that `pause` suspended."""
        if self._paused:
            _signal_each(reversed(self._paused), signal.SIGCONT)
            self._signal_group(signal.SIGCONT)
            self._paused = []

    def uses_more_than(self, megabytes: int) -> bool:
        """Return whether the members' total memory is over a limit. Only Linux can say yes."""
        return proc.uses_more_than(megabytes, list(self._members_and_descendants()))

    def interrupt(self) -> None:
        """Kill every member, without waiting."""
        self._signal_group(self._signal)

    def close(self) -> None:
        """Kill every member, and release the group. The caller still waits for each child."""
        if self._signal == signal.SIGKILL:
            self._kill_descendants()
        self.interrupt()
        assert self._leader.stdin is not None
        self._leader.stdin.close()
        self._leader.wait()

    def _kill_descendants(self) -> None:
        """Kill the members' descendants: by SIGTERM, and after a short grace by SIGKILL.

        The grace lets the resource tracker of `multiprocessing` free its semaphores.
        """
        if len(family := list(self._members_and_descendants())) > len(self._children):
            for child in self._children:
                child.kill()
            _signal_each(family, signal.SIGTERM)
            self.resume()
            deadline = time.monotonic() + _GRACE_SECONDS
            while (family := [*filter(proc.is_alive, family)]) and time.monotonic() < deadline:
                time.sleep(0.001)
            _signal_each(family, signal.SIGKILL)

    def _members_and_descendants(self) -> Iterator[int]:
        """Yield the process id of each running child, and on Linux of its descendants."""
        for child in self._children:
            if child.poll() is None:
                yield from proc.process_tree(child.pid)

    def _signal_group(self, number: int) -> None:
        if self._leader.returncode is None:  # until the leader is reaped, its id is not reused
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._leader.pid, number)


def _signal_each(pids: Iterable[int], number: int) -> list[int]:
    """Send a signal to each process, and return the ids of those that it reached."""
    signalled = []
    for pid in pids:
        with suppress(ProcessLookupError, PermissionError):
            os.kill(pid, number)
            signalled.append(pid)
    return signalled


class _Fork:
    """A fork of this process that calls `main` and exits, with the methods of `Child`."""

    def __init__(
        self, main: Callable[[], object], command: Command, streams: Streams, group: int
    ) -> None:
        self._status: int | None = None
        self.pid = os.fork()
        if self.pid:
            with suppress(OSError):  # both sides join the group, so neither has to wait
                os.setpgid(self.pid, group)
            return
        try:
            os.setpgid(0, group)
            _set_up_fork(command, streams)
            main()
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)

    def poll(self) -> int | None:
        return self._reap(os.WNOHANG)

    def wait(self) -> int:
        return self._reap(0) or 0

    def kill(self) -> None:
        if self._status is None:
            os.kill(self.pid, signal.SIGKILL)

    def _reap(self, flags: int) -> int | None:
        """Return the exit status, calling `waitpid` with `flags` if it is not yet known."""
        if self._status is None:
            pid, status = os.waitpid(self.pid, flags)
            self._status = os.waitstatus_to_exitcode(status) if pid else None
        return self._status


def _set_up_fork(command: Command, streams: Streams) -> None:
    """Give a new fork the streams, memory limit and folder that `command` would start with."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for target, source in enumerate(streams):
        if source is not None:
            os.dup2(source, target)
    os.closerange(3, 1024)  # a worker has only a few
    if command.megabytes:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (command.megabytes << 20,) * 2)
    if command.keeps_orphans:
        adopt_orphans()
    os.chdir(command.folder or ".")


class Pipes:
    """The parent's non-blocking ends of a child's standard input and output pipes."""

    def __init__(self, stdin: int, outputs: list[int]) -> None:
        self._stdin, self._outputs = stdin, outputs
        self._unsent = memoryview(b"")
        self._selector = selectors.PollSelector()
        os.set_blocking(stdin, False)
        for output in outputs:
            self._selector.register(output, selectors.EVENT_READ)

    @property
    def is_sending(self) -> bool:
        """Whether some of the data given to `send` has yet to be written."""
        return bool(self._unsent)

    def send(self, data: bytes) -> None:
        """Start writing data to the child's input. `receive` writes whatever does not fit yet."""
        self._unsent = memoryview(data)
        self._write()

    def receive(self, seconds: float) -> list[tuple[int, bytes]]:
        """Wait up to `seconds` for output, and return it as (file descriptor, data) pairs."""
        # With a pipe full or closed, there is no event to wait for.
        must_poll = self._unsent or self._outputs[0] not in self._selector.get_map()
        received = []
        for key, _ in self._selector.select(min(seconds, 0.001) if must_poll else seconds):
            if data := os.read(key.fd, 1 << 20):
                received.append((key.fd, data))
            else:
                self._selector.unregister(key.fd)
        if self._unsent:
            self._write()
        return received

    def drain(self) -> list[tuple[int, bytes]]:
        """Return the output that a paused or exited process has left in the pipes."""
        return self.receive(0)

    def close(self) -> None:
        self._selector.close()
        for end in self._stdin, *self._outputs:
            os.close(end)

    def _write(self) -> None:
        """Write as much of the unsent input as the pipe has room for."""
        try:
            self._unsent = self._unsent[os.write(self._stdin, self._unsent) :]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._unsent = self._unsent[:0]  # the process's exit status will explain more


def adopt_orphans() -> None:
    """Make this process the parent of its orphaned descendants. It works only on Linux."""
    global _adopts_orphans
    _adopts_orphans = _prctl is not None and _prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0


def end_orphans() -> None:
    """Kill and reap all of this process's descendants, if `adopt_orphans` has been called.

    Each one that is killed leaves its own children to this process, for the next pass.
    """
    with suppress(OSError):  # no child is left
        while _adopts_orphans and (os.waitpid(-1, os.WNOHANG)[0] or proc.children(os.getpid())):
            for child in _signal_each(proc.children(os.getpid()), signal.SIGKILL):
                os.waitpid(child, 0)


def connection_pair() -> tuple[PipeEnd, PipeEnd]:
    """Return the two ends of a new two-way pipe for pickled messages."""
    return Pipe()


def inherited_connection(handle: int) -> PipeEnd:
    """Open the end of a `connection_pair` that this process inherited from its parent."""
    return Connection(handle)


def program_file(path: Path) -> Path:
    """Return the file that runs when a command names `path`: on this system, the same one."""
    return path


def is_executable(file: Path) -> bool:
    return os.access(file, os.X_OK)


@contextmanager
def lock_folder(folder: Path) -> Iterator[None]:
    """Hold an exclusive lock on a folder, or raise `BlockingIOError` if it is locked already."""
    with ExitStack() as stack:
        lock = os.open(folder, os.O_RDONLY)
        stack.callback(os.close, lock)
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
