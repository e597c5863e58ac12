"""Hand-ins that can run where they lie in the organiser's folder, with no copy made."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path

from voronoi_client.bots.detection import JS_SUFFIXES, MAX_SOURCE_BYTES, detect_bot
from voronoi_client.bots.errors import Unusable
from voronoi_client.bots.source_text import decode_source, is_valid_python

from ..download.members import Member
from .unpacking import combined_digest


def runs_unchanged(main: Path, members: list[Member]) -> bool:
    """Return whether a hand-in's main file can play as it is, with no file recoded or repaired."""
    modules = (each.on_disk for each in members if each.open and each.on_disk)
    return _can_start(main) and not any(each != main and _needs_recoding(each) for each in modules)


def digest_of_members(members: list[Member]) -> str:
    """Return one digest of a hand-in's files without copying them, ignoring any read errors."""
    digests = {}
    for member in (each for each in members if each.open):
        digest = hashlib.sha256()
        with suppress(Unusable):
            for chunk in member.chunks():
                digest.update(chunk)
        digests[Path(str(member))] = digest.hexdigest()
    return combined_digest(digests)


def _can_start(main: Path) -> bool:
    """Return whether a main file holds a bot, in a form that the loader or the system can run."""
    if main.suffix.lower() == ".py":
        is_utf16 = b"\0" in main.read_bytes()[:4]  # which the loader reads
        return _exports_move(main) and (is_utf16 or not _needs_recoding(main))
    with main.open("rb") as file:
        line = file.readline(200)
    if main.suffix.lower() in JS_SUFFIXES:
        return b"\0" not in line
    return os.access(main, os.X_OK) and not (line.startswith(b"#!") and line.endswith(b"\r\n"))


def _exports_move(main: Path) -> bool:
    """Return whether a Python file has `move`, itself or by `import *` from a file beside it."""
    starred = re.findall(rb"(?m)^from (\w+) import \*", main.read_bytes())
    files = main, *(main.with_name(f"{name.decode()}.py") for name in starred)
    bots = (detect_bot(file) for file in files if file.is_file())
    return any(bot and bot.entry_point == "move" for bot in bots)


def _needs_recoding(path: Path) -> bool:
    """Return whether a file is Python that parses only once it is decoded from another encoding."""
    if path.suffix.lower() != ".py" or path.stat().st_size > MAX_SOURCE_BYTES:
        return False
    data = path.read_bytes()
    return not is_valid_python(data) and is_valid_python(decode_source(data))
