"""Every hand-in in a folder or an archive."""

import atexit
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from voronoi_protocol.contests.errors import InvalidContest
from voronoi_protocol.errors import quoted

from ....bots.external.sandbox import Sandbox
from ....text import counted
from ..entrants import MAIN_FILES, spec_for_file
from .class_lists import NameReader
from .file_names import decode_names
from .finding import TEST
from .hand_in import HandIn, Unusable
from .layouts import Entries, Submission, entries_of, inside, is_folder, submissions
from .members import Listing, Member, archive_stem, list_archive, list_folder
from .reading import CODE, Reading
from .sources import C_SUFFIXES, HEADER_SUFFIXES

MOST_DOWNLOAD_BYTES = 4 << 30

_PROJECT_FILE = re.compile(r"(?i)(my_?)?bot|main|src|makefile|pom|requirements|helpers?")
_BUILDERS = min(4, os.cpu_count() or 1)
_SPREADSHEET = re.compile(r"(?i)\.(csv|tsv|xlsx?|ods)$")


def read_download(
    path: Path,
    note: Callable[[str], None],
    encoding: str | None = None,
    *,
    may_be_one: bool = False,
    sandbox: Sandbox | None = None,
) -> list[HandIn]:
    """What has to be copied goes to a temporary folder, which lasts as long as this process.

    An archive may turn out to be one student's project, and with `may_be_one` a folder may too.
    """
    if encoding is not None:
        _check_encoding(encoding)
    workspace, names = _new_workspace(), NameReader(encoding, note)
    with ExitStack() as resources:
        listing = partial(_list, names=names, resources=resources)
        try:
            top = listing(path.absolute())
            entries, title = _unwrapped(top, path.resolve().name, listing, names)
        except Unusable as error:
            raise InvalidContest(f"Cannot read {path}: {error.problem}") from None
        found = submissions(entries, title, names)
        ignored = [(each, why) for each in found if (why := _why_ignored(each, found))]
        found = [each for each in found if not _why_ignored(each, found)]
        readings = _read(found, entries, workspace / "class", encoding)
        if (may_be_one or entries != top or path.is_file()) and _is_one_project(readings):
            name = archive_stem(path.name) or (title if entries != top else path.resolve().name)
            members = [member for each in entries.values() for member in each]
            whole = Submission(name, path.name, f"file:{name}", path.name, members)
            readings = _read([whole], entries, workspace / "one", encoding)
    if builds := sum(reading.needs_compiler for reading in readings):
        note(f"Building {counted(builds, 'hand-in')}.")
    with ThreadPoolExecutor(_BUILDERS) as builders:
        hand_ins = list(builders.map(partial(Reading.finish, sandbox=sandbox), readings))
    if not any(each.bot for each in readings):
        shutil.rmtree(workspace, ignore_errors=True)  # at once, as a kill would leave it behind
    return hand_ins + [HandIn(e.name, e.label, e.source, notes=(why,)) for e, why in ignored]


def read_hand_in(path: Path, name: str, sandbox: Sandbox | None = None) -> HandIn:
    """All that is at `path`, as one hand-in."""
    members = list_folder(path, None).members if path.is_dir() else [_member(path)]
    reading = Reading(Submission(name, name, f"file:{name}", path.name, members))
    reading.read(None, _new_workspace() / "one", None)
    return reading.finish(sandbox)


def _new_workspace() -> Path:
    workspace = Path(tempfile.mkdtemp(prefix="voronoi-hand-ins-"))
    atexit.register(shutil.rmtree, workspace, ignore_errors=True)
    return workspace


def _check_encoding(encoding: str) -> None:
    try:
        b"a".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise InvalidContest(
            f"There is no encoding {quoted(encoding)}. Give one like cp850, cp866, gbk or cp932."
        ) from None


def _member(file: Path) -> Member:
    [name], _ = decode_names([os.fsencode(file.name)], None)
    return Member((name,), lambda: file.open("rb"))


def _list(path: Path, names: NameReader, resources: ExitStack) -> Entries:
    if path.is_dir():
        listing = list_folder(path, names.encoding)
    elif archive_stem(path.name) is None:
        listing = Listing([_member(path)], None)
    else:
        listing = list_archive(path, MOST_DOWNLOAD_BYTES, names.encoding, resources)
    names.tell_guess(path.name, listing.guessed_code_page)
    return entries_of(listing.members)


def _unwrapped(
    entries: Entries, title: str, listing: Callable[[Path], Entries], names: NameReader
) -> tuple[Entries, str]:
    """Go into a folder that is all there is, unless it is somebody's hand-in."""
    while len(entries) == 1:
        [(entry, members)] = entries.items()
        place = members[0].on_disk
        if entry == ".." or not all(each.entry for each in submissions(entries, title, names)):
            break
        if place and archive_stem(entry) and not is_folder(members):
            entries, title = listing(place), str(archive_stem(entry))
        elif not inside(members) or (place and any(spec_for_file(place, f) for f in MAIN_FILES)):
            break
        else:
            entries, title = entries_of(inside(members)), entry
    return entries, title


def _read(
    found: list[Submission], entries: Entries, workspace: Path, encoding: str | None
) -> list[Reading]:
    workspace.mkdir()
    readings = [Reading(each) for each in found]
    headers = [e[0] for name, e in entries.items() if name.endswith(HEADER_SUFFIXES)]
    size = 0
    for number, reading in enumerate(readings):
        entry = reading.submission.entry
        if entry and entry.endswith(C_SUFFIXES):
            reading.submission.members = [*reading.submission.members, *headers]
        if size > MOST_DOWNLOAD_BYTES:
            reading.fault = Unusable(
                f"The hand-ins before it fill the {MOST_DOWNLOAD_BYTES >> 30} GB of a download.",
                "The organiser must split the download.",
            )
        else:
            lying_at = entries[entry][0].on_disk if entry else None
            reading.read(lying_at, workspace / str(number), encoding)
            size += reading.size
    return readings


def _why_ignored(submission: Submission, everyone: list[Submission]) -> str | None:
    if submission.entry is None:
        return None
    names = {member.path[0] for member in submission.members}
    if submission.entry.startswith("_"):
        return "Its name starts with _."
    if {"contest.json", "games.jsonl"} <= names and not any(map(CODE.search, names)):
        return "It holds a contest's results."
    if _SPREADSHEET.search(submission.label) and any(each.entry is None for each in everyone):
        return "It is a spreadsheet, which the course site gives to no student."
    return None


def _is_one_project(readings: list[Reading]) -> bool:
    """At most one bot, among files that go by their jobs and not by their authors."""
    if not all(each.submission.entry for each in readings):
        return False
    names = {each.submission.name for each in readings}
    bots = [e for e in readings if e.main and not TEST.search(f"{e.submission.name}/")]
    bots = [each for each in bots if not (each.fault and each.in_place)]  # mere modules
    imported = any(e.bot and e.bot.imports & (names - {e.submission.name}) for e in bots)
    is_described = len(names) == 2 and "readme" in map(str.lower, names)
    return len(bots) <= 1 and (imported or is_described or any(map(_PROJECT_FILE.fullmatch, names)))
