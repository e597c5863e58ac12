"""Keeps the current directory, where hand-ins may lie, off the command's import path.

`python -m` puts it first. Importing this module takes it off, before the package imports any other.
"""

import sys

if sys.argv[:1] == ["-m"] and not sys.flags.safe_path:
    # The module's name stands just before its arguments.
    _module = sys.orig_argv[-len(sys.argv)].removeprefix("-m")
    if _module in ("voronoi_client", "voronoi_client.__main__"):
        del sys.path[0]
