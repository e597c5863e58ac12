"""Which files are a bot's own, and which are those of others that lie beside it."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from ...bots import InvalidBot
from ...bots.detection import detect_bot
from ...bots.external.commands import split_command
from ...bots.external.runtime import is_installed
from ...bots.external.sandbox import Sandbox
from ..entrants import Entrant

_PACKED = (".zip", ".ipynb")


def sandbox_for(entrants: Iterable[Entrant], private: Iterable[Path]) -> Sandbox:
    """One that hides each entrant from the others, and the `private` folders from all."""
    homes = [home for each in entrants for home in _homes(each)]
    return Sandbox((*homes, *sorted({folder.resolve() for folder in private} - {*homes})))


def own_files(entrant: Entrant, sandbox: Sandbox) -> list[Path]:
    """What it sees in the sandbox: its folder, or only its files if that is not its alone."""
    files, others = _files(entrant), list(sandbox.private)
    for home in (homes := _homes(entrant)):
        with suppress(ValueError):
            others.remove(home)
    folders = [home for home in homes if _is_own(home, entrant, files, others)]
    return folders + [file for file in files if not any(map(file.is_relative_to, folders))]


def shares_its_folder(entrant: Entrant, sandbox: Sandbox) -> bool:
    seen = own_files(entrant, sandbox)
    return bool(seen) and all(path.is_file() for path in seen)


@cache
def rival_modules(folder: Path) -> list[str]:
    """The names under which the hand-ins in `folder` could be imported, and nothing else is."""
    names = (path.name.removesuffix(".py") for path in _listed(folder) if _holds_bot(path))
    return [
        name for name in names if name.isidentifier() and name[0] != "_" and not find_spec(name)
    ]


def _files(entrant: Entrant) -> list[Path]:
    """Those that its spec names, besides an interpreter."""
    folder = Path(entrant.folder).resolve()
    try:
        if entrant.command is not None:
            named = split_command(entrant.command, folder)
        else:
            source = replace(entrant, folder=str(folder)).source()
            named = [str(source)] if source else []
    except InvalidBot:
        return []
    files = (Path(os.path.normpath(folder / each)) for each in named)
    return [f for f in files if os.path.isfile(f) and (folder in f.parents or not is_installed(f))]


def _homes(entrant: Entrant) -> list[Path]:
    """The folders that may be its own. The current directory is not, just for being current."""
    if entrant.is_built_in:
        return []
    folder, files = Path(entrant.folder).resolve(), _files(entrant)
    if entrant.found or not files:
        return [folder]
    return sorted({files[0].resolve().parent, *({folder} - {Path.cwd()})})


def _is_own(folder: Path, entrant: Entrant, files: list[Path], others: list[Path]) -> bool:
    if folder in (Path("/tmp"), Path.home(), *Path.home().parents) or folder in others:
        return False
    if entrant.found:
        return not entrant.shares_folder
    rest = (path for path in _listed(folder) if not any(f.is_relative_to(path) for f in files))
    return not any(_holds_bot(path) or path.suffix in _PACKED for path in rest)


def _holds_bot(path: Path) -> bool:
    with suppress(OSError):
        if path.is_dir():
            return any(_holds_bot(each) for each in _listed(path) if each.is_file())
        return path.is_file() and detect_bot(path, quick=True) is not None
    return False


def _listed(folder: Path) -> list[Path]:
    return [path for path in folder.glob("[!.]*") if not path.name.startswith("__")]
