"""From each student's files to a program, or to the reason why there is none."""

import re
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from voronoi_client.bots.detection import COMPILED_SUFFIXES, BotFile, find_main_file
from voronoi_client.bots.errors import Unusable

from ..download.listing import MAX_DOWNLOAD_BYTES
from ..download.members import ZIP_ADVICE
from ..students.sites import Student
from .choosing import TEST_PATH, choose_bot
from .in_place import digest_of_members, runs_unchanged
from .unpacking import Unpacker, combined_digest

_PROJECT_FILE = re.compile(r"(?i)(my_?)?bot|main|src|makefile|pom|requirements|helpers?")


@dataclass
class Program:
    """The bot that was found among a student's files, not yet built.

    `copied` is its file in the copy at `root`. Without one, `in_place` is a file that runs where
    it lies in the download, and that enters even if there is an `error`. `main` is the file's name
    as it was handed in, and `digest` covers all the student's files.
    """

    student: Student
    root: Path
    copied: BotFile | None = None
    in_place: Path | None = None
    error: Unusable | None = None
    main: str = ""
    digest: str | None = None
    notes: list[str] = field(default_factory=list)
    copied_bytes: int = 0

    @property
    def needs_compiler(self) -> bool:
        return self.copied is not None and self.copied.path.suffix in COMPILED_SUFFIXES


def find_programs(students: list[Student], folder: Path, encoding: str | None) -> list[Program]:
    """Find each student's bot. A hand-in that needs unpacking or repair is copied under `folder`.

    `encoding` is for the file names in students' archives that are not UTF-8.
    """
    folder.mkdir()
    programs = [Program(student, folder / str(number)) for number, student in enumerate(students)]
    copied_bytes = 0
    for program in programs:
        if copied_bytes > MAX_DOWNLOAD_BYTES:
            program.error = Unusable(
                f"The hand-ins before it fill the {MAX_DOWNLOAD_BYTES >> 30} GB of a download.",
                "The organiser must split the download.",
            )
        elif error := _try_to_find_bot(program, encoding):
            program.error = error
            shutil.rmtree(program.root, ignore_errors=True)
        copied_bytes += program.copied_bytes
    return programs


def is_one_project(programs: list[Program]) -> bool:
    """Return whether files that were each taken for a student's hand-in are really one project.

    A project has at most one bot, and its files are named for their jobs and not for authors.
    """
    if not all(each.student.entry for each in programs):
        return False
    names = {each.student.name for each in programs}
    bots = [e for e in programs if e.main and not TEST_PATH.search(f"{e.student.name}/")]
    bots = [each for each in bots if not (each.error and each.in_place)]  # mere modules
    imported = any(e.copied and e.copied.imports & (names - {e.student.name}) for e in bots)
    has_readme = len(names) == 2 and "readme" in map(str.lower, names)
    return len(bots) <= 1 and (imported or has_readme or any(map(_PROJECT_FILE.fullmatch, names)))


def _try_to_find_bot(program: Program, encoding: str | None) -> Unusable | None:
    """Find a student's bot file and record it in `program`. Return the error, if there is one.

    A hand-in that cannot run where it is gets copied, unpacked and repaired first.
    """
    student = program.student
    try:
        if student.on_disk and (main := find_main_file(student.on_disk)):
            program.in_place, program.main = main, main.name
            program.digest = digest_of_members(student.members)
            if runs_unchanged(main, student.members):
                return None
        unpacker = Unpacker(program.root, encoding, program.notes)
        unpacker.write(student.members)
        bot, program.main = choose_bot(unpacker)
    except Unusable as error:
        return error
    except OSError as error:
        return Unusable(f"Its files cannot be read or copied: {error.strerror}.", ZIP_ADVICE)
    except UnicodeError:
        return Unusable("This system cannot store its files' names.", "Use ASCII ones.")
    except RecursionError:
        return Unusable("Its code is nested too deeply to read.", "Make it simpler.")
    if not bot.syntax_error:
        program.copied, program.copied_bytes = bot, unpacker.written_bytes
        program.digest = combined_digest(unpacker.digests)
    return bot.syntax_error
