"""How each course site names the students' files in a download."""

import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path, PurePosixPath

from voronoi_client.bots.errors import Unusable

from ..download.listing import Download, folder_contents, is_folder
from ..download.members import Member
from ..file_names import archive_stem
from .class_lists import read_receipt, read_roster, read_submitters

_MOODLE = re.compile(r"(.+?)(?:_(\d+))?_assignsubmission_([a-z]+)(?:_(.*))?", re.DOTALL)
_CANVAS = re.compile(r"(?:(\w*?)_)??((?i:late)_)?(\d+|anon_[^\W_]+)_(?:(\d+)_(.+)|(\w+\.html))")
# The word before the date is "attempt" in the language of whoever downloads.
_BLACKBOARD = re.compile(r"(.+_.+)_[^\W\d_]+_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)")
_GRADESCOPE_METADATA, _CLASSROOM_ROSTER = "submission_metadata.yml", "classroom_roster.csv"


@dataclass
class Student:
    """A student or a group, and the files that they handed in.

    `label` replaces `name` if two students have the same name. `identity` is the same in every
    download, and `source` is where the files are in this one. If no course site named the files,
    `entry` is their top-level name, and `on_disk` their path unless they are in an archive.
    """

    name: str
    label: str
    identity: str
    source: str
    members: list[Member] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    entry: str | None = None
    on_disk: Path | None = None


def split_by_student(download: Download) -> list[Student]:
    """Divide the top-level files and folders of a class's hand-ins among students.

    A name in the pattern of a course site, such as Moodle, says whose it is. Any other file or
    folder becomes a student of that name.
    """
    rest = download._replace(entries=dict(download.entries))  # each site removes its own entries
    students = [student for site in _SITES for student in site(rest)]
    others = [_student_named_after(entry, members) for entry, members in rest.entries.items()]
    return students + others


def _student_named_after(entry: str, members: list[Member]) -> Student:
    """Return a student named after a top-level file or folder, such as `team1.py` or `team2/`."""
    on_disk = members[0].on_disk
    if is_folder(members):
        name, label, members = entry, f"{entry}/", folder_contents(members)
    else:
        stem = PurePosixPath(re.sub(r"(?i)(\.(py|c|cpp|java|js|ipynb))\.txt$", r"\1", entry)).stem
        name, label = archive_stem(entry) or stem, entry
    return Student(name, label, f"file:{label}", label, members, entry=entry, on_disk=on_disk)


def _restore_file_name(members: list[Member], file: str | None) -> list[Member]:
    """Undo a course site's renaming of an uploaded file or folder, whose own name was `file`.

    With no `file`, a folder is replaced by its contents, and a file keeps its name.
    """
    if is_folder(members):
        contents = folder_contents(members)
        return [each.with_path(file, *each.path) for each in contents] if file else contents
    return [member.with_path(file or member.path[0]) for member in members]


def _moodle_students(download: Download) -> Iterator[Student]:
    """Remove Moodle's `Name_4711_assignsubmission_…` entries, and yield their students."""
    found: dict[str, Student] = {}
    for entry in list(download.entries):
        if match := _MOODLE.fullmatch(entry):
            name, id, _, file = match.groups()
            new = Student(name, f"{name} ({id})", f"moodle:{id or name}", entry)
            student = found.setdefault(new.identity, new)
            student.members += _restore_file_name(download.entries.pop(entry), file)
    return _merge_moodle_groups(list(found.values()))


def _merge_moodle_groups(found: list[Student]) -> Iterator[Student]:
    """Yield the students, with those of one Moodle group who have equal files merged into one.

    Older versions of Moodle give each member a copy of the group's files, under `Group-Member`.
    """
    if not all("-" in each.name for each in found):
        yield from found  # Anne-Marie and Anne-Sophie are no group, even with equal files
        return
    copies: dict[object, list[Student]] = defaultdict(list)
    for each in found:
        key: object = each.identity
        with suppress(Unusable):
            if each.members:
                files = ((m.path, hashlib.sha256(m.read_start()).digest()) for m in each.members)
                key = each.name.partition("-")[0], tuple(files)
        copies[key].append(each)
    for first, *others in copies.values():
        names = [each.name for each in (first, *others)]
        if others and len(set(names)) == len(names):
            group = _common_prefix(names, "-")[:-1]
            people = ", ".join(name[len(group) + 1 :] for name in names)
            first.name = first.label = f"{group} ({people})"
            yield first
        else:
            yield from (first, *others)


def _canvas_students(download: Download) -> Iterator[Student]:
    """Remove Canvas's `name_123_456_file` entries, and yield each student's latest files."""
    students: dict[str, list[re.Match[str]]] = defaultdict(list)
    matching = list(filter(None, map(_CANVAS.fullmatch, download.entries)))
    for match in matching if _is_canvas(matching, len(download.entries)) else ():
        students[match[3]].append(match)
    for id, matches in students.items():
        matches.sort(key=lambda match: int(match[4] or 0))  # uploads are numbered as they come
        name = matches[-1][1] or id
        found = Student(name, f"{name} ({id})", f"canvas:{id}", matches[-1][0])
        found.notes += ["Marked late."] * bool(matches[-1][2])
        latest: dict[str, list[Member]] = {}
        for match in matches:
            # Canvas adds -1, -2… to a name that the student has used before, even in other courses.
            file = re.sub(r"-\d{1,3}(?=(\.\w+)+$)", "", match[5] or match[6])
            if file in latest:
                found.notes.append(f"An earlier {file} was passed over.")
            latest[file] = _restore_file_name(download.entries.pop(match[0]), file)
        found.members = [member for members in latest.values() for member in members]
        yield found


def _is_canvas(matching: list[re.Match[str]], entry_count: int) -> bool:
    """Return whether the names that fit Canvas's pattern really come from Canvas.

    Short numbers may be a student's own, as in `team_1_2_final.py`. They count only if every entry
    has an upload number of its own.
    """
    uploads = {match[4] for match in matching if len(match[4] or "") >= 3}
    is_sure = (match[2] or min(len(match[3]), len(match[4] or match[3])) >= 3 for match in matching)
    return any(is_sure) or len(uploads) == entry_count > 1


def _blackboard_students(download: Download) -> Iterator[Student]:
    """Remove Blackboard's `…_user_attempt_DATE` entries, and yield each student's last attempt."""
    students: dict[str, list[re.Match[str]]] = defaultdict(list)
    for match in filter(None, map(_BLACKBOARD.fullmatch, download.entries)):
        students[match[1]].append(match)
    assignment = _common_prefix(list(students), "_")
    for prefix, matches in students.items():
        dates = sorted({match[2] for match in matches})
        user = prefix.removeprefix(assignment)
        found = Student(user, prefix, f"blackboard:{prefix}", prefix)
        if dates[1:]:
            found.notes.append(f"The last of {len(dates)} attempts counts, of {dates[-1][:10]}.")
        for match in matches:
            members = download.entries.pop(match[0])
            if not match[3]:
                if named := read_receipt(members[0], download.decoder):
                    found.name, found.label = named[0], f"{named[0]} ({named[1]})"
            elif match[2] == dates[-1]:
                found.members += _restore_file_name(members, match[3])
                found.source = match[0]
        yield found


def _gradescope_students(download: Download) -> Iterator[Student]:
    """Remove Gradescope's `submission_123` folders, and yield each student's last submission."""
    entries = download.entries
    if _GRADESCOPE_METADATA not in entries:
        return
    records = read_submitters(entries.pop(_GRADESCOPE_METADATA)[0], download.decoder)
    folders = [entry for entry in entries if re.fullmatch(r"submission_\d{1,18}", entry)]
    latest: dict[str, Student] = {}
    for entry in sorted({*folders, *records}, key=lambda entry: int(entry.partition("_")[2])):
        found = Student(entry, entry, f"gradescope:{entry}", entry)
        found.members = folder_contents(entries.pop(entry, []))
        if people := records.get(entry):
            found.name = ", ".join(str(each.get(":name") or entry) for each in people)
            ids = sorted(str(e.get(":email") or e.get(":sid") or e.get(":name")) for e in people)
            found.label = f"{found.name} ({', '.join(id.partition('@')[0] for id in ids)})"
            # A new attempt has a new number, and an address is not for publishing.
            found.identity = f"gradescope:{hashlib.sha256(ascii(ids).encode()).hexdigest()[:16]}"
        else:
            found.notes.append(f"{_GRADESCOPE_METADATA} gives no name for it.")
        if earlier := latest.get(found.identity):
            found.notes.append(f"The earlier {earlier.source} was passed over.")
        latest[found.identity] = found
    yield from latest.values()


def _classroom_students(download: Download) -> Iterator[Student]:
    """Remove GitHub Classroom's `assignment-login` clones, and yield their students.

    A roster beside the clones gives the students' names.
    """
    entries, title = download.entries, download.title
    folders = [entry for entry, members in entries.items() if is_folder(members)]
    roster_file = entries.pop(_CLASSROOM_ROSTER, None)
    roster = read_roster(roster_file[0], download.decoder) if roster_file else {}
    prefix = title.removesuffix("submissions") if title.endswith("-submissions") else ""
    clones = [entry for entry in folders if _is_git_clone(entries[entry][0].on_disk)]
    if not any(prefix and entry.startswith(prefix) for entry in folders):
        prefix = _common_prefix(clones, "-") if clones[1:] else ""
    if re.fullmatch(r"(?i)(team|group)-", prefix):
        prefix = ""
    for entry in folders:
        listed = [login for login in roster if entry.lower().endswith(f"-{login}")]
        login = entry.removeprefix(prefix)
        if listed or (login != entry and not login.isdigit()):
            found = _student_named_after(entry, entries.pop(entry))
            found.name = roster[max(listed, key=len)] if listed else login
            found.label = f"{found.name} ({entry})"
            yield found


def _common_prefix(names: list[str], separator: str) -> str:
    """Return the whole words that all the names start with, each followed by the separator."""
    columns = zip(*(name.split(separator)[:-1] for name in names), strict=False)
    return "".join(c[0] + separator for c in takewhile(lambda c: len(set(c)) == 1, columns))


def _is_git_clone(folder: Path | None) -> bool:
    return folder is not None and os.path.exists(folder / ".git")


_SITES = (
    _moodle_students,
    _blackboard_students,
    _canvas_students,
    _gradescope_students,
    _classroom_students,
)
"""The readers of course sites' layouts. Each removes the entries that it knows from a download."""
