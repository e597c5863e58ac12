"""Which of a hand-in's files is its bot."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path, PurePath

from ..entrants import spec_for_file
from .file_names import without_copy_mark
from .hand_in import Unusable
from .python_bots import find_entry, imports, takes_game
from .source_text import decode_source, parse_python
from .sources import C_SUFFIXES, JS_SUFFIXES, LARGEST_SOURCE, Sources
from .unpacking import files_under

C_MAIN = re.compile(r"(?m)^[ \t]*(?:(?:int|void|auto|signed|int32_t)\s+)?main\s*\(")
TEST = re.compile(r"(?i:(^|[/_ -])(tests?|testing|conftest)([/_ .-]|\d))|Tests?\.java")
WRITE_MOVE = "Hand in a Python file with a function move(game), or C, C++, Java or JavaScript."

_JAVA_MAIN = re.compile(r"\bvoid\s+main\s*\(")
_SPARE = re.compile(
    r"(?i)(^|[/_ -])(examples?|samples?|starter|template|old|backup|opponents?)([/_ .-]|\d)"
)
_NOT_PROGRAMS = ".class", ".so", ".o", ".dylib"


class Sign(IntEnum):
    """How sure a file is to be a bot, the surest first."""

    PLAYS = 0  # it has `move`, or it answers "ready"
    MIGHT_PLAY = 1
    RUNS = 2


@dataclass
class Candidate:
    """`entry` is what gives a Python module's bot. With a `fault`, it was meant to be the bot."""

    path: Path
    sign: Sign
    entry: str | None = None
    borrowed: bool = False
    imports: set[str] = field(default_factory=set)
    fault: Unusable | None = None


def find_bot(sources: Sources) -> tuple[Candidate | None, list[str]]:
    """The likeliest file, and the names of others as sure. `Unusable` if nothing decides."""
    found = (examine(path, sources.shown(path)) for path in files_under(sources.folder))
    everyone = left = [each for each in found if each]
    for preferred in _preferences(sources):
        left = [each for each in left if preferred(each, left)] or left
    left = list({each.path.read_bytes(): each for each in reversed(left)}.values())[::-1]
    if len(left) > 1:
        names = ", ".join(sources.shown(each.path) for each in left[:6])
        rename = f", or call the one that should play bot{left[0].path.suffix}"
        raise Unusable(
            f"Several files could be the bot: {names}{', …' * (len(left) > 6)}.",
            f"Keep only one{'' if is_called_bot(left[0].path) else rename}.",
        )
    if not left:
        return None, []
    rivals = (each for each in everyone if each.sign <= left[0].sign and each is not left[0])
    return left[0], [sources.shown(each.path) for each in rivals if not each.borrowed]


def is_spare(name: str) -> bool:
    """Whether it is marked as a test, an example or the like."""
    return bool(TEST.search(name) or _SPARE.search(name))


def is_called_bot(path: PurePath) -> bool:
    return _bare_stem(path) in ("bot", "mybot")


def _bare_stem(path: PurePath) -> str:
    return re.sub(r"[_ -]", "", without_copy_mark(path.stem).lower())


def examine(path: Path, shown: str) -> Candidate | None:
    if path.suffix.lower() == ".jar":
        return Candidate(path, Sign.RUNS)
    if path.suffix not in (".py", ".java", *C_SUFFIXES, *JS_SUFFIXES):
        runs = path.suffix not in _NOT_PROGRAMS and spec_for_file(path.parent, path.name)
        return Candidate(path, Sign.RUNS) if runs else None
    with path.open("rb") as file:
        data = file.read(LARGEST_SOURCE + 1)
    text = decode_source(data)
    answers = re.search(r"""["']ready\\?["']|\bready:""", text) is not None
    if path.suffix == ".py":
        return _examine_python(path, shown, text, answers, len(data) > LARGEST_SOURCE)
    main = _JAVA_MAIN if path.suffix == ".java" else C_MAIN
    if path.suffix in JS_SUFFIXES:
        return Candidate(path, Sign.PLAYS if answers else Sign.RUNS)
    return (
        Candidate(path, Sign.PLAYS if answers else Sign.MIGHT_PLAY) if main.search(text) else None
    )


def _examine_python(
    path: Path, shown: str, text: str, answers: bool, is_large: bool
) -> Candidate | None:
    has_move = re.search(r"(?m)^(async )?def move\b", text)
    if is_large:
        return Candidate(path, Sign.PLAYS, "move") if has_move else None
    try:
        module = parse_python(text, shown)
    except Unusable as fault:
        return Candidate(path, Sign.PLAYS if has_move else Sign.RUNS, fault=fault)
    if answers and re.search(r"\bstdin\b|\binput\(", text) and not takes_game(module):
        return Candidate(path, Sign.PLAYS, imports=imports(module))
    if entry := find_entry(module):
        sure = entry.expression == "move" and not path.name.endswith(".pasted.py")
        sign = Sign.PLAYS if sure else Sign.MIGHT_PLAY
        return Candidate(path, sign, entry.expression, entry.borrowed, imports(module))
    return None


def _preferences(sources: Sources) -> list[Callable[[Candidate, list[Candidate]], bool]]:
    """In order. Each narrows the field, unless nobody would be left."""

    def place(each: Candidate) -> str:
        return each.path.relative_to(sources.folder).as_posix()

    def is_imported(each: Candidate, left: list[Candidate]) -> bool:
        return any(each.path.stem in other.imports for other in left if other is not each)

    def is_as_handed_in(each: Candidate) -> bool:
        return each.path.name in ("bot.py", "bot.js") and each.path not in sources.origins

    return [
        lambda each, _: each.sign < Sign.RUNS,
        lambda each, _: not TEST.search(place(each)),
        lambda each, _: not _SPARE.search(place(each)),
        lambda each, _: is_called_bot(each.path),
        lambda each, left: each.sign == min(other.sign for other in left),
        lambda each, _: not each.borrowed,
        lambda each, left: not is_imported(each, left),
        lambda each, _: _bare_stem(each.path) == "main",
        lambda each, _: not sources.shown(each.path).endswith(".ipynb"),
        lambda each, left: (
            is_as_handed_in(each)
            and all(other.path.is_relative_to(each.path.parent) for other in left)
        ),
    ]
