"""What a file's name says about it, and making a name that every system can store."""

import re

HEADER_SUFFIXES = ".h", ".hpp", ".hh"
CODE_FILE = re.compile(r"(?i)\.(py|[mc]?js|c|cpp|h|java|ipynb)$")

_ARCHIVE = re.compile(r"(?i)\.(zip|tar|tgz|tbz2|txz|tar\.(gz|bz2|xz))$")
_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?")
_CLUTTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini", "venv", "site-packages"}
_COPY_MARK = re.compile(r"(?i)( ?\(\d+\)|( -)? copy( \d+)?)+$")
_MAX_NAME_BYTES = 200


def is_clutter(part: str) -> bool:
    """Return whether a file or folder name is hidden, or is left by a system or a tool.

    A name that starts with a dot and a space is not: Moodle writes `.` for a missing first name.
    """
    is_hidden = part.startswith(".") and part != ".." and not part.startswith(". ")
    return is_hidden or part.lower() in _CLUTTER


def portable_name(part: str) -> str:
    """Shorten a file name, and replace what Windows would read as a drive, a stream or a device."""
    part = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*]', "_", part).rstrip(". ") or "_"
    while len(part.encode()) > _MAX_NAME_BYTES:
        part = part[: len(part) // 2] + part[len(part) // 2 + 1 :]
    return "_" * bool(_DEVICES.fullmatch(part)) + part


def without_copy_mark(stem: str) -> str:
    """Remove the suffix that browsers and file managers give a copy: `bot (1)` becomes `bot`."""
    return _COPY_MARK.sub("", stem)


def archive_stem(name: str) -> str | None:
    """Return `team8` for `team8.tar.gz`, and None for a name that is not a zip's or a tar's."""
    return name[: found.start()] if (found := _ARCHIVE.search(name)) else None
