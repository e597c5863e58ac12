"""The types that both systems share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol


class Streams(NamedTuple):
    """A new process's standard streams, as `subprocess` takes them."""

    stdin: int
    stdout: int
    stderr: int | None


@dataclass(frozen=True)
class Command:
    """A process to start. `megabytes` caps its data, unless it is 0.

    `shortcut` does the same as the words, in a fork of this process, on a system that can fork.
    With `keeps_orphans`, what its children leave behind stays among its descendants. Both are
    only for a process with one thread. `handles` are inherited besides the standard streams.
    """

    words: Sequence[str]
    folder: str | None = None
    megabytes: int = 0
    environment: Mapping[str, str] | None = None
    shortcut: Callable[[], object] | None = None
    keeps_orphans: bool = False
    handles: Sequence[int] = ()


class Child(Protocol):
    pid: int

    def poll(self) -> int | None: ...
    def wait(self) -> int: ...
    def kill(self) -> None: ...


class Channel(Protocol):
    """One end of a `multiprocessing` pipe."""

    def fileno(self) -> int: ...
    def send(self, obj: Any) -> None: ...
    def recv(self) -> Any: ...
    def close(self) -> None: ...
