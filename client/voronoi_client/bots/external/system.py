"""The names in `voronoi_client.processes` that running a bot needs, for this operating system."""

from ...processes import system as _system
from ...processes.interface import Child, Command, Streams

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
