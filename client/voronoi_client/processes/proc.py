"""Reading facts about processes from Linux's /proc. On other systems it finds nothing."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress


def children(pid: int) -> list[int]:
    """Return the process ids of a process's direct children."""
    with suppress(OSError):
        files = [f"task/{thread}/children" for thread in os.listdir(f"/proc/{pid}/task")]
        return [int(child) for file in files for child in _read_proc_file(pid, file).split()]
    return []


def process_tree(pid: int) -> Iterator[int]:
    """Yield `pid` and its descendants' ids, each before its own children are looked up."""
    waiting = [pid]
    while waiting:
        yield (member := waiting.pop())
        waiting += children(member)


def is_alive(pid: int) -> bool:
    """Return whether a process exists and is not a zombie."""
    return _read_proc_file(pid, "stat").rpartition(b") ")[2][:1] not in (b"", b"Z")


def uses_more_than(megabytes: int, pids: list[int]) -> bool:
    """Return whether the processes' total memory is over a limit, counting shared pages once.

    That sum is slow, so it is taken only if a quick one that overcounts them is over the limit.
    """
    return (
        _sum_kilobytes(pids, "status", (b"RssAnon:", b"RssShmem:")) > megabytes << 10
        and _sum_kilobytes(pids, "smaps_rollup", (b"Pss_Anon:", b"Pss_Shmem:")) > megabytes << 10
    )


def _sum_kilobytes(pids: Iterable[int], file: str, fields: tuple[bytes, ...]) -> int:
    """Add up the named memory fields of one /proc file over several processes."""
    lines = (line for pid in pids for line in _read_proc_file(pid, file).split(b"\n"))
    return sum(int(line.split()[1]) for line in lines if line.startswith(fields))


def _read_proc_file(pid: int, file: str) -> bytes:
    """Return the contents of /proc/PID/FILE, or no bytes if it cannot be read."""
    with suppress(OSError), open(f"/proc/{pid}/{file}", "rb", buffering=0) as stream:
        return stream.read()
    return b""
