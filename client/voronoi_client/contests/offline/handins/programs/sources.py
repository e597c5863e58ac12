"""Turning a hand-in's copy into plain source files, under the names that their author meant."""

import html
import re
from pathlib import Path

from voronoi_client.bots.detection import MAX_SOURCE_BYTES, SOURCE_SUFFIXES
from voronoi_client.bots.errors import Unusable
from voronoi_client.bots.source_text import decode_python, decode_source, is_valid_python

from ..file_names import HEADER_SUFFIXES, without_copy_mark
from .notebooks import convert_notebook
from .unpacking import files_under

PASTED_SUFFIX = ".pasted.py"

_SUFFIXES = ".ipynb", *SOURCE_SUFFIXES, *HEADER_SUFFIXES
_TEXT_BOX_FILES = "onlinetext.html", "text.html"
_PUBLIC_CLASS = re.compile(r"(?m)^public\s+(?:\w+\s+){0,4}?(?:class|interface|enum|record)\s+(\w+)")


class Sources:
    """The files in a hand-in's copy.

    `origins` has the name as handed in of each file that was renamed or made from another.
    `unreadable` has the error of each notebook that could not be converted.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.origins: dict[Path, str] = {}
        self.unreadable: dict[str, Unusable] = {}
        self._seen: set[Path] = set()

    def original_name(self, path: Path) -> str:
        """Return the name under which a file was handed in, relative to the hand-in's folder."""
        return self.origins.get(path) or path.relative_to(self.folder).as_posix()

    def original_names(self) -> list[str]:
        """List every file by the name under which it was handed in."""
        return list(dict.fromkeys(map(self.original_name, files_under(self.folder))))

    def repair_new_files(self) -> None:
        """Turn a hand-in's files into plain source, skipping those that an earlier call has seen.

        This fixes names like `bot (1).py.txt`, recodes text to UTF-8, and converts notebooks.
        """
        paths = [path for path in files_under(self.folder) if path not in self._seen]
        for path in paths:
            self._convert_to_source(self._rename(path, _intended_name(path, paths)))
        self._seen = set(files_under(self.folder))

    def _rename(self, path: Path, name: str) -> Path:
        """Rename a file unless `name` is taken, and return the path that it then has."""
        target = path.with_name(name)
        if target == path or (target.exists() and not target.samefile(path)):
            return path
        self.origins[target] = self.original_name(path)
        return path.rename(target)

    def _convert_to_source(self, path: Path) -> None:
        """Make a file plain source: convert a notebook, recode to UTF-8, or extract pasted code."""
        if path.suffix == ".ipynb":
            self._convert_notebook(path)
        elif path.stat().st_size <= MAX_SOURCE_BYTES:
            data = path.read_bytes()
            if path.suffix == ".py":
                if not is_valid_python(data):
                    _save_as_utf8(path, decode_python(data))
            elif path.suffix in _SUFFIXES or (data.startswith(b"#!") and b"\0" not in data):
                _save_as_utf8(path, text := decode_source(data))
                if path.suffix == ".java" and (public := _PUBLIC_CLASS.search(text)):
                    self._rename(path, f"{public[1]}.java")  # as javac insists
            elif path.name in _TEXT_BOX_FILES or path.suffix in (".txt", ""):
                text = decode_source(data)
                text = _text_box_contents(text) if path.name in _TEXT_BOX_FILES else text
                if "def move(" in text and is_valid_python(text):
                    self._add_derived_file(path, f"{path.stem}{PASTED_SUFFIX}", text)

    def _convert_notebook(self, path: Path) -> None:
        """Write a notebook's bot and its `%%writefile` files beside it, or record its error."""
        shown = self.original_name(path)
        try:
            bot, files = convert_notebook(decode_source(path.read_bytes()), shown)
        except Unusable as error:
            self.unreadable[shown] = error
            return
        for name, text in (files | ({f"{path.stem}.py": bot} if bot else {})).items():
            self._add_derived_file(path, name, text)

    def _add_derived_file(self, origin: Path, name: str, text: str) -> None:
        """Write a file made from `origin` beside it, unless one called `name` was handed in."""
        if not (path := origin.with_name(name)).exists():
            self.origins[path] = self.original_name(origin)
            _save_as_utf8(path, text)


def _save_as_utf8(path: Path, text: str) -> None:
    path.write_bytes(text.encode(errors="replace"))


def _intended_name(path: Path, others: list[Path]) -> str:
    """Return the name that a student meant a source file to have: `bot.py` for `bot (1).PY.txt`.

    The `(1)` stays if one of the `others` would also be `bot.py`.
    """
    name = path.with_suffix("") if path.suffix.lower() == ".txt" else path
    suffix = ".cpp" if name.suffix == ".C" else name.suffix.lower()
    if suffix not in _SUFFIXES:
        return path.name
    stem = name.stem.removesuffix(suffix)
    bare = without_copy_mark(stem) or stem
    twins = (p for p in others if p != path and p.name.startswith(bare) and p.suffix == path.suffix)
    rivals = bare != stem and any(without_copy_mark(p.stem) == bare for p in twins)
    return (stem if rivals else bare) + suffix


def _text_box_contents(page: str) -> str:
    """Extract what a student typed into a course site's text box from the site's HTML page."""
    page = re.split(r"(?i)</(?:head|h1)>", page, maxsplit=2)[-1]  # Canvas adds a heading
    page = re.sub(r"(?i)(<br\b[^<>]*>|</(p|div|pre)>)\n?", "\n", page)
    return html.unescape(re.sub(r"<[^<>]*>", "", page)).replace("\xa0", " ").strip() + "\n"
