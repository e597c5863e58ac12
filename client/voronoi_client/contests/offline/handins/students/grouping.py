"""Dividing a download among its students, and setting aside what is nobody's hand-in."""

import re
from pathlib import Path
from typing import NamedTuple

from voronoi_client.bots.detection import C_SUFFIXES, find_main_file

from ..download.listing import Download, by_top_name, folder_contents, is_folder, list_download
from ..download.members import Member
from ..file_names import CODE_FILE, HEADER_SUFFIXES, archive_stem
from ..hand_in import HandIn
from .sites import Student, split_by_student

_SPREADSHEET = re.compile(r"(?i)\.(csv|tsv|xlsx?|ods)$")


class Grouping(NamedTuple):
    """A download's students, and its `ignored` entries, each with the reason as its note.

    `as_one` has all the files as one student's, if the download might be a single project.
    """

    students: list[Student]
    ignored: list[HandIn]
    as_one: Student | None


def find_students(download: Download, *, may_be_one: bool) -> Grouping:
    """Group the files of a class's folder or archive of hand-ins by student.

    The result also offers all the files as one student's project, unless they lie directly in a
    plain folder and `may_be_one` is false.
    """
    inner = _skip_outer_folders(download)
    path, entries = download.path, inner.entries
    headers = [entry[0] for name, entry in entries.items() if name.endswith(HEADER_SUFFIXES)]
    everyone, students, ignored = split_by_student(inner), [], []
    for each in everyone:
        if reason := _reason_to_ignore(each, everyone):
            ignored.append(HandIn(each.name, each.label, each.source, notes=(reason,)))
        else:
            if each.entry and each.entry.endswith(C_SUFFIXES):
                each.members = [*each.members, *headers]
            students.append(each)
    is_class = not may_be_one and inner is download and not path.is_file()
    members = [member for entry in entries.values() for member in entry]
    as_one = single_student(archive_stem(path.name) or inner.title, path, members)
    return Grouping(students, ignored, None if is_class else as_one)


def single_student(name: str, path: Path, members: list[Member]) -> Student:
    """Return a student called `name`, who owns all the `members` that were listed at `path`."""
    return Student(name, path.name, f"file:{name}", path.name, members)


def _skip_outer_folders(download: Download) -> Download:
    """Strip the folders and archives that merely wrap a class's hand-ins, and return their inside.

    A wrapper is the only entry at its level, and is not itself a hand-in.
    """
    while len(download.entries) == 1:
        [(name, members)] = download.entries.items()
        on_disk, stem, contents = members[0].on_disk, archive_stem(name), folder_contents(members)
        if name == ".." or not all(each.entry for each in split_by_student(download)):
            break
        if on_disk and stem and not is_folder(members):
            archive = list_download(on_disk, download.decoder, download.open_archives)
            download = archive._replace(title=stem)
        elif not contents or (on_disk and on_disk.is_dir() and find_main_file(on_disk)):
            break
        else:
            download = download._replace(title=name, entries=by_top_name(contents))
    return download


def _reason_to_ignore(student: Student, everyone: list[Student]) -> str | None:
    """Say why a file or folder that was taken for a student's is no hand-in, or return None.

    It may be a contest's results, for example. One that a course site named is never ignored.
    """
    if student.entry is None:
        return None
    names = {member.path[0] for member in student.members}
    if student.entry.startswith("_"):
        return "Its name starts with _."
    if {"contest.json", "games.jsonl"} <= names and not any(map(CODE_FILE.search, names)):
        return "It holds a contest's results."
    if _SPREADSHEET.search(student.label) and any(each.entry is None for each in everyone):
        return "It is a spreadsheet, which the course site gives to no student."
    return None
