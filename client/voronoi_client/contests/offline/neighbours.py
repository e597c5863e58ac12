"""Which files belong to a bot, and which to the other entrants that lie beside it."""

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
from ...bots.external.sandbox import Sandbox, is_installed
from ..entrants import Entrant

_PACKED_SUFFIXES = (".zip", ".ipynb")


def sandbox_for(entrants: Iterable[Entrant], private: Iterable[Path]) -> Sandbox:
    """Return a sandbox that hides each entrant from the others, and `private` folders from all."""
    homes = [home for each in entrants for home in _candidate_folders(each)]
    return Sandbox((*homes, *sorted({folder.resolve() for folder in private} - {*homes})))


def own_files(entrant: Entrant, sandbox: Sandbox) -> list[Path]:
    """List what a sandboxed entrant may read: its folder, or its files alone in a shared one."""
    files, others = _files_in_spec(entrant), list(sandbox.private)
    for home in (homes := _candidate_folders(entrant)):
        with suppress(ValueError):
            others.remove(home)
    folders = [home for home in homes if _is_own_folder(home, entrant, files, others)]
    return folders + [file for file in files if not any(map(file.is_relative_to, folders))]


@cache
def rival_modules(folder: Path) -> list[str]:
    """List the module names of the bots in a class's folder, which the others may not import.

    Names that a standard or installed module also has are left out.
    """
    names = (path.name.removesuffix(".py") for path in _list_visible(folder) if _holds_bot(path))
    return [
        name for name in names if name.isidentifier() and name[0] != "_" and not find_spec(name)
    ]


def _files_in_spec(entrant: Entrant) -> list[Path]:
    """List the existing files that an entrant's spec names, other than an installed interpreter."""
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


def _candidate_folders(entrant: Entrant) -> list[Path]:
    """List the folders that may be an entrant's own: where it runs, and where its file is.

    A bot that names a file does not get the current directory merely by running there.
    """
    if entrant.is_built_in:
        return []
    folder, files = Path(entrant.folder).resolve(), _files_in_spec(entrant)
    if entrant.found or not files:
        return [folder]
    return sorted({files[0].resolve().parent, *({folder} - {Path.cwd()})})


def _is_own_folder(folder: Path, entrant: Entrant, files: list[Path], others: list[Path]) -> bool:
    """Return whether `folder` holds an entrant's `files` and nobody else's work.

    `/tmp`, the home folder and the folders in `others` never count as an entrant's own.
    """
    if folder in (Path("/tmp"), Path.home(), *Path.home().parents) or folder in others:
        return False
    if entrant.found:
        return not entrant.shares_folder
    rest = (p for p in _list_visible(folder) if not any(file.is_relative_to(p) for file in files))
    return not any(_holds_bot(path) or path.suffix in _PACKED_SUFFIXES for path in rest)


def _holds_bot(path: Path) -> bool:
    """Return whether a file looks like a bot, or a folder has such a file directly inside it."""
    with suppress(OSError):
        if path.is_dir():
            return any(_holds_bot(each) for each in _list_visible(path) if each.is_file())
        return path.is_file() and detect_bot(path, quick=True) is not None
    return False


def _list_visible(folder: Path) -> list[Path]:
    """List a folder's entries, except names that start with `.` or `__`. Ignore read errors."""
    return [path for path in folder.glob("[!.]*") if not path.name.startswith("__")]
