"""Processes, pipes and locks on Windows. `posix` says what each name is for."""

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

from . import jobs
from .interface import Channel, Child, Command, Streams

ESCAPE = ""
TO_MAKE_EXECUTABLE = "build it for Windows"

_ENDINGS = (".exe", ".com", ".cmd", ".bat")
_CREATE_SUSPENDED = 0x4
_CONNECTION_BYTES = 4 << 20
_ENDING_SECONDS = 2.0


class ProcessGroup:
    """A Job Object. No process can leave it, so there is no need to be `gentle`."""

    def __init__(self, *, gentle: bool = False) -> None:
        self._job = jobs.Job()
        self._paused: set[int] = set()

    def start(self, command: Command, streams: Streams) -> Child:
        self._job.limit(command.megabytes)
        for handle in command.handles:
            os.set_handle_inheritable(handle, True)
        program, *arguments = command.words
        child = subprocess.Popen(
            [shutil.which(program) or program, *arguments],  # Windows alone would try only .exe
            stdin=streams.stdin,
            stdout=streams.stdout,
            stderr=streams.stderr,
            cwd=command.folder,
            env=command.environment,
            startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": [*command.handles]}),
            # It runs only once it is in the job, and Ctrl-C is for its owner to hear.
            creationflags=_CREATE_SUSPENDED | subprocess.CREATE_NEW_PROCESS_GROUP,
        )
        try:
            self._job.add(child.pid)
        except OSError:
            child.kill()
            raise
        jobs.resume(child.pid)
        return child

    def pause(self) -> None:
        while running := set(self._job.members()) - self._paused:
            self._paused |= running
            for pid in running:
                jobs.suspend(pid)

    def resume(self) -> None:
        while self._paused:
            jobs.resume(self._paused.pop())

    def uses_more_than(self, megabytes: int) -> bool:
        return False

    def interrupt(self) -> None:
        self._job.terminate()

    def close(self) -> None:
        """Waits for the members to go, since a folder that one is in cannot be removed."""
        self.interrupt()
        deadline = time.monotonic() + _ENDING_SECONDS
        while self._job.members() and time.monotonic() < deadline:
            time.sleep(0.001)
        self._job.close()


class Pipes:
    """Windows cannot wait on a pipe, so each has a thread, which closes it in the end."""

    def __init__(self, stdin: int, outputs: list[int]) -> None:
        self._unsent: queue.Queue[bytes] = queue.Queue()
        self._received: queue.SimpleQueue[tuple[int, bytes]] = queue.SimpleQueue()
        # A thread reads on once its last piece is taken, so a flood waits in the pipe.
        self._taken = {output: threading.Semaphore(0) for output in outputs}
        self._closed = False
        _in_thread(self._write, stdin)
        for output in outputs:
            _in_thread(self._read, output)

    @property
    def is_sending(self) -> bool:
        return False  # requests queue up in their order

    def send(self, data: bytes) -> None:
        self._unsent.put(data)

    def receive(self, seconds: float) -> list[tuple[int, bytes]]:
        received = []
        with suppress(queue.Empty):
            received.append(self._received.get(timeout=max(seconds, 0)))
            while True:
                received.append(self._received.get_nowait())
        for output, _ in received:
            self._taken[output].release()
        return received

    def drain(self) -> list[tuple[int, bytes]]:
        """The threads may not yet have read it."""
        return [piece for _ in range(3) for piece in self.receive(0.05)]

    def close(self) -> None:
        self._closed = True
        self._unsent.put(b"")
        for taken in self._taken.values():
            taken.release()

    def _write(self, stdin: int) -> None:
        with suppress(OSError), open(stdin, "wb") as stream:
            while data := self._unsent.get():
                stream.write(data)
                stream.flush()

    def _read(self, output: int) -> None:
        with suppress(OSError), open(output, "rb", buffering=0) as stream:
            while not self._closed and (data := stream.read(1 << 16)):
                self._received.put((output, data))
                self._taken[output].acquire()


def _in_thread(work: Callable[[int], None], end: int) -> None:
    threading.Thread(target=work, args=[end], name="voronoi-pipe", daemon=True).start()


def adopt_orphans() -> None:
    """A job holds on to them already."""


def end_orphans() -> None:
    """Closing a job has ended them already."""


def connection_pair() -> tuple[Channel, Channel]:
    """`multiprocessing.Pipe` holds 8 KB here, so both sides could wait to send for ever."""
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


def inherited_connection(handle: int) -> Channel:
    return PipeConnection(handle)


def program_file(path: Path) -> Path:
    files = (Path(f"{path}{ending}") for ending in _ENDINGS)
    return next(filter(os.path.isfile, files), path)


def is_executable(file: Path) -> bool:
    return file.suffix.lower() in _ENDINGS


@contextmanager
def lock_folder(folder: Path) -> Iterator[None]:
    with (folder / ".lock").open("ab") as lock:
        try:
            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            raise BlockingIOError from None
        yield
