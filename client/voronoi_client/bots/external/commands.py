"""Parsing and validating the COMMAND of `exec:COMMAND`."""

import codecs
import os
import shlex
import shutil
from pathlib import Path

from voronoi_protocol.errors import quoted

from ..errors import InvalidBot
from .system import ESCAPE, TO_MAKE_EXECUTABLE, is_executable, program_file

EXEC_PREFIX = "exec:"
_MAX_QUOTE = 200
_SCRIPT_SUFFIXES = (".js", ".mjs", ".cjs", ".py", ".rb", ".pl", ".lua", ".sh")


def split_command(command: str, folder: Path) -> list[str]:
    """Split a command into words as a shell would. A lone path with spaces needs no quotes."""
    if os.path.isfile(folder / command.strip()):
        return [command.strip()]
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ESCAPE
    try:
        words = [os.path.expanduser(word) for word in lexer]
    except ValueError as error:
        shown = quoted(command, _MAX_QUOTE)
        raise InvalidBot(f"The command {shown} is cut short: {error}.") from None
    if not words:
        raise InvalidBot("Put a command after exec:, like 'exec:node bot.js'.")
    return words


def runnable_command(command: str, folder: Path) -> list[str]:
    """Return the words of a command to run in `folder`, or raise `InvalidBot` if it cannot run."""
    words = split_command(command, folder)
    program, shown = program_file(folder / words[0]), quoted(words[0], _MAX_QUOTE)
    # Windows also looks in the current directory, which may not be `folder`.
    if not os.path.dirname(words[0]) and os.path.isabs(shutil.which(words[0]) or ""):
        if words[1:] and words[1].endswith(_SCRIPT_SUFFIXES):
            _check_script(folder / words[1], quoted(words[1], _MAX_QUOTE), is_program=False)
        return words
    if not os.path.isfile(program):
        raise InvalidBot(f"There is no program {shown}: install it, build it, or give its path.")
    if not is_executable(program):
        raise InvalidBot(
            f"{shown} is not executable: {TO_MAKE_EXECUTABLE}, or put its interpreter before it."
        )
    _check_script(program, shown, is_program=True)
    return [str(program.absolute()), *words[1:]]


def _check_script(path: Path, shown: str, *, is_program: bool) -> None:
    """Raise `InvalidBot` if a script is unreadable, or its encoding or line ends would break it.

    An interpreter would report those faults as something else. `shown` is its name in messages.
    """
    try:
        with path.open("rb") as file:
            head = file.readline(200)
    except OSError as error:
        raise InvalidBot(f"Cannot read {shown}: {error.strerror}.") from None
    has_utf16_mark = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if has_utf16_mark or (head.isascii() and b"\0" in head[:2]):
        raise InvalidBot(f"{shown} is saved as UTF-16: save it as UTF-8.")
    if head.startswith(codecs.BOM_UTF8 + b"#!"):
        raise InvalidBot(f"{shown} has a byte-order mark before its #! line: save it without.")
    if is_program and head.startswith(b"#!") and head.endswith(b"\r\n"):
        raise InvalidBot(
            f"{shown} has Windows line ends, which break its #! line: save it with LF."
        )
