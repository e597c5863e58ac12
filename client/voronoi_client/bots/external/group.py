"""Process groups that end when their owner does, however it ends."""

import os
import signal
import subprocess
from contextlib import suppress

from ..errors import InvalidBot


class ProcessGroup:
    """A group led by a shell that waits on a pipe from this process, and then signals the group.

    The kernel closes that pipe even after SIGKILL. Unlike Linux's parent-death signal, this
    reaches grandchildren, works on macOS, and does not fire when the starting thread ends.
    """

    def __init__(self, signal_name: str = "KILL") -> None:
        if os.name != "posix":
            raise InvalidBot("Contests and exec: bots need Linux or macOS. On Windows, use WSL.")
        self._signal = signal.Signals[f"SIG{signal_name}"]
        self._leader = subprocess.Popen(
            ["/bin/sh", "-c", f"read line; kill -s {signal_name} 0"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )
        self.id = self._leader.pid

    def interrupt(self) -> None:
        """Signal every member."""
        if self._leader.returncode is None:  # until the leader is reaped, its id is not reused
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.id, self._signal)

    def close(self) -> None:
        self.interrupt()
        assert self._leader.stdin is not None
        self._leader.stdin.close()
        self._leader.wait()
