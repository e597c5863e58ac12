"""The types that the modules `posix` and `windows` share."""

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
    """A process to start: its command line, working folder, memory limit and environment.

    `megabytes` limits its data, and 0 is no limit. `shortcut` is a function that does the same as
    `words`, and is called in a fork instead where the system can fork. With `keeps_orphans`, the
    process adopts its orphaned descendants. Only a parent with one thread may use those two.
    `handles` are inherited besides the standard streams. With `outlives_owner`, a process started
    from `words` stays out of the `ProcessGroup` that starts it, and must exit by itself.
    """

    words: Sequence[str]
    folder: str | None = None
    megabytes: int = 0
    environment: Mapping[str, str] | None = None
    shortcut: Callable[[], object] | None = None
    keeps_orphans: bool = False
    handles: Sequence[int] = ()
    outlives_owner: bool = False


class Child(Protocol):
    """A started process, with the methods of `subprocess.Popen` that a fork has too."""

    pid: int

    def poll(self) -> int | None: ...
    def wait(self) -> int: ...
    def kill(self) -> None: ...


class PipeEnd(Protocol):
    """One end of a `multiprocessing` pipe."""

    def fileno(self) -> int: ...
    def send(self, obj: Any) -> None: ...
    def recv(self) -> Any: ...
    def close(self) -> None: ...
