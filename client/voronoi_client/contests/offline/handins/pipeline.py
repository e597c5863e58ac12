"""Running the four stages on a download, or on one student's files."""

import atexit
import shutil
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from voronoi_client.bots.errors import Unusable
from voronoi_client.bots.external.sandbox import Sandbox
from voronoi_client.text import counted
from voronoi_protocol.contests import InvalidContest

from .download.code_pages import NameDecoder
from .download.listing import list_download
from .download.members import list_path
from .entrants.building import build_hand_ins
from .hand_in import HandIn
from .programs.finding import find_programs, is_one_project
from .students.grouping import find_students, single_student


def read_download(
    path: Path,
    note: Callable[[str], None],
    name_encoding: str | None = None,
    sandbox: Sandbox | None = None,
    *,
    may_be_one: bool = False,
) -> list[HandIn]:
    """Return every hand-in in a folder or an archive, built and ready to play if it can.

    An archive may turn out to be one student's project, and with `may_be_one` a folder may too.
    """
    decoder, workspace = NameDecoder(name_encoding, note), _new_workspace()
    with ExitStack() as open_archives:
        try:
            download = list_download(path, decoder, open_archives)
            students, ignored, as_one = find_students(download, may_be_one=may_be_one)
        except Unusable as error:
            raise InvalidContest(f"Cannot read {path}: {error.problem}") from None
        programs = find_programs(students, workspace / "class", name_encoding)
        if as_one and is_one_project(programs):
            programs = find_programs([as_one], workspace / "one", name_encoding)
    if builds := sum(program.needs_compiler for program in programs):
        note(f"Building {counted(builds, 'hand-in')}.")
    if not any(program.copied for program in programs):
        shutil.rmtree(workspace, ignore_errors=True)  # at once, as a kill would leave it behind
    return build_hand_ins(programs, sandbox) + ignored


def read_hand_in(path: Path, name: str, sandbox: Sandbox | None = None) -> HandIn:
    """Read and build everything at `path` as the hand-in of one student, called `name`."""
    student = single_student(name, path, list_path(path, NameDecoder()))
    return build_hand_ins(find_programs([student], _new_workspace() / "one", None), sandbox)[0]


def _new_workspace() -> Path:
    """Make a temporary folder for copies of hand-ins, which is deleted when this process exits."""
    workspace = Path(tempfile.mkdtemp(prefix="voronoi-hand-ins-"))
    atexit.register(shutil.rmtree, workspace, ignore_errors=True)
    return workspace
