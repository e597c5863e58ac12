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
from typing import IO, Any, NamedTuple

from .file_names import decode_names, is_clutter
from .hand_in import Unusable

MOST_LISTED = 200_000
ZIP_AGAIN = "Hand in an ordinary zip, with no password, of the bot's own files."

_ARCHIVE = re.compile(r"(?i)\.(zip|tar|tgz|tbz2|txz|tar\.(gz|bz2|xz))$")
_COMPRESSIONS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZ": bz2.open,
    b"\xfd7": lzma.open,
}
_UTF8_FLAG, _PASSWORD_FLAG, _UNICODE_PATH = 0x800, 0x1, 0x7075
_CHUNK = 1 << 20
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, struct.error, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class Member:
    """A file, or with no `open` a folder or a link. `path` may hold `..`, as an archive can."""

    path: tuple[str, ...]
    open: Callable[[], IO[bytes]] | None = None
    is_link: bool = False
    on_disk: Path | None = None

    def __str__(self) -> str:
        return "/".join(self.path)

    def at(self, *path: str) -> "Member":
        return replace(self, path=path)

    def chunks(self) -> Iterator[bytes]:
        if self.open:
            with _reading(str(self)), self.open() as stream:
                yield from iter(partial(stream.read, _CHUNK), b"")

    def head(self, megabytes: int = 1) -> bytes:
        return b"".join(islice(self.chunks(), megabytes))


class Listing(NamedTuple):
    members: list[Member]
    guessed_code_page: str | None


def archive_stem(name: str) -> str | None:
    """`team8` for `team8.tar.gz`, and None for what is not an archive."""
    return name[: found.start()] if (found := _ARCHIVE.search(name)) else None


def list_folder(folder: Path, encoding: str | None) -> Listing:
    """Links are followed only at the top, where the organiser made them."""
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
                entries.append((name, Member((), partial(_open_file, path))))
        else:  # a pipe or a device would block whoever reads it
            opener = partial(_open_file, path) if os.path.isfile(path) else None
            entries.append((name, Member((), opener, opener is None, path)))
    return _named(entries, encoding)


def list_archive(
    path: Path, most_bytes: int, encoding: str | None, resources: ExitStack
) -> Listing:
    """Its members can be read until `resources` closes. A tar may inflate to `most_bytes`."""
    with _reading(path.name):
        with path.open("rb") as file:
            mark = file.read(2)
        if mark == b"PK" or (path.suffix.lower() == ".zip" and zipfile.is_zipfile(path)):
            entries = _zip_entries(resources.enter_context(zipfile.ZipFile(path)))
        else:
            entries = _tar_entries(_inflated(path, mark, most_bytes, resources))
        listed = list(islice(entries, MOST_LISTED + 1))
    if len(listed) > MOST_LISTED:
        raise Unusable(f"{path.name} lists over {MOST_LISTED:,} files.", ZIP_AGAIN)
    return _named(listed, encoding)


def _open_file(path: Path) -> IO[bytes]:
    return path.open("rb")


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise Unusable(f"{name} cannot be read.", "Check its permissions.") from None
    except (zipfile.BadZipFile, tarfile.TarError, *_DAMAGE):
        raise Unusable(f"{name} is damaged, or not what its name says.", ZIP_AGAIN) from None


def _named(entries: list[tuple[bytes, Member]], encoding: str | None) -> Listing:
    names, guess = decode_names([name for name, _ in entries], encoding)
    members = []
    for name, (_, member) in zip(names, entries, strict=True):
        parts = re.split(r"[/\\]", re.sub(r"^[A-Za-z]:(?=[/\\])", "", name))
        path = [part for part in parts if part not in ("", ".")]
        if kept := tuple(takewhile(lambda part: not is_clutter(part), path)):
            # A folder that holds only clutter is still somebody's hand-in.
            members.append(member.at(*kept) if len(kept) == len(path) else Member(kept))
    return Listing(sorted(members, key=lambda member: member.path), guess)


def _zip_entries(archive: zipfile.ZipFile) -> Iterator[tuple[bytes, Member]]:
    for info in archive.infolist():
        if stat.S_ISLNK(info.external_attr >> 16):
            yield _zip_name(info), Member((), is_link=True)
        elif info.filename.endswith(("/", "\\")) and not info.file_size:
            yield _zip_name(info), Member(())
        else:
            yield _zip_name(info), Member((), partial(_open_zipped, archive, info))


def _zip_name(info: zipfile.ZipInfo) -> bytes:
    """The bytes as stored, or the UTF-8 name that some programs add beside them."""
    extra = info.extra
    while len(extra) >= 4:
        kind, size = struct.unpack("<HH", extra[:4])
        if kind == _UNICODE_PATH and size > 5:
            return extra[9 : 4 + size]
        extra = extra[4 + size :]
    return info.orig_filename.encode("utf-8" if info.flag_bits & _UTF8_FLAG else "cp437")


def _open_zipped(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    if info.flag_bits & _PASSWORD_FLAG:
        raise Unusable("Its zip has a password.", ZIP_AGAIN)
    # With any other method zipfile inflates a whole read in memory, before it can be counted.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unusable("Its zip uses a compression other than Deflate.", ZIP_AGAIN)
    return archive.open(info)


def _inflated(path: Path, mark: bytes, most_bytes: int, resources: ExitStack) -> tarfile.TarFile:
    """Inflated first, since tarfile reads a header of any size into memory."""
    plain = resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    with _COMPRESSIONS.get(mark, _open_file)(path) as stream:
        while chunk := stream.read(_CHUNK):
            plain.write(chunk)
            if plain.tell() > most_bytes:
                raise Unusable(f"{path.name} unpacks to over {most_bytes >> 20:,} MB.", ZIP_AGAIN)
    plain.seek(0)
    return resources.enter_context(tarfile.TarFile(fileobj=plain, encoding="utf-8"))


def _tar_entries(archive: tarfile.TarFile) -> Iterator[tuple[bytes, Member]]:
    def opened(info: tarfile.TarInfo) -> IO[bytes]:
        stream = archive.extractfile(info)
        assert stream is not None
        return stream

    for info in archive:
        name = info.name.encode(errors="surrogateescape")
        if info.isreg():
            yield name, Member((), partial(opened, info))
        else:
            yield name, Member((), is_link=not info.isdir())
