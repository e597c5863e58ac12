"""A download's files, grouped by the names at its top level."""

from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from ..file_names import archive_stem
from .code_pages import NameDecoder
from .members import Member, list_archive, list_path

MAX_DOWNLOAD_BYTES = 4 << 30


class Download(NamedTuple):
    """The listing of the folder or archive at `path`, or of the folder `title` inside it.

    `entries` has the members under each top-level name, with that name still in their paths. They
    can be read until `open_archives` is closed.
    """

    path: Path
    title: str
    entries: dict[str, list[Member]]
    decoder: NameDecoder
    open_archives: ExitStack


def list_download(path: Path, decoder: NameDecoder, open_archives: ExitStack) -> Download:
    """List a folder, an archive or a single file, and unpack nothing."""
    if archive_stem(path.name) is None or path.is_dir():
        members = list_path(path.absolute(), decoder)
    else:
        members = list_archive(path, MAX_DOWNLOAD_BYTES, decoder, open_archives)
    return Download(path, path.resolve().name, by_top_name(members), decoder, open_archives)


def by_top_name(members: list[Member]) -> dict[str, list[Member]]:
    """Group members by the first part of their paths."""
    entries: dict[str, list[Member]] = {}
    for member in members:
        entries.setdefault(member.path[0], []).append(member)
    return entries


def is_folder(entry: list[Member]) -> bool:
    """Return whether the members under one top-level name are a folder, and not a lone file."""
    return any(len(each.path) > 1 or not (each.open or each.is_link) for each in entry)


def folder_contents(entry: list[Member]) -> list[Member]:
    """Return the members of a top-level folder, with the folder's name taken off their paths."""
    return [member.with_path(*member.path[1:]) for member in entry if member.path[1:]]
