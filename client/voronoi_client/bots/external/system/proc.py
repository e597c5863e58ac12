"""What Linux's /proc says of processes. On other systems it finds nothing."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress


def children(pid: int) -> list[int]:
    with suppress(OSError):
        threads = os.listdir(f"/proc/{pid}/task")
        return [int(c) for each in threads for c in _read(pid, f"task/{each}/children").split()]
    return []


def family(pid: int) -> Iterator[int]:
    """`pid` and its descendants. Each is yielded before its children are read."""
    waiting = [pid]
    while waiting:
        yield (member := waiting.pop())
        waiting += children(member)


def is_alive(pid: int) -> bool:
    return _read(pid, "stat").rpartition(b") ")[2][:1] not in (b"", b"Z")


def uses_more_than(megabytes: int, pids: list[int]) -> bool:
    """The first sum is quick, but counts a page once for each process that shares it."""
    return (
        _kilobytes(pids, "status", (b"RssAnon:", b"RssShmem:")) > megabytes << 10
        and _kilobytes(pids, "smaps_rollup", (b"Pss_Anon:", b"Pss_Shmem:")) > megabytes << 10
    )


def _kilobytes(pids: Iterable[int], file: str, fields: tuple[bytes, ...]) -> int:
    lines = (line for pid in pids for line in _read(pid, file).split(b"\n"))
    return sum(int(line.split()[1]) for line in lines if line.startswith(fields))


def _read(pid: int, file: str) -> bytes:
    with suppress(OSError), open(f"/proc/{pid}/{file}", "rb", buffering=0) as stream:
        return stream.read()
    return b""
