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
_EXCLUDED = {"voronoi_client", "voronoi_protocol", *sys.builtin_module_names}

_shadowed: dict[Path, frozenset[str]] = {}
_import = builtins.__import__


def is_shadowed(place: Path) -> bool:
    """Return whether importing the name of a file or folder gives another module, or is blocked."""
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
    """Let a bot's files in `folder` import each other, even if named like installed modules.

    Return the entry to put on `sys.path` for the folder.
    """
    places = (path for path in folder.glob("*") if path.suffix == ".py" or _is_package(path))
    names = {p.stem for p in places if not p.name.startswith("__") and is_shadowed(p)} - _EXCLUDED
    return _redirect_imports(folder, frozenset(names)) if names else str(folder)


def package_for(folder: Path) -> str:
    """Return the name of a package whose modules are those in `folder`, creating it if need be."""
    name = _PACKAGE + hashlib.sha256(os.fsencode(folder)).hexdigest()[:12]
    if name not in sys.modules:
        spec = ModuleSpec(name, None)
        spec.submodule_search_locations = [str(folder)]
        sys.modules[name] = module_from_spec(spec)
    return name


class _PathEntry(str):
    """A `sys.path` entry that redirects imports again when `multiprocessing` unpickles it."""

    def __reduce__(self) -> tuple[Any, ...]:
        # From Python 3.13 a path pickles the very string that it was made from, which is `self`.
        folder = Path(str(self))
        return _redirect_imports, (folder, _shadowed[folder])


def _redirect_imports(folder: Path, names: frozenset[str]) -> str:
    """Hook `__import__` so that files in `folder` can get their local modules called `names`.

    Those would otherwise lose to installed modules. Return the folder's entry for `sys.path`.
    """
    global _import
    if not _shadowed:  # most bots have no such module, and keep the built-in import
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
    """Import as `__import__` does, but let a bot's local module beat an installed one of its name.

    That applies only to imports in the bot's own files that appear to want the local module.
    """
    top = name.partition(".")[0]
    # C code imports with its caller's globals and a list, and then looks in `sys.modules` itself.
    if globals and not level and not isinstance(fromlist, list):
        for folder, names in tuple(_shadowed.items()):
            if top in names and _wants_sibling(folder, top, globals):
                package = package_for(folder)
                module = _import(f"{package}.{name}", globals, locals, fromlist, 0)
                return module if fromlist else sys.modules[f"{package}.{top}"]
    return _import(name, globals, locals, fromlist, level)


def _wants_sibling(folder: Path, top: str, importer: Mapping[str, object]) -> bool:
    """Return whether an import of `top` should get the module in a bot's `folder`.

    The alternative is an installed module of that name. `importer` is the importing file's globals,
    and a file that is not the bot's own never gets the local module.
    """
    file = Path(str(importer.get("__file__")))
    module = str(importer.get("__name__")).removeprefix(f"{package_for(folder)}.")
    # Not just any file below it: a virtual environment may lie there too.
    if file.parent != folder and folder / module.partition(".")[0] not in file.parents:
        return False
    sibling = folder / top if _is_package(folder / top) else folder / f"{top}.py"
    return sibling != file and means_sibling(file, sibling)


def _is_package(path: Path) -> bool:
    return os.path.isfile(path / "__init__.py")
