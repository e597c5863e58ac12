"""Turning a hand-in's copy into plain source files, under the names that their author meant."""

import re
from pathlib import Path

from .file_names import without_copy_mark
from .hand_in import Unusable
from .notebooks import notebook_modules
from .source_text import decode_source, is_python, pasted_text, python_text
from .unpacking import files_under

C_SUFFIXES = ".c", ".cpp", ".cc", ".cxx", ".c++"
HEADER_SUFFIXES = ".h", ".hpp", ".hh"
JS_SUFFIXES = ".js", ".mjs", ".cjs"
LARGEST_SOURCE = 2 << 20  # a syntax tree takes a hundred times the memory of its text

_SUFFIXES = ".py", ".ipynb", ".java", *C_SUFFIXES, *HEADER_SUFFIXES, *JS_SUFFIXES
_PASTED = "onlinetext.html", "text.html"
_PUBLIC_CLASS = re.compile(r"(?m)^public\s+(?:\w+\s+){0,4}?(?:class|interface|enum|record)\s+(\w+)")


class Sources:
    """`origins` has the name, as handed in, of each file that was renamed or made from another."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.origins: dict[Path, str] = {}
        self.unreadable: dict[str, Unusable] = {}
        self._seen: set[Path] = set()

    def shown(self, path: Path) -> str:
        return self.origins.get(path) or path.relative_to(self.folder).as_posix()

    def names(self) -> list[str]:
        return list(dict.fromkeys(map(self.shown, files_under(self.folder))))

    def prepare(self) -> None:
        """Deal with each file that has appeared since the last call."""
        paths = [path for path in files_under(self.folder) if path not in self._seen]
        for path in paths:
            self._recode(self._rename(path, _meant_name(path, paths)))
        self._seen = set(files_under(self.folder))

    def _rename(self, path: Path, name: str) -> Path:
        target = path.with_name(name)
        if target == path or (target.exists() and not target.samefile(path)):
            return path
        self.origins[target] = self.shown(path)
        return path.rename(target)

    def _recode(self, path: Path) -> None:
        if path.suffix == ".ipynb":
            self._convert(path)
        elif path.stat().st_size <= LARGEST_SOURCE:
            data = path.read_bytes()
            if path.suffix == ".py":
                if not is_python(data):
                    _save(path, python_text(data))
            elif path.suffix in _SUFFIXES or (data.startswith(b"#!") and b"\0" not in data):
                _save(path, text := decode_source(data))
                if path.suffix == ".java" and (public := _PUBLIC_CLASS.search(text)):
                    self._rename(path, f"{public[1]}.java")  # as javac insists
            elif path.name in _PASTED or path.suffix in (".txt", ""):
                text = decode_source(data)
                text = pasted_text(text) if path.name in _PASTED else text
                if "def move(" in text and is_python(text):
                    self._add(path, f"{path.stem}.pasted.py", text)

    def _convert(self, path: Path) -> None:
        try:
            bot, files = notebook_modules(decode_source(path.read_bytes()), self.shown(path))
        except Unusable as error:
            self.unreadable[self.shown(path)] = error
            return
        for name, text in (files | ({f"{path.stem}.py": bot} if bot else {})).items():
            self._add(path, name, text)

    def _add(self, origin: Path, name: str, text: str) -> None:
        """A file that was handed in wins over one that would be made."""
        if not (path := origin.with_name(name)).exists():
            self.origins[path] = self.shown(origin)
            _save(path, text)


def _save(path: Path, text: str) -> None:
    path.write_bytes(text.encode(errors="replace"))


def _meant_name(path: Path, others: list[Path]) -> str:
    """`bot.py` for `bot (1).PY.txt`, unless another file is also a copy of `bot.py`."""
    name = path.with_suffix("") if path.suffix.lower() == ".txt" else path
    suffix = ".cpp" if name.suffix == ".C" else name.suffix.lower()
    if suffix not in _SUFFIXES:
        return path.name
    stem = name.stem.removesuffix(suffix)
    bare = without_copy_mark(stem) or stem
    twins = (p for p in others if p != path and p.name.startswith(bare) and p.suffix == path.suffix)
    rivals = bare != stem and any(without_copy_mark(p.stem) == bare for p in twins)
    return (stem if rivals else bare) + suffix
