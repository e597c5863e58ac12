"""Processes, pipes and locks on Windows. It has the same names as `posix`."""

import sys

assert sys.platform == "win32"

import _winapi
import msvcrt
import os
import queue
import shutil
import subprocess
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import PipeConnection
from pathlib import Path

from . import job_objects
from .interface import Child, Command, PipeEnd, Streams

ESCAPE = ""
TO_MAKE_EXECUTABLE = "build it for Windows"

_EXECUTABLE_SUFFIXES = (".exe", ".com", ".cmd", ".bat")
_CREATE_SUSPENDED = 0x4
_CONNECTION_BYTES = 4 << 20
_EXIT_TIMEOUT_SECONDS = 2.0


class ProcessGroup:
    """Processes that are killed when their owner ends: a Job Object.

    `gentle` has no effect, since no process can leave a job, and so none needs cleaning up.
    """

    def __init__(self, *, gentle: bool = False) -> None:
        self._job = job_objects.Job()
        self._paused: set[int] = set()

    def start(self, command: Command, streams: Streams) -> Child:
        """Start a command as a member of the group."""
        self._job.limit(command.megabytes)
        for handle in command.handles:
            os.set_handle_inheritable(handle, True)
        program, *arguments = command.words
        child = subprocess.Popen(
            [shutil.which(program) or program, *arguments],  # Windows alone would try only .exe
            **streams._asdict(),
            cwd=command.folder,
            env=command.environment,
            startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": [*command.handles]}),
            # It runs only once it is in the job, and Ctrl-C reaches only its owner.
            creationflags=_CREATE_SUSPENDED | subprocess.CREATE_NEW_PROCESS_GROUP,
        )
        try:
            if not command.outlives_owner:
                self._job.add(child.pid)
        except OSError:
            child.kill()
            raise
        job_objects.resume(child.pid)
        return child

    def pause(self) -> None:
        """Suspend every member, including any that starts meanwhile."""
        while running := set(self._job.members()) - self._paused:
            self._paused |= running
            for pid in running:
                job_objects.suspend(pid)

    def resume(self) -> None:
        """Continue the processes that `pause` suspended."""
        while self._paused:
            job_objects.resume(self._paused.pop())

    def uses_more_than(self, megabytes: int) -> bool:
        """Return False: the members' total memory is not measured on Windows."""
        return False

    def interrupt(self) -> None:
        """Kill every member, without waiting."""
        self._job.terminate()

    def close(self) -> None:
        """Kill every member and wait for it to exit, since a folder in use cannot be removed."""
        self.interrupt()
        deadline = time.monotonic() + _EXIT_TIMEOUT_SECONDS
        while self._job.members() and time.monotonic() < deadline:
            time.sleep(0.001)
        self._job.close()


class Pipes:
    """The parent's non-blocking ends of a child's standard input and output pipes.

    Windows cannot poll a pipe, so each has a thread, which also closes it.
    """

    def __init__(self, stdin: int, outputs: list[int]) -> None:
        self._unsent: queue.Queue[bytes] = queue.Queue()
        self._received: queue.SimpleQueue[tuple[int, bytes]] = queue.SimpleQueue()
        # A thread reads again only once its last data is taken, so a flood waits in the pipe.
        self._taken = {output: threading.Semaphore(0) for output in outputs}
        self._closed = False
        _start_pipe_thread(self._write, stdin)
        for output in outputs:
            _start_pipe_thread(self._read, output)

    @property
    def is_sending(self) -> bool:
        """Always False, since a thread writes the queued input in order."""
        return False

    def send(self, data: bytes) -> None:
        """Queue data for the child's input."""
        self._unsent.put(data)

    def receive(self, seconds: float) -> list[tuple[int, bytes]]:
        """Wait up to `seconds` for output, and return it as (file descriptor, data) pairs."""
        received = []
        with suppress(queue.Empty):
            received.append(self._received.get(timeout=max(seconds, 0)))
            while True:
                received.append(self._received.get_nowait())
        for output, _ in received:
            self._taken[output].release()
        return received

    def drain(self) -> list[tuple[int, bytes]]:
        """Return the output of a paused or exited process, giving the threads time to read it."""
        return [piece for _ in range(3) for piece in self.receive(0.05)]

    def close(self) -> None:
        self._closed = True
        self._unsent.put(b"")
        for taken in self._taken.values():
            taken.release()

    def _write(self, stdin: int) -> None:
        """Write queued data to the child's input until the pipes are closed."""
        with suppress(OSError), open(stdin, "wb") as stream:
            while data := self._unsent.get():
                stream.write(data)
                stream.flush()

    def _read(self, output: int) -> None:
        """Queue the data from one of the child's outputs until it ends or the pipes are closed."""
        with suppress(OSError), open(output, "rb", buffering=0) as stream:
            while not self._closed and (data := stream.read(1 << 16)):
                self._received.put((output, data))
                self._taken[output].acquire()


def _start_pipe_thread(work: Callable[[int], None], end: int) -> None:
    """Start a daemon thread that calls `work` with `end`, the file descriptor of a pipe."""
    threading.Thread(target=work, args=[end], name="voronoi-pipe", daemon=True).start()


def adopt_orphans() -> None:
    """Do nothing: on Windows an orphaned process stays in its Job Object."""


def end_orphans() -> None:
    """Do nothing: on Windows closing a Job Object has killed its orphaned processes."""


def connection_pair() -> tuple[PipeEnd, PipeEnd]:
    """Return the two ends of a new two-way pipe for pickled messages.

    `multiprocessing.Pipe` buffers only 8 KB on Windows, so both sides could block in `send`.
    """
    name = rf"\\.\pipe\voronoi-{uuid.uuid4().hex}"
    overlapped = _winapi.FILE_FLAG_OVERLAPPED
    ours = _winapi.CreateNamedPipe(
        name,
        _winapi.PIPE_ACCESS_DUPLEX | _winapi.FILE_FLAG_FIRST_PIPE_INSTANCE | overlapped,
        _winapi.PIPE_TYPE_MESSAGE | _winapi.PIPE_READMODE_MESSAGE,
        1,
        _CONNECTION_BYTES,
        _CONNECTION_BYTES,
        _winapi.NMPWAIT_WAIT_FOREVER,
        _winapi.NULL,
    )
    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    theirs = _winapi.CreateFile(
        name, access, 0, _winapi.NULL, _winapi.OPEN_EXISTING, overlapped, _winapi.NULL
    )
    _winapi.SetNamedPipeHandleState(theirs, _winapi.PIPE_READMODE_MESSAGE, None, None)
    _winapi.ConnectNamedPipe(ours, overlapped=True).GetOverlappedResult(True)
    return PipeConnection(ours), PipeConnection(theirs)


def inherited_connection(handle: int) -> PipeEnd:
    """Open the end of a `connection_pair` that this process inherited from its parent."""
    return PipeConnection(handle)


def program_file(path: Path) -> Path:
    """Return the file that runs when a command names `path`, which may omit .exe or the like."""
    files = (Path(f"{path}{suffix}") for suffix in _EXECUTABLE_SUFFIXES)
    return next(filter(os.path.isfile, files), path)


def is_executable(file: Path) -> bool:
    return file.suffix.lower() in _EXECUTABLE_SUFFIXES


@contextmanager
def lock_folder(folder: Path) -> Iterator[None]:
    """Hold an exclusive lock on a folder, or raise `BlockingIOError` if it is locked already."""
    with (folder / ".lock").open("ab") as lock:
        try:
            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            raise BlockingIOError from None
        yield
