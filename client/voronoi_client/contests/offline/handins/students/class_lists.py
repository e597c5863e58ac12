"""Students' names, from the files that a course site puts beside their work."""

import csv
import re
from contextlib import suppress
from typing import Any

from voronoi_client.bots.errors import Unusable
from voronoi_protocol.recordfiles import decode_text

from ..download.code_pages import NameDecoder
from ..download.members import Member


def read_receipt(file: Member, decoder: NameDecoder) -> tuple[str, str] | None:
    """Return the student's name and user name from a Blackboard receipt, in any language."""
    named = re.match(r"\s*[^:\uff1a\n]+[:\uff1a] *(.+) \((.+)\)", _read_text(file, decoder))
    return (named[1], named[2]) if named else None


def read_submitters(file: Member, decoder: NameDecoder) -> dict[str, list[dict[str, Any]]]:
    """Return the submitters of each submission folder, from Gradescope's metadata file.

    The rest of that file, megabytes of test output, is not parsed.
    """
    from ruamel.yaml import YAML, error  # slow to import

    records = {}
    parts = re.split(r"(?m)^(submission_\d{1,18}): *$", _read_text(file, decoder, 100))
    for entry, block in zip(parts[1::2], parts[2::2], strict=True):
        if listed := re.search(r"(?m)^( +):submitters: *\n(?:\1[- ].*\n|\n)+", block + "\n"):
            with suppress(error.YAMLError, RecursionError):
                if people := YAML(typ="base").load(listed[0])[":submitters"]:
                    records[entry] = [each for each in people if isinstance(each, dict)]
    if not records:
        decoder.note(f"{file} names no submitters, so its hand-ins go by their folders.")
    return records


def read_roster(file: Member, decoder: NameDecoder) -> dict[str, str]:
    """Map GitHub logins to students, from a Classroom roster however a spreadsheet saved it."""
    lines, roster = _read_text(file, decoder).split("\n"), {}
    for start, line in enumerate(lines):
        if re.search(r"(?i)github[_ ]username", line) and (mark := re.search(r"[,;\t|]", line)):
            with suppress(csv.Error):
                rows = csv.reader(lines[start:], delimiter=mark[0], skipinitialspace=True)
                head = [cell.strip().lower().replace(" ", "_") for cell in next(rows)]
                for row in rows:
                    cells = dict(zip(head, map(str.strip, row), strict=False))
                    if login := cells.get("github_username"):
                        roster[login.lower()] = cells.get("identifier") or login
            break
    if not roster:
        decoder.note(f"{file} is not used: it needs rows under identifier and github_username.")
    return roster


def _read_text(file: Member, decoder: NameDecoder, megabytes: int = 1) -> str:
    """Return the start of a class list as text. If it cannot be read, warn and return nothing."""
    try:
        data = file.read_start(megabytes)
    except Unusable as error:
        decoder.note(error.problem)
        return ""
    with suppress(ValueError):
        return decode_text(data)
    return "\n".join(decoder.decode(data.splitlines(), str(file)))
