"""All that running bots needs from the operating system. `posix` and `windows` each have it."""

import sys

from .interface import Child, Command, Streams

if sys.platform == "win32":
    from . import windows as _system
else:
    from . import posix as _system

ESCAPE = _system.ESCAPE
TO_MAKE_EXECUTABLE = _system.TO_MAKE_EXECUTABLE
Pipes = _system.Pipes
ProcessGroup = _system.ProcessGroup
adopt_orphans = _system.adopt_orphans
connection_pair = _system.connection_pair
end_orphans = _system.end_orphans
inherited_connection = _system.inherited_connection
is_executable = _system.is_executable
lock_folder = _system.lock_folder
program_file = _system.program_file

__all__ = [
    "ESCAPE",
    "TO_MAKE_EXECUTABLE",
    "Child",
    "Command",
    "Pipes",
    "ProcessGroup",
    "Streams",
    "adopt_orphans",
    "connection_pair",
    "end_orphans",
    "inherited_connection",
    "is_executable",
    "lock_folder",
    "program_file",
]
