"""Importing a bot's file as a module of this one, under a name made from its path.

So a bot in `random.py` replaces no module, nor another `bot.py`. And a process that the bot starts
with `multiprocessing` finds it by that name, since importing this module installs the finder.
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

_searched: list[str] = []
_shared: set[Path] = set()
# The standard library looks for some modules that are not there: other systems', and Jython's.
_RESERVED = sys.stdlib_module_names | {"org"}


def import_file(path: Path) -> ModuleType:
    """Run the file afresh."""
    name = f"{__name__}.bot_{hashlib.sha256(os.fsencode(path)).hexdigest()[:12]}"
    os.environ[_variable(name)] = str(path)
    search_last(path.parent)
    sys.modules.pop(name, None)
    return importlib.import_module(name)


def search_last(folder: Path) -> None:
    """Let `folder` supply the modules that are neither standard nor installed.

    It may hold other people's bots, under any name, so its other modules are only for its own
    files. It stays on the path, since a bot may import while it plays.
    """
    entry = str(folder)
    if entry in sys.path and entry not in _searched:
        return
    names = {path.name.partition(".")[0] for path in folder.glob("*")} & _RESERVED
    _hide_modules(name for name in names if not (name in sys.modules or find_spec(name)))
    _searched[:] = [entry, *(each for each in _searched if each != entry and each in sys.path)]
    sys.path[:] = [each for each in sys.path if each not in _searched] + _searched
    importlib.invalidate_caches()
    if folder not in _shared:
        _searched[0] = sys.path[-len(_searched)] = prefer_siblings(folder)


def share_folder(folder: Path, rivals: Iterable[str]) -> None:
    """It holds a class's hand-ins: none replaces a module, and the `rivals` cannot be imported."""
    _shared.add(folder)
    _hide_modules(rivals)


def _hide_modules(names: Iterable[str]) -> None:
    """Make importing them fail, as for modules that are not there."""
    for name in names:
        sys.modules[name] = None  # type: ignore[assignment]


def _variable(module: str) -> str:
    return f"_VORONOI_{module.rpartition('.')[2].upper()}"


class _AsSaved(SourceFileLoader):
    """Reads UTF-16 too, and never a cached compilation, which misses an edit within a second."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(compilable(self.get_data(self.path)), self.path, "exec", dont_inherit=True)


class _Finder:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        file = os.environ.get(_variable(name)) if name.startswith(f"{__name__}.") else None
        return spec_from_loader(name, _AsSaved(name, file), is_package=False) if file else None


sys.meta_path.append(_Finder())
