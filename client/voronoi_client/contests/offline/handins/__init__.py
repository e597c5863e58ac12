"""From a course site's download to bots that can run. Nothing here runs a student's code.

`downloads` is slow to import, so it is left until there is something for it to read.
"""

import os
from pathlib import Path

from .hand_in import HandIn

__all__ = ["HandIn", "is_download"]


def is_download(path: Path) -> bool:
    """Whether `path` takes unpacking, converting or building before anything can run."""
    if not os.path.isfile(path) or path.suffix == ".py":
        return os.path.isdir(path)
    from .members import archive_stem
    from .sources import C_SUFFIXES

    needs_work = path.name.lower().endswith((".ipynb", ".java", ".jar", ".py.txt", *C_SUFFIXES))
    return needs_work or archive_stem(path.name) is not None
