"""A bot's own modules that are named like standard or installed ones, such as `statistics.py`.

They are imported inside a package of their own, and only the `import` statements of the bot's own
files lead there. So the runner, the standard library and NumPy go on getting the real ones.
"""

import builtins
import hashlib
import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from .import_intent import means_sibling

_PACKAGE = "_voronoi_siblings_"
# A copy of one of ours would have another `Game`, and Python's own parts always come first.
_NEVER = {"voronoi_client", "voronoi_protocol", *sys.builtin_module_names}

_shadowed: dict[Path, frozenset[str]] = {}
_import = builtins.__import__


def is_shadowed(place: Path) -> bool:
    """Whether importing the name of this file or folder gives another module, or is barred."""
    name = place.name.removesuffix(".py")
    if not name.isidentifier() or not place.exists():
        return False
    if name in sys.modules and sys.modules[name] is None:
        return True
    with suppress(ImportError, ValueError):
        if spec := find_spec(name):
            places = spec.submodule_search_locations or [spec.origin or ""]
            return all(Path(each).parent != place.parent for each in places)
    return False


def prefer_siblings(folder: Path) -> str:
    """Let the files in `folder` import each other under any name. Returns its `sys.path` entry."""
    places = (path for path in folder.glob("*") if path.suffix == ".py" or _is_package(path))
    names = {p.stem for p in places if not p.name.startswith("__") and is_shadowed(p)} - _NEVER
    return _redirect(folder, frozenset(names)) if names else str(folder)


def package_for(folder: Path) -> str:
    """The name of a package whose modules are those in `folder`."""
    name = _PACKAGE + hashlib.sha256(os.fsencode(folder)).hexdigest()[:12]
    if name not in sys.modules:
        spec = ModuleSpec(name, None)
        spec.submodule_search_locations = [str(folder)]
        sys.modules[name] = module_from_spec(spec)
    return name


class _PathEntry(str):
    """`multiprocessing` pickles `sys.path` for a spawned worker, and with it the redirection."""

    def __reduce__(self) -> tuple[Any, ...]:
        # From Python 3.13 a path pickles the very string that it was made from, which is `self`.
        folder = Path(str(self))
        return _redirect, (folder, _shadowed[folder])


def _redirect(folder: Path, names: frozenset[str]) -> str:
    global _import
    if not _shadowed:  # most bots have no such module, and import as ever
        _import, builtins.__import__ = builtins.__import__, _import_for_bots
    _shadowed[folder] = names
    package_for(folder)
    return _PathEntry(folder)


def _import_for_bots(
    name: str,
    globals: Mapping[str, object] | None = None,
    locals: Mapping[str, object] | None = None,
    fromlist: Sequence[str] | None = (),
    level: int = 0,
) -> ModuleType:
    top = name.partition(".")[0]
    # C code imports with its caller's globals and a list, and then looks in `sys.modules` itself.
    if globals and not level and not isinstance(fromlist, list):
        for folder, names in tuple(_shadowed.items()):
            if top in names and _is_meant(folder, top, globals):
                package = package_for(folder)
                module = _import(f"{package}.{name}", globals, locals, fromlist, 0)
                return module if fromlist else sys.modules[f"{package}.{top}"]
    return _import(name, globals, locals, fromlist, level)


def _is_meant(folder: Path, top: str, importer: Mapping[str, object]) -> bool:
    file = Path(str(importer.get("__file__")))
    module = str(importer.get("__name__")).removeprefix(f"{package_for(folder)}.")
    # Not just any file below it: a virtual environment may lie there too.
    if file.parent != folder and folder / module.partition(".")[0] not in file.parents:
        return False
    sibling = folder / top if _is_package(folder / top) else folder / f"{top}.py"
    return sibling != file and means_sibling(file, sibling)


def _is_package(path: Path) -> bool:
    return os.path.isfile(path / "__init__.py")
