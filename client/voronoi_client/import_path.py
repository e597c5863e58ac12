"""Keeping the current directory, where hand-ins may lie, off the command's import path.

`python -m` puts that directory first. Importing this module removes it, before the package imports
anything else.
"""

import sys

if sys.argv[:1] == ["-m"] and not sys.flags.safe_path:
    # The module's name stands just before its arguments.
    _module = sys.orig_argv[-len(sys.argv)].removeprefix("-m")
    if _module in ("voronoi_client", "voronoi_client.__main__"):
        del sys.path[0]
