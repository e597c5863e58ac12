"""The files that a program needs in order to run at all: the system's, and its interpreter's."""

import os
import shutil
import sys
from functools import cache
from pathlib import Path

import voronoi_protocol

_SYSTEM = ("/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store")
_SETTINGS = ("alternatives", "ld.so.*", "localtime", "java*", "python3*", "perl", "fonts", "R")
# Not all of an installation's folder, which may be a home folder.
_INSTALLED = ("bin", "lib", "lib64", "libexec", "include", "conf", "pyvenv.cfg")


@cache
def runtime_paths(program: str) -> list[Path]:
    """What this Python needs, and `program` if it is an installed one."""
    paths = [Path(each) for each in (*_SYSTEM, *filter(os.path.isabs, sys.path))]
    paths += (path for pattern in _SETTINGS for path in Path("/etc").glob(pattern))
    paths += Path(__file__).parents[2], Path(voronoi_protocol.__file__).parent
    roots = [Path(sys.prefix), Path(sys.base_prefix), *_installations(sys.executable)]
    if found := shutil.which(program):
        roots += _installations(found)
    paths += (root / part for root in roots for part in _INSTALLED)
    return sorted({path for path in paths if path.exists()})


def is_installed(file: Path) -> bool:
    """Whether it lies where interpreters and compilers do."""
    return file.parent.name == "bin"


def _installations(program: str) -> list[Path]:
    """One for each link on the way to the program's file."""
    steps = [Path(os.path.abspath(program))]
    while steps[-1].is_symlink() and len(steps) < 40:
        steps.append(Path(os.path.normpath(steps[-1].parent / steps[-1].readlink())))
    return [step.parents[1] for step in (*steps, steps[0].resolve()) if is_installed(step)]
