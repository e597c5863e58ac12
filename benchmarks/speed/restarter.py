"""A script that forks a new server for each line of its input, and prints its process id.

The modules are loaded once, since that is most of what a start costs.
"""

import os
import signal
import sys
from contextlib import suppress

import voronoi_server.server  # noqa: F401
from voronoi_server.cli import main

if __name__ == "__main__":
    server = 0
    try:
        for _ in sys.stdin:
            if server:
                os.waitpid(server, 0)
            if not (server := os.fork()):
                print(os.getpid(), flush=True)
                main()
                break
    finally:
        if server:
            with suppress(ProcessLookupError):
                os.kill(server, signal.SIGKILL)
            os.waitpid(server, 0)
