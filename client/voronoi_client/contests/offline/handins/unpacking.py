"""Writing one hand-in's files into its folder, and nowhere else."""

import hashlib
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from .file_names import storable
from .hand_in import Unusable
from .members import ZIP_AGAIN, Member, archive_stem, list_archive

MOST_BYTES, MOST_FILES, MOST_FOLDER_DEPTH, MOST_ARCHIVE_DEPTH = 100 << 20, 2000, 20, 3

_TRIM = "Hand in only what the bot needs to play."


class Unpacker:
    """Its limits count what is really written, by all the archives of a hand-in together.

    It makes only plain files and folders, so no path can lead through a link.
    """

    def __init__(self, folder: Path, encoding: str | None) -> None:
        self.folder, self._encoding = folder, encoding
        self.notes: list[str] = []
        self.digests: dict[Path, str] = {}
        self.size = self._count = self._depth = 0
        self._spellings: dict[tuple[str, ...], str] = {}
        folder.mkdir()

    def write(self, members: Iterable[Member]) -> None:
        for member in members:
            if ".." in member.path:
                raise Unusable(f"The path {member} leads out of its folder.", ZIP_AGAIN)
            if member.is_link:
                self.notes.append(f"{member} is a link, and was not followed.")
            elif member.open:
                self._write(member)

    def open_archives(self) -> bool:
        """Replace each archive by a folder of its files. False if there was none."""
        archives = [path for path in files_under(self.folder) if archive_stem(path.name)]
        self._depth += bool(archives)
        if archives and self._depth > MOST_ARCHIVE_DEPTH:
            raise Unusable(f"It has archives over {MOST_ARCHIVE_DEPTH} deep.", ZIP_AGAIN)
        for archive in archives:
            home = *archive.relative_to(self.folder).parent.parts, str(archive_stem(archive.name))
            with ExitStack() as resources:
                listing = list_archive(archive, MOST_BYTES, self._encoding, resources)
                self.write(member.at(*home, *member.path) for member in listing.members)
            archive.unlink()
            self.digests.pop(archive, None)  # its bytes change whenever it is packed again
        return bool(archives)

    def _write(self, member: Member) -> None:
        self._count += 1
        if self._count > MOST_FILES:
            raise Unusable(f"It has over {MOST_FILES:,} files.", _TRIM)
        if len(member.path) > MOST_FOLDER_DEPTH:
            raise Unusable(f"It has folders over {MOST_FOLDER_DEPTH} deep.", _TRIM)
        path = self._place(member)
        path.parent.mkdir(parents=True, exist_ok=True)
        digest = hashlib.sha256()
        with path.open("xb") as file:
            for chunk in member.chunks():
                self.size += len(chunk)
                if self.size > MOST_BYTES:
                    raise Unusable(f"It unpacks to over {MOST_BYTES >> 20} MB.", _TRIM)
                file.write(chunk)
                digest.update(chunk)
        self.digests[path] = digest.hexdigest()

    def _place(self, member: Member) -> Path:
        """A new path, even where the system takes `Bot.py` and `bot.py` for one file."""
        path, key = self.folder, tuple[str, ...]()
        for depth, part in enumerate(map(storable, member.path), 1):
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
    """Without a Node project's libraries, among which there is no bot."""
    paths = (p for p in folder.rglob("*") if "node_modules" not in p.relative_to(folder).parts)
    return sorted((path for path in paths if path.is_file()), key=lambda path: path.parts)
