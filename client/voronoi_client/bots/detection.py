"""Whether a file is a bot, and how to run it. Files are read here, and never run.

The hand-in pipeline, the sandbox and the import hook all get their answer from `detect_bot`.
"""

import os
import re
import shlex
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from .entry_points import find_entry_point, has_function_of_game, imported_names
from .errors import Unusable
from .external.commands import EXEC_PREFIX
from .source_text import decode_source, parse_python

C_SUFFIXES = ".c", ".cpp", ".cc", ".cxx", ".c++"
COMPILED_SUFFIXES = ".java", *C_SUFFIXES
JS_SUFFIXES = ".js", ".mjs", ".cjs"
SOURCE_SUFFIXES = ".py", *COMPILED_SUFFIXES, *JS_SUFFIXES
MAX_SOURCE_BYTES = 2 << 20  # a syntax tree takes a hundred times the memory of its text

DEFINES_MOVE = re.compile(r"(?m)^(async +)?def +move\b")
C_MAIN = re.compile(r"(?m)^[ \t]*(?:(?:int|void|auto|signed|int32_t)\s+)?main\s*\(")
JAVA_MAIN = re.compile(r"\bvoid\s+main\s*\(")

_MAIN_FILES = "bot.py", "bot.js", "bot.mjs", "bot.cjs", "bot"
_LIBRARY_SUFFIXES = ".class", ".so", ".o", ".dylib"
_PROGRAM_HEADERS = b"#!", b"\xef\xbb\xbf#!", b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"


class Certainty(IntEnum):
    """How sure it is that a file is a bot. A lower value is surer."""

    CERTAIN = 0  # it has `move`, or it answers "ready"
    LIKELY = 1  # it has a main function, or another function or class that could play
    RUNNABLE = 2  # it is a program of some kind


class BotFile(NamedTuple):
    """A file that is or may be a bot.

    `entry_point` is the expression that gives a Python module's bot, and None for a program that
    speaks JSON lines. `is_reexport` is true if the module only imports its `move` from another.
    """

    path: Path
    certainty: Certainty
    entry_point: str | None = None
    is_reexport: bool = False
    imports: frozenset[str] = frozenset()
    syntax_error: Unusable | None = None


def detect_bot(path: Path, shown_as: str = "", *, quick: bool = False) -> BotFile | None:
    """Return how surely the file at `path` is a bot, and what to call in it, or None if it is not.

    `shown_as` is the file's name in syntax errors. With `quick`, a file of any type is only
    searched as text, for a `move` or a program's "ready" reply. Python too large to parse is
    searched for a `move`.
    """
    is_source = path.suffix in SOURCE_SUFFIXES
    if not (is_source or quick):
        runs = path.suffix.lower() == ".jar" or spec_for_file(path.parent, path.name)
        is_program = runs and path.suffix not in _LIBRARY_SUFFIXES
        return BotFile(path, Certainty.RUNNABLE) if is_program else None
    with path.open("rb") as file:
        data = file.read(MAX_SOURCE_BYTES + 1)
    text = decode_source(data) if is_source else data.decode("latin-1")
    if quick or (path.suffix == ".py" and len(data) > MAX_SOURCE_BYTES):
        if DEFINES_MOVE.search(text) or re.search(r"(?m)^move *=", text):
            return BotFile(path, Certainty.CERTAIN, "move")
        sends_ready = quick and re.search(r"""\bready\\?["']? *: *[tT]rue""", text)
        return BotFile(path, Certainty.CERTAIN) if sends_ready else None
    mentions_ready = re.search(r"""["']ready\\?["']|\bready:""", text) is not None
    if path.suffix == ".py":
        return _detect_python_bot(path, shown_as, text, mentions_ready)
    if path.suffix in JS_SUFFIXES:
        return BotFile(path, Certainty.CERTAIN if mentions_ready else Certainty.RUNNABLE)
    if (JAVA_MAIN if path.suffix == ".java" else C_MAIN).search(text):
        return BotFile(path, Certainty.CERTAIN if mentions_ready else Certainty.LIKELY)
    return None


def _detect_python_bot(
    path: Path, shown_as: str, text: str, mentions_ready: bool
) -> BotFile | None:
    """Return how surely Python source is a bot, and what to call in it, or None if it is not.

    A bot is a module with a function that moves, or a script that reads standard input and has the
    protocol's "ready" reply. Source that does not parse is returned with its syntax error.
    """
    try:
        module = parse_python(text, shown_as)
    except Unusable as error:
        certainty = Certainty.CERTAIN if DEFINES_MOVE.search(text) else Certainty.RUNNABLE
        return BotFile(path, certainty, syntax_error=error)
    reads_input = re.search(r"\bstdin\b|\binput\(", text)
    if mentions_ready and reads_input and not has_function_of_game(module):
        return BotFile(path, Certainty.CERTAIN, imports=imported_names(module))
    if entry := find_entry_point(module):
        certainty = Certainty.CERTAIN if entry.expression == "move" else Certainty.LIKELY
        return BotFile(path, certainty, *entry, imported_names(module))
    return None


def spec_for_file(folder: Path, file: str) -> str | None:
    """Return the `load_bot` spec that runs a file in `folder` with no build step, if there is one.

    Python plays by its function `move`, JavaScript runs under Node, and a program runs itself.
    """
    path = folder / file
    if not os.path.isfile(path):
        return None
    if path.suffix.lower() == ".py":
        return f"{file}:move"
    word = shlex.quote(os.path.join(".", file))
    if path.suffix.lower() in JS_SUFFIXES:
        return f"{EXEC_PREFIX}node {word}"
    if os.access(path, os.R_OK):  # the executable bit says little: unzipping drops it
        with path.open("rb") as stream:
            if stream.read(8).startswith(_PROGRAM_HEADERS):
                return f"{EXEC_PREFIX}{word}"
    return None


def find_main_file(path: Path) -> Path | None:
    """Return a folder's `bot.py`, `bot.js` or `bot`, or a file itself, if it runs with no build."""
    files = [path / name for name in _MAIN_FILES] if path.is_dir() else [path]
    return next((file for file in files if spec_for_file(file.parent, file.name)), None)
