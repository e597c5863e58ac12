"""Windows' Job Objects, through ctypes."""

import sys

assert sys.platform == "win32"

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_int64, c_size_t, c_uint64
from ctypes.wintypes import DWORD, HANDLE

_kernel = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = HANDLE
_native = ctypes.WinDLL("ntdll")  # only this layer can suspend a whole process

_PROCESS_ID_LIST, _EXTENDED_LIMITS = 3, 9
_PROCESS_MEMORY, _NO_CRASH_DIALOG, _KILL_ON_CLOSE = 0x100, 0x400, 0x2000
_TERMINATE, _SET_QUOTA, _SUSPEND_RESUME = 0x1, 0x100, 0x800


class _BasicLimits(ctypes.Structure):
    """Windows' JOBOBJECT_BASIC_LIMIT_INFORMATION."""

    _fields_ = (
        ("times", c_int64 * 2),
        ("flags", DWORD),
        ("working_set", c_size_t * 2),
        ("processes", DWORD),
        ("affinity", c_size_t),
        ("priorities", DWORD * 2),
    )


class _ExtendedLimits(ctypes.Structure):
    """Windows' JOBOBJECT_EXTENDED_LIMIT_INFORMATION."""

    _fields_ = (
        ("basic", _BasicLimits),
        ("io_counters", c_uint64 * 6),
        ("process_memory", c_size_t),
        ("other_memory", c_size_t * 3),
    )


class _ProcessIds(ctypes.Structure):
    """Windows' JOBOBJECT_BASIC_PROCESS_ID_LIST."""

    _fields_ = (("assigned", DWORD), ("listed", DWORD), ("ids", c_size_t * 4096))


class Job:
    """A set of processes that Windows kills when this handle closes, as when its owner dies."""

    def __init__(self) -> None:
        self._handle = HANDLE(_check_result(_kernel.CreateJobObjectW(None, None)))
        self.limit(0)

    def limit(self, megabytes: int) -> None:
        """Limit the memory that each process may commit. 0 is no limit."""
        flags = _KILL_ON_CLOSE | _NO_CRASH_DIALOG | (_PROCESS_MEMORY if megabytes else 0)
        limits = _ExtendedLimits(_BasicLimits(flags=flags), process_memory=megabytes << 20)
        arguments = _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits)
        _check_result(_kernel.SetInformationJobObject(self._handle, *arguments))

    def add(self, pid: int) -> None:
        """Put a process, and so its future children, in the job."""
        with _open_process(pid, _SET_QUOTA | _TERMINATE) as process:
            _check_result(_kernel.AssignProcessToJobObject(self._handle, process))

    def members(self) -> list[int]:
        """Return the ids of the job's processes."""
        found = _ProcessIds()
        arguments = _PROCESS_ID_LIST, ctypes.byref(found), ctypes.sizeof(found), None
        _kernel.QueryInformationJobObject(self._handle, *arguments)  # too many still fill the list
        return list(found.ids[: found.listed])

    def terminate(self) -> None:
        """Kill every process in the job."""
        _kernel.TerminateJobObject(self._handle, 1)

    def close(self) -> None:
        _kernel.CloseHandle(self._handle)
        self._handle = HANDLE()


def suspend(pid: int) -> None:
    """Suspend every thread of a process."""
    with _open_process(pid, _SUSPEND_RESUME) as process:
        _native.NtSuspendProcess(process)


def resume(pid: int) -> None:
    """Undo one suspension of a process."""
    with _open_process(pid, _SUSPEND_RESUME) as process:
        _native.NtResumeProcess(process)


@contextmanager
def _open_process(pid: int, rights: int) -> Iterator[HANDLE]:
    """Open a handle to a process. If it has exited, the handle is null and calls on it fail."""
    process = HANDLE(_kernel.OpenProcess(rights, False, pid))
    try:
        yield process
    finally:
        _kernel.CloseHandle(process)


def _check_result(result: int | None) -> int:
    """Return the result of a Windows API call, or raise the last error if the call failed."""
    if not result:
        raise ctypes.WinError(ctypes.get_last_error())
    return result
