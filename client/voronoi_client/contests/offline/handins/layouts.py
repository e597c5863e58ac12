"""Whose files are whose, as each course site lays a download out."""

import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path, PurePosixPath

from .class_lists import NameReader
from .hand_in import Unusable
from .members import Member, archive_stem

Entries = dict[str, list[Member]]
"""The members under each name at the top of a download, with that name still in their paths."""

_MOODLE = re.compile(r"(.+?)(?:_(\d+))?_assignsubmission_([a-z]+)(?:_(.*))?", re.DOTALL)
_CANVAS = re.compile(r"(?:(\w*?)_)??((?i:late)_)?(\d+|anon_[^\W_]+)_(?:(\d+)_(.+)|(\w+\.html))")
# The word before the date is "attempt" in the language of whoever downloads.
_BLACKBOARD = re.compile(r"(.+_.+)_[^\W\d_]+_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)")
_GRADESCOPE_METADATA, _CLASSROOM_ROSTER = "submission_metadata.yml", "classroom_roster.csv"
_LATE = "Marked late."


@dataclass
class Submission:
    """One student's or group's files. `entry` is its name at the top, if no site renamed them."""

    name: str
    label: str
    identity: str
    source: str
    members: list[Member] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    entry: str | None = None


def entries_of(members: list[Member]) -> Entries:
    entries: Entries = defaultdict(list)
    for member in members:
        entries[member.path[0]].append(member)
    return dict(entries)


def is_folder(members: list[Member]) -> bool:
    return any(len(each.path) > 1 or not (each.open or each.is_link) for each in members)


def inside(members: list[Member]) -> list[Member]:
    return [member.at(*member.path[1:]) for member in members if member.path[1:]]


def submissions(entries: Entries, title: str, names: NameReader) -> list[Submission]:
    """Every entry is in one of them. `title` is the name of the folder that holds the entries."""
    rest = dict(entries)  # each site takes its own out
    found = [*_moodle(rest), *_blackboard(rest, names), *_canvas(rest), *_gradescope(rest, names)]
    found += _classroom(rest, title, names)
    return found + [_plain(entry, members) for entry, members in rest.items()]


def _plain(entry: str, members: list[Member]) -> Submission:
    if is_folder(members):
        name, label, members = entry, f"{entry}/", inside(members)
    else:
        stem = PurePosixPath(re.sub(r"(?i)(\.(py|c|cpp|java|js|ipynb))\.txt$", r"\1", entry)).stem
        name, label = archive_stem(entry) or stem, entry
    return Submission(name, label, f"file:{label}", label, members, entry=entry)


def _renamed(members: list[Member], file: str | None) -> list[Member]:
    if is_folder(members):
        return [each.at(file, *each.path) if file else each for each in inside(members)]
    return [member.at(file or member.path[0]) for member in members]


def _moodle(entries: Entries) -> list[Submission]:
    found: dict[str, Submission] = {}
    for entry in list(entries):
        if match := _MOODLE.fullmatch(entry):
            name, id, _, file = match.groups()
            new = Submission(name, f"{name} ({id})", f"moodle:{id or name}", entry)
            found.setdefault(new.identity, new).members += _renamed(entries.pop(entry), file)
    return list(_moodle_groups(list(found.values())))


def _moodle_groups(found: list[Submission]) -> Iterator[Submission]:
    """Older versions give each member a copy of the group's files, under `Group-Member`."""
    if not all("-" in each.name for each in found):
        yield from found  # Anne-Marie and Anne-Sophie are no group, even with equal files
        return
    copies: dict[object, list[Submission]] = defaultdict(list)
    for each in found:
        key: object = each.identity
        with suppress(Unusable):
            if each.members:
                files = ((m.path, hashlib.sha256(m.head()).digest()) for m in each.members)
                key = each.name.partition("-")[0], tuple(files)
        copies[key].append(each)
    for first, *others in copies.values():
        names = [each.name for each in (first, *others)]
        if others and len(set(names)) == len(names):
            group = _shared_start(names, "-")[:-1]
            people = ", ".join(name[len(group) + 1 :] for name in names)
            first.name = first.label = f"{group} ({people})"
            yield first
        else:
            yield from (first, *others)


def _canvas(entries: Entries) -> Iterator[Submission]:
    students: dict[str, list[re.Match[str]]] = defaultdict(list)
    alike = list(filter(None, map(_CANVAS.fullmatch, entries)))
    for match in alike if _is_canvas(alike, len(entries)) else ():
        students[match[3]].append(match)
    for id, matches in students.items():
        matches.sort(key=lambda match: int(match[4] or 0))  # uploads are numbered as they come
        name = matches[-1][1] or id
        found = Submission(name, f"{name} ({id})", f"canvas:{id}", matches[-1][0])
        found.notes += [_LATE] * bool(matches[-1][2])
        latest: dict[str, list[Member]] = {}
        for match in matches:
            # Canvas adds -1, -2… to a name that the student has used before, even in other courses.
            file = re.sub(r"-\d{1,3}(?=(\.\w+)+$)", "", match[5] or match[6])
            if file in latest:
                found.notes.append(f"An earlier {file} was passed over.")
            latest[file] = _renamed(entries.pop(match[0]), file)
        found.members = [member for members in latest.values() for member in members]
        yield found


def _is_canvas(alike: list[re.Match[str]], entries: int) -> bool:
    """Short numbers may be somebody's own, as in team_1_2_final.py. No two uploads share one."""
    uploads = {match[4] for match in alike if len(match[4] or "") >= 3}
    is_sure = (match[2] or min(len(match[3]), len(match[4] or match[3])) >= 3 for match in alike)
    return any(is_sure) or len(uploads) == entries > 1


def _blackboard(entries: Entries, names: NameReader) -> Iterator[Submission]:
    students: dict[str, list[re.Match[str]]] = defaultdict(list)
    for match in filter(None, map(_BLACKBOARD.fullmatch, entries)):
        students[match[1]].append(match)
    assignment = _shared_start(list(students), "_")
    for prefix, matches in students.items():
        dates = sorted({match[2] for match in matches})
        user = prefix.removeprefix(assignment)
        found = Submission(user, prefix, f"blackboard:{prefix}", prefix)
        if dates[1:]:
            found.notes.append(f"The last of {len(dates)} attempts counts, of {dates[-1][:10]}.")
        for match in matches:
            members = entries.pop(match[0])
            if not match[3]:
                if named := names.receipt(members[0]):
                    found.name, found.label = named[0], f"{named[0]} ({named[1]})"
            elif match[2] == dates[-1]:
                found.members += _renamed(members, match[3])
                found.source = match[0]
        yield found


def _gradescope(entries: Entries, names: NameReader) -> Iterator[Submission]:
    if _GRADESCOPE_METADATA not in entries:
        return
    records = names.submitters(entries.pop(_GRADESCOPE_METADATA)[0])
    folders = [entry for entry in entries if re.fullmatch(r"submission_\d{1,18}", entry)]
    latest: dict[str, Submission] = {}
    for entry in sorted({*folders, *records}, key=lambda entry: int(entry.partition("_")[2])):
        found = Submission(entry, entry, f"gradescope:{entry}", entry)
        found.members = inside(entries.pop(entry, []))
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


def _classroom(entries: Entries, title: str, names: NameReader) -> Iterator[Submission]:
    """Clones called `assignment-login`, which a roster beside them gives their students' names."""
    folders = [entry for entry, members in entries.items() if is_folder(members)]
    roster = names.roster(entries.pop(_CLASSROOM_ROSTER)[0]) if _CLASSROOM_ROSTER in entries else {}
    prefix = title.removesuffix("submissions") if title.endswith("-submissions") else ""
    clones = [entry for entry in folders if _is_clone(entries[entry][0].on_disk)]
    if not any(prefix and entry.startswith(prefix) for entry in folders):
        prefix = _shared_start(clones, "-") if clones[1:] else ""
    if re.fullmatch(r"(?i)(team|group)-", prefix):
        prefix = ""
    for entry in folders:
        listed = [login for login in roster if entry.lower().endswith(f"-{login}")]
        login = entry.removeprefix(prefix)
        if listed or (login != entry and not login.isdigit()):
            found = _plain(entry, entries.pop(entry))
            found.name = roster[max(listed, key=len)] if listed else login
            found.label = f"{found.name} ({entry})"
            yield found


def _shared_start(names: list[str], separator: str) -> str:
    """The whole words that all the names start with, each with its separator."""
    columns = zip(*(name.split(separator)[:-1] for name in names), strict=False)
    return "".join(c[0] + separator for c in takewhile(lambda c: len(set(c)) == 1, columns))


def _is_clone(folder: Path | None) -> bool:
    return folder is not None and os.path.exists(folder / ".git")
