"""The programs of the system that some tests need. A test skips if its program is missing."""

import os
import shutil
from pathlib import Path

import pytest

BROWSERS_DATABASES_AND_COMPILERS = {
    "c++": "g++",
    "cc": "gcc",
    "chromium": "chromium",
    "initdb": "postgresql",
    "javac": "default-jdk-headless",
    "pgbouncer": "pgbouncer",
    "redis-server": "redis-server",
}
PACKAGES = BROWSERS_DATABASES_AND_COMPILERS | {
    "bwrap": "bubblewrap",
    "curl": "curl",
    "git": "git",
    "nginx": "nginx-light",
    "node": "nodejs",
    "openssl": "openssl",
}
"""The Debian package of each program."""

_OTHER_NAMES = {"chromium": ("chromium-browser", "google-chrome")}
_FOLDERS = "/usr/sbin", *map(str, Path("/usr/lib/postgresql").glob("*/bin"))

left_out = set()
"""The programs that this run does without, even if they are installed."""


def program(name):
    """The program's path."""
    if name in left_out:
        pytest.skip(f"A quick run does without {name}.")
    search_path = os.pathsep.join([os.environ["PATH"], *_FOLDERS])
    for spelling in name, *_OTHER_NAMES.get(name, ()):
        if found := shutil.which(spelling, path=search_path):
            return found
    pytest.skip(f"{name} is missing: sudo apt-get install {PACKAGES[name]}")
