"""A script that runs a command in a temporary folder until its own standard input closes.

The system closes that pipe however the parent ends, even by SIGKILL, so nothing is left behind.
"""

import os
import subprocess
import sys
import tempfile
import threading


def main() -> int:
    with tempfile.TemporaryDirectory(prefix="voronoi-", ignore_cleanup_errors=True) as folder:
        child = subprocess.Popen(sys.argv[1:], cwd=folder, stdin=subprocess.DEVNULL)

        def kill_at_eof() -> None:
            while os.read(sys.stdin.fileno(), 1024):
                pass
            child.kill()

        threading.Thread(target=kill_at_eof, daemon=True).start()
        return child.wait()


if __name__ == "__main__":
    sys.exit(main())
