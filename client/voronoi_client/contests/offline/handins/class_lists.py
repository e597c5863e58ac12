"""Students' names, from the files that a course site puts beside their work."""

import csv
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from voronoi_protocol.recordfiles import decode_text

from .file_names import decode_names
from .hand_in import Unusable
from .members import Member


@dataclass(frozen=True)
class NameReader:
    """`encoding` is for what is not UTF-8. `note` hears of every guess, and of a useless list."""

    encoding: str | None
    note: Callable[[str], None]

    def tell_guess(self, file: str, code_page: str | None) -> None:
        if code_page:
            self.note(
                f"The names in {file} are not UTF-8, and are read as {code_page}. "
                "If they look wrong, give --name-encoding."
            )

    def receipt(self, file: Member) -> tuple[str, str] | None:
        """The name and user name on Blackboard's first line, in any language."""
        named = re.match(r"\s*[^:\uff1a\n]+[:\uff1a] *(.+) \((.+)\)", self._text(file))
        return (named[1], named[2]) if named else None

    def submitters(self, file: Member) -> dict[str, list[dict[str, Any]]]:
        """By Gradescope's folder. The rest of its file, megabytes of test output, is not parsed."""
        from ruamel.yaml import YAML, error  # slow to import

        records = {}
        parts = re.split(r"(?m)^(submission_\d{1,18}): *$", self._text(file, 100))
        for entry, block in zip(parts[1::2], parts[2::2], strict=True):
            if listed := re.search(r"(?m)^( +):submitters: *\n(?:\1[- ].*\n|\n)+", block + "\n"):
                with suppress(error.YAMLError, RecursionError):
                    if people := YAML(typ="base").load(listed[0])[":submitters"]:
                        records[entry] = [each for each in people if isinstance(each, dict)]
        if not records:
            self.note(f"{file} names no submitters, so its hand-ins go by their folders.")
        return records

    def roster(self, file: Member) -> dict[str, str]:
        """Each GitHub login's student, however a spreadsheet has saved the file."""
        lines, roster = self._text(file).split("\n"), {}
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
            self.note(f"{file} is not used: it needs rows under identifier and github_username.")
        return roster

    def _text(self, file: Member, megabytes: int = 1) -> str:
        try:
            data = file.head(megabytes)
        except Unusable as error:
            self.note(error.problem)
            return ""
        with suppress(ValueError):
            return decode_text(data)
        lines, guess = decode_names(data.splitlines(), self.encoding)
        self.tell_guess(str(file), guess)
        return "\n".join(lines)
