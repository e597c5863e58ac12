"""The files that a program needs in order to run at all: the system's, and its interpreter's."""

import os
import shutil
import sys
from functools import cache
from pathlib import Path

import voronoi_protocol

_SYSTEM_FOLDERS = ("/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store")
_ETC_PATTERNS = ("alternatives", "ld.so.*", "localtime", "java*", "python3*", "perl", "fonts", "R")
# Not all of an installation's folder, which may be a home folder.
_INSTALL_SUBFOLDERS = ("bin", "lib", "lib64", "libexec", "include", "conf", "pyvenv.cfg")


@cache
def runtime_paths(program: str) -> list[Path]:
    """Return the paths that a sandbox must show for this Python, and `program`, to run."""
    paths = [Path(each) for each in (*_SYSTEM_FOLDERS, *filter(os.path.isabs, sys.path))]
    paths += (path for pattern in _ETC_PATTERNS for path in Path("/etc").glob(pattern))
    paths += Path(__file__).parents[2], Path(voronoi_protocol.__file__).parent
    roots = [Path(sys.prefix), Path(sys.base_prefix), *_install_roots(sys.executable)]
    if found := shutil.which(program):
        roots += _install_roots(found)
    paths += (root / part for root in roots for part in _INSTALL_SUBFOLDERS)
    return sorted({path for path in paths if path.exists()})


def is_installed(file: Path) -> bool:
    """Return whether a file is in a `bin` folder, as interpreters and compilers are."""
    return file.parent.name == "bin"


def _install_roots(program: str) -> list[Path]:
    """Return the installation prefix, such as /usr, of a program and of each link's target."""
    steps = [Path(os.path.abspath(program))]
    while steps[-1].is_symlink() and len(steps) < 40:
        steps.append(Path(os.path.normpath(steps[-1].parent / steps[-1].readlink())))
    return [step.parents[1] for step in (*steps, steps[0].resolve()) if is_installed(step)]
