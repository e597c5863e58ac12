"""Running a function in a child process that ends with its parent, even after SIGKILL.

The two processes exchange pickled messages over a connection of their own, so nothing that the
child prints can corrupt a message. The child has no extra thread, so it may fork.
"""

import os
import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing, suppress
from subprocess import DEVNULL, Popen
from typing import Any, Literal, cast

from . import system
from .interface import Command, PipeEnd, Streams


class Disconnected(EOFError):
    """The process at the other end of a channel has exited, or has closed its end."""


class Channel:
    """A blocking, two-way message channel between a parent process and its child."""

    def __init__(self, connection: PipeEnd) -> None:
        self.connection = connection

    def send(self, message: object) -> None:
        """Send a message. If the other process has gone, drop it: `receive` reports that."""
        with suppress(ConnectionError):
            self.connection.send(message)

    def receive(self) -> Any:
        """Wait for the next message, or raise `Disconnected`."""
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            raise Disconnected from None


class ChildProcess(Channel):
    """A new Python process that calls `target`, "module:function", with a `Channel` and arguments.

    The arguments travel over the channel, because anybody can read a command line. The child is in
    a process group of its own, so Ctrl-C reaches only the parent.

    `stop_with` is how the child is stopped on `close`, and when the parent dies. A child may handle
    "SIGTERM" to clean up, except on Windows. With "EOF" it is never killed, and must exit by itself
    once `receive` raises `Disconnected`.
    """

    def __init__(
        self,
        target: str,
        *arguments: object,
        environment: Mapping[str, str] | None = None,
        stderr: int | None = None,
        stop_with: Literal["SIGKILL", "SIGTERM", "EOF"] = "SIGKILL",
    ) -> None:
        module, function = target.split(":")
        ours, theirs = system.connection_pair()
        super().__init__(ours)
        code = f"from {__name__} import run_child; from {module} import {function}; "
        command = Command(
            [sys.executable, "-P", "-u", "-c", f"{code}run_child({function}, {theirs.fileno()})"],
            environment=environment,
            handles=[theirs.fileno()],
            outlives_owner=stop_with == "EOF",
        )
        with closing(theirs), ExitStack() as on_failure:
            on_failure.callback(ours.close)
            self.group = system.ProcessGroup(gentle=stop_with != "SIGKILL")
            on_failure.callback(self.group.close)
            started = self.group.start(command, Streams(DEVNULL, DEVNULL, stderr))
            on_failure.pop_all()
        self.process = cast("Popen[bytes]", started)  # only a command with a shortcut is forked
        self.send(arguments)

    def close(self) -> None:
        """Stop the child, and wait until it has exited."""
        self.group.close()
        self.connection.close()
        self.process.wait()


def run_child(function: Callable[..., object], handle: int) -> None:
    """Call a child process's function with the arguments that its parent sends, and then exit."""
    parent = Channel(system.inherited_connection(handle))
    # An orderly exit would wait for threads, and close the channel before the status is set.
    try:
        with suppress(Disconnected):
            function(parent, *parent.receive())
        os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)
