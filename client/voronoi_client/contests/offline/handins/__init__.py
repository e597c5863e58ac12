"""The pipeline from a course site's download to entrants. Nothing here runs a student's code.

Its stages are the packages `download`, `students`, `programs` and `entrants`, in that order, and
each imports only from those before it. `pipeline` runs them. It is slow to import, so callers
import it only once they have something to read.
"""

import os
from pathlib import Path

from voronoi_client.bots.detection import COMPILED_SUFFIXES

from .file_names import archive_stem
from .hand_in import HandIn

__all__ = ["HandIn", "is_download"]


def is_download(path: Path) -> bool:
    """Return whether `path` must be read as hand-ins, instead of being run directly as a bot.

    That holds for a folder, an archive, a jar, a notebook, a `.py.txt` and source to be compiled.
    """
    if not os.path.isfile(path):
        return os.path.isdir(path)
    needs_work = path.name.lower().endswith((".ipynb", ".jar", ".py.txt", *COMPILED_SUFFIXES))
    return needs_work or archive_stem(path.name) is not None
