"""The files of a folder, a zip or a tar, listed without unpacking any."""

import bz2
import gzip
import lzma
import os
import re
import stat
import struct
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, takewhile
from pathlib import Path
from typing import IO, Any

from voronoi_client.bots.errors import Unusable

from ..file_names import is_clutter
from .code_pages import NameDecoder

MAX_LISTED_FILES = 200_000
ZIP_ADVICE = "Hand in an ordinary zip, with no password, of the bot's own files."

_DECOMPRESSORS: dict[bytes, Callable[[Path, str], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZ": bz2.open,
    b"\xfd7": lzma.open,
}
_UTF8_FLAG, _PASSWORD_FLAG, _UNICODE_PATH = 0x800, 0x1, 0x7075
_CHUNK_BYTES = 1 << 20
_FORMAT_ERRORS = zipfile.BadZipFile, tarfile.TarError, struct.error, zlib.error, lzma.LZMAError


@dataclass(frozen=True)
class Member:
    """A file, folder or link in a download. Only a file has `open`, which gives a binary stream.

    `path` may hold `..`, as an archive's paths can. `on_disk` is None for a member of an archive.
    """

    path: tuple[str, ...]
    open: Callable[[], Any] | None = None
    is_link: bool = False
    on_disk: Path | None = None

    def __str__(self) -> str:
        return "/".join(self.path)

    def with_path(self, *path: str) -> "Member":
        return replace(self, path=path)

    def chunks(self) -> Iterator[bytes]:
        """Yield the file's bytes a megabyte at a time, or raise `Unusable` if it cannot be read."""
        if self.open:
            with _explaining_read_errors(str(self)), self.open() as stream:
                yield from iter(partial(stream.read, _CHUNK_BYTES), b"")

    def read_start(self, megabytes: int = 1) -> bytes:
        """Return the first `megabytes` of the file."""
        return b"".join(islice(self.chunks(), megabytes))


def list_path(path: Path, decoder: NameDecoder) -> list[Member]:
    """List a folder's contents, or else the one file at `path`, even if that is an archive."""
    if path.is_dir():
        return _list_folder(path, decoder)
    [name] = NameDecoder().decode([os.fsencode(path.name)], path.name)
    return [Member((name,), partial(path.open, "rb"))]


def _list_folder(folder: Path, decoder: NameDecoder) -> list[Member]:
    """List a folder recursively. Follow links only at the top, where the organiser made them."""
    entries = []
    waiting = [(b"", path) for path in folder.iterdir()]
    while waiting:
        above, path = waiting.pop()
        name = above + b"/" + os.fsencode(path.name)
        if is_clutter(path.name):
            continue
        if above and os.path.islink(path):
            entries.append((name, Member((), is_link=True)))
        elif os.path.isdir(path):
            try:
                waiting += [(name, inner) for inner in path.iterdir()]
                entries.append((name, Member((), on_disk=path)))
            except OSError:  # opening it gives the hand-in its reason
                entries.append((name, Member((), partial(path.open, "rb"))))
        else:  # a pipe or a device would block whoever reads it
            opener = partial(path.open, "rb") if os.path.isfile(path) else None
            entries.append((name, Member((), opener, opener is None, path)))
    return _with_decoded_paths(entries, decoder, folder.name)


def list_archive(
    path: Path, max_bytes: int, decoder: NameDecoder, open_archives: ExitStack
) -> list[Member]:
    """List a zip or a tar, whose members can be read until `open_archives` is closed.

    Raise `Unusable` if it is damaged, lists too many files, or is a tar of over `max_bytes`.
    """
    with _explaining_read_errors(path.name):
        with path.open("rb") as file:
            magic = file.read(2)
        if magic == b"PK" or (path.suffix.lower() == ".zip" and zipfile.is_zipfile(path)):
            entries = _zip_entries(open_archives.enter_context(zipfile.ZipFile(path)))
        else:
            entries = _tar_entries(_open_tar(path, magic, max_bytes, open_archives))
        listed = list(islice(entries, MAX_LISTED_FILES + 1))
    if len(listed) > MAX_LISTED_FILES:
        raise Unusable(f"{path.name} lists over {MAX_LISTED_FILES:,} files.", ZIP_ADVICE)
    return _with_decoded_paths(listed, decoder, path.name)


@contextmanager
def _explaining_read_errors(name: str) -> Iterator[None]:
    """Turn any error in reading the file `name` into `Unusable`, with advice for its author."""
    try:
        yield
    except PermissionError:
        raise Unusable(f"{name} cannot be read.", "Check its permissions.") from None
    except (OSError, EOFError, ValueError, RuntimeError, *_FORMAT_ERRORS):
        raise Unusable(f"{name} is damaged, or not what its name says.", ZIP_ADVICE) from None


def _with_decoded_paths(
    entries: list[tuple[bytes, Member]], decoder: NameDecoder, found_in: str
) -> list[Member]:
    """Return an archive's or a folder's members, sorted, with their raw names decoded to paths.

    Hidden files, and those that systems and tools leave, are dropped.
    """
    names = decoder.decode([name for name, _ in entries], found_in)
    members = []
    for name, (_, member) in zip(names, entries, strict=True):
        parts = re.split(r"[/\\]", re.sub(r"^[A-Za-z]:(?=[/\\])", "", name))
        path = [part for part in parts if part not in ("", ".")]
        if kept := tuple(takewhile(lambda part: not is_clutter(part), path)):
            # A folder that holds only clutter is still somebody's hand-in.
            members.append(member.with_path(*kept) if len(kept) == len(path) else Member(kept))
    return sorted(members, key=lambda member: member.path)


def _zip_entries(archive: zipfile.ZipFile) -> Iterator[tuple[bytes, Member]]:
    """Yield the raw name of each entry in a zip, and a `Member` that has no path yet."""
    for info in archive.infolist():
        if stat.S_ISLNK(info.external_attr >> 16):
            yield _zip_name(info), Member((), is_link=True)
        elif info.filename.endswith(("/", "\\")) and not info.file_size:
            yield _zip_name(info), Member(())
        else:
            yield _zip_name(info), Member((), partial(_open_zipped, archive, info))


def _zip_name(info: zipfile.ZipInfo) -> bytes:
    """Return a zip entry's name as stored, or the UTF-8 name that some programs add beside it."""
    extra = info.extra
    while len(extra) >= 4:
        kind, size = struct.unpack("<HH", extra[:4])
        if kind == _UNICODE_PATH and size > 5:
            return extra[9 : 4 + size]
        extra = extra[4 + size :]
    return info.orig_filename.encode("utf-8" if info.flag_bits & _UTF8_FLAG else "cp437")


def _open_zipped(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    """Open a file in a zip, or raise `Unusable` if it is encrypted or compressed unusually."""
    if info.flag_bits & _PASSWORD_FLAG:
        raise Unusable("Its zip has a password.", ZIP_ADVICE)
    # With any other method zipfile inflates a whole read in memory, before it can be counted.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unusable("Its zip uses a compression other than Deflate.", ZIP_ADVICE)
    return archive.open(info)


def _open_tar(
    path: Path, magic: bytes, max_bytes: int, open_archives: ExitStack
) -> tarfile.TarFile:
    """Decompress a tar into a temporary file of at most `max_bytes`, and open that.

    The size is checked first because tarfile reads a header of any size into memory. `magic` is the
    file's first two bytes.
    """
    plain = open_archives.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    with _DECOMPRESSORS.get(magic, open)(path, "rb") as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            plain.write(chunk)
            if plain.tell() > max_bytes:
                raise Unusable(f"{path.name} unpacks to over {max_bytes >> 20:,} MB.", ZIP_ADVICE)
    plain.seek(0)
    return open_archives.enter_context(tarfile.TarFile(fileobj=plain, encoding="utf-8"))


def _tar_entries(archive: tarfile.TarFile) -> Iterator[tuple[bytes, Member]]:
    """Yield the raw name of each entry in a tar, and a `Member` that has no path yet."""
    for info in archive:
        name = info.name.encode(errors="surrogateescape")
        if info.isreg():
            yield name, Member((), partial(archive.extractfile, info))
        else:
            yield name, Member((), is_link=not info.isdir())
