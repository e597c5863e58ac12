"""Importing a bot's file as a submodule of this module, under a name made from its path.

A bot in `random.py` therefore replaces no standard module, and two files called `bot.py` do not
clash. A process that the bot starts with `multiprocessing` finds the bot by that name, since
importing this module installs the finder.
"""

import hashlib
import importlib
import os
import sys
from collections.abc import Iterable
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import find_spec, spec_from_loader
from pathlib import Path
from types import CodeType, ModuleType

from .siblings import prefer_siblings
from .source_text import compilable

__path__: list[str] = []

_appended_folders: list[str] = []
_shared_folders: set[Path] = set()
# The standard library looks for some modules that are not there: other systems', and Jython's.
_RESERVED = sys.stdlib_module_names | {"org"}


def import_file(path: Path) -> ModuleType:
    """Import the Python file at `path`, running it again even if it was imported before."""
    name = f"{__name__}.bot_{hashlib.sha256(os.fsencode(path)).hexdigest()[:12]}"
    os.environ[_path_variable(name)] = str(path)
    append_to_import_path(path.parent)
    sys.modules.pop(name, None)
    return importlib.import_module(name)


def append_to_import_path(folder: Path) -> None:
    """Put `folder` last on `sys.path`, to supply modules that are neither standard nor installed.

    The folder may hold other people's bots under any name, so a file named like a standard module
    is only for the folder's own files. It stays on the path, since a bot may import while it plays.
    """
    entry = str(folder)
    if entry in sys.path and entry not in _appended_folders:
        return
    names = {path.name.partition(".")[0] for path in folder.glob("*")} & _RESERVED
    _hide_modules(name for name in names if not (name in sys.modules or find_spec(name)))
    _appended_folders[:] = [entry, *(e for e in _appended_folders if e != entry and e in sys.path)]
    sys.path[:] = [each for each in sys.path if each not in _appended_folders] + _appended_folders
    importlib.invalidate_caches()
    if folder not in _shared_folders:
        _appended_folders[0] = sys.path[-len(_appended_folders)] = prefer_siblings(folder)


def mark_folder_as_shared(folder: Path, rivals: Iterable[str]) -> None:
    """Record that `folder` holds several students' bots, and block imports of the modules `rivals`.

    A file there is then never imported in place of a standard or installed module of its name.
    """
    _shared_folders.add(folder)
    _hide_modules(rivals)


def _hide_modules(names: Iterable[str]) -> None:
    """Make every import of the modules `names` fail, as if they were not installed."""
    for name in names:
        sys.modules[name] = None  # type: ignore[assignment]


def _path_variable(module: str) -> str:
    """Return the name of the environment variable that holds the path of a bot module's file."""
    return f"_VORONOI_{module.rpartition('.')[2].upper()}"


class _FreshLoader(SourceFileLoader):
    """A loader that reads UTF-16 too, and ignores .pyc files, which miss edits within a second."""

    def get_code(self, fullname: str) -> CodeType:
        """Compile a bot's file from its source, never from cached bytecode."""
        return compile(compilable(self.get_data(self.path)), self.path, "exec", dont_inherit=True)


class _BotFileFinder:
    """An import finder for the names that `import_file` gives, in this process or its children."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        """Return the spec of a bot's module, whose path is in the environment, or else None."""
        file = os.environ.get(_path_variable(name)) if name.startswith(f"{__name__}.") else None
        return spec_from_loader(name, _FreshLoader(name, file), is_package=False) if file else None


sys.meta_path.append(_BotFileFinder())
