"""Writing one hand-in's files into its folder, and nowhere else."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

from voronoi_client.bots.errors import Unusable

from ..download.code_pages import NameDecoder
from ..download.members import ZIP_ADVICE, Member, list_archive
from ..file_names import CODE_FILE, archive_stem, portable_name

MAX_BYTES, MAX_FILES, MAX_FOLDER_DEPTH, MAX_ARCHIVE_DEPTH = 100 << 20, 2000, 20, 3

_SIZE_ADVICE = "Hand in only what the bot needs to play."
_LOG_OR_WRITE_UP = re.compile(r"(?i)(^|[_ .-])(logs?|debug|output|tmp|md|pdf|docx?)\b")


class Unpacker:
    """A writer of one hand-in's files into a new `folder`, with limits on size, count and depth.

    The limits count what is really written, by all the hand-in's archives together. Only plain
    files and folders are made, so no path can lead through a link. `notes` collects remarks on the
    hand-in for the report.
    """

    def __init__(self, folder: Path, encoding: str | None, notes: list[str]) -> None:
        self.folder, self._decoder, self.notes = folder, NameDecoder(encoding), notes
        self.digests: dict[Path, str] = {}
        self.written_bytes = self._file_count = self._archive_depth = 0
        self._spellings: dict[tuple[str, ...], str] = {}
        folder.mkdir()

    def write(self, members: Iterable[Member]) -> None:
        """Copy the files among `members` into the folder, and add a note for each link skipped."""
        for member in members:
            if ".." in member.path:
                raise Unusable(f"The path {member} leads out of its folder.", ZIP_ADVICE)
            if member.is_link:
                self.notes.append(f"{member} is a link, and was not followed.")
            elif member.open:
                self._write_file(member)

    def unpack_archives(self) -> bool:
        """Replace each archive by a folder of its files, and return whether there was any."""
        archives = [path for path in files_under(self.folder) if archive_stem(path.name)]
        self._archive_depth += bool(archives)
        if archives and self._archive_depth > MAX_ARCHIVE_DEPTH:
            raise Unusable(f"It has archives over {MAX_ARCHIVE_DEPTH} deep.", ZIP_ADVICE)
        for archive in archives:
            home = *archive.relative_to(self.folder).parent.parts, str(archive_stem(archive.name))
            with ExitStack() as resources:
                members = list_archive(archive, MAX_BYTES, self._decoder, resources)
                self.write(member.with_path(*home, *member.path) for member in members)
            archive.unlink()
            self.digests.pop(archive, None)  # its bytes change whenever it is packed again
        return bool(archives)

    def _write_file(self, member: Member) -> None:
        """Copy one file and record its digest, or raise `Unusable` if it passes a limit."""
        self._file_count += 1
        if self._file_count > MAX_FILES:
            raise Unusable(f"It has over {MAX_FILES:,} files.", _SIZE_ADVICE)
        if len(member.path) > MAX_FOLDER_DEPTH:
            raise Unusable(f"It has folders over {MAX_FOLDER_DEPTH} deep.", _SIZE_ADVICE)
        path = self._unused_path(member)
        path.parent.mkdir(parents=True, exist_ok=True)
        digest = hashlib.sha256()
        with path.open("xb") as file:
            for chunk in member.chunks():
                self.written_bytes += len(chunk)
                if self.written_bytes > MAX_BYTES:
                    raise Unusable(f"It unpacks to over {MAX_BYTES >> 20} MB.", _SIZE_ADVICE)
                file.write(chunk)
                digest.update(chunk)
        self.digests[path] = digest.hexdigest()

    def _unused_path(self, member: Member) -> Path:
        """Return a path to unpack a file to, numbered if its name is taken, ignoring case."""
        path, key = self.folder, tuple[str, ...]()
        for depth, part in enumerate(map(portable_name, member.path), 1):
            name, number = part, 1
            while (taken := self._spellings.get((*key, name.casefold()))) and (
                depth == len(member.path) or not (path / taken).is_dir()
            ):
                number += 1
                name = f"{Path(part).stem} ({number}){Path(part).suffix}"
            key += (name.casefold(),)
            path /= self._spellings.setdefault(key, name)
        return path


def files_under(folder: Path) -> list[Path]:
    """List all files below a folder in order, except those in `node_modules`, which hold no bot."""
    paths = (p for p in folder.rglob("*") if "node_modules" not in p.relative_to(folder).parts)
    return sorted((path for path in paths if path.is_file()), key=lambda path: path.parts)


def combined_digest(file_digests: Mapping[Path, str]) -> str:
    """Combine the digests of a hand-in's files into one, leaving out logs and write-ups.

    The files' names do not count, since course sites change them.
    """
    digests = sorted(
        digest
        for path, digest in file_digests.items()
        if CODE_FILE.search(path.name) or not _LOG_OR_WRITE_UP.search(path.name)
    )
    if len(digests) == 1:  # the same as `Entrant.source_digest`
        return digests[0][:16]
    return hashlib.sha256("".join(digests).encode()).hexdigest()[:16]
