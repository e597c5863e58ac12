"""Making a hand-in's bot ready to start."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

from ....bots.external.commands import EXEC_PREFIX
from ....bots.external.sandbox import Sandbox
from ..entrants import spec_for_file
from .compilers import run_compiler
from .finding import C_MAIN, TEST, Candidate
from .hand_in import Unusable
from .source_text import python_text
from .sources import C_SUFFIXES, HEADER_SUFFIXES, JS_SUFFIXES
from .unpacking import files_under

_BUILT = ".built"  # no file of a hand-in's starts with a dot


def build(bot: Candidate, root: Path, sandbox: Sandbox | None) -> tuple[str, Path]:
    """The spec for `load_bot`, and the folder to run it in. `root` holds the whole hand-in."""
    path, home = bot.path, bot.path.parent
    if bot.entry:
        return _python(bot, root)
    if path.suffix in C_SUFFIXES:
        return _c(path, root, sandbox), home
    if path.suffix == ".java":
        return _java(path, root, sandbox), home
    if path.suffix == ".py":
        return _command(sys.executable, "-u", f"./{path.name}"), home
    if path.suffix.lower() == ".jar":
        return _command(_installed("java"), "-jar", f"./{path.name}"), home
    if path.suffix in JS_SUFFIXES:
        _installed("node")
    path.chmod(0o700)
    return str(spec_for_file(home, path.name)), home


def _python(bot: Candidate, root: Path) -> tuple[str, Path]:
    path = bot.path
    if bot.entry != "move":
        path.write_bytes(f"{python_text(path.read_bytes())}\n\nmove = {bot.entry}\n".encode())
    parts = path.relative_to(root).with_suffix("").parts
    modules = {each.stem for each in path.parent.iterdir()}
    # With no import from its own folder, it may be written to run from its project's top.
    distant = set() if bot.imports & modules else bot.imports - sys.stdlib_module_names
    for start, package in enumerate(parts[:-1]):
        is_own = package in bot.imports - modules or (
            "." in bot.imports and start == len(parts) - 2
        )
        top = root.joinpath(*parts[:start])
        if (is_own or distant & _modules_in(top)) and all(map(str.isidentifier, parts[start:])):
            return f"{'.'.join(parts[start:])}:move", top
    return f"{path.name}:move", path.parent


def _modules_in(folder: Path) -> set[str]:
    return {p.stem for p in folder.iterdir() if p.suffix == ".py" or any(p.glob("*.py"))}


def _c(main: Path, root: Path, sandbox: Sandbox | None) -> str:
    files = files_under(root)
    texts = {p: _read(p) for p in files if p.suffix in (*C_SUFFIXES, *HEADER_SUFFIXES)}
    included = set(re.findall(r'#\s*include\s*"(?:[^"\n]*/)?([^"\n]*)"', "\n".join(texts.values())))
    parts = [
        path
        for path, text in texts.items()
        if path.suffix in C_SUFFIXES and path.name not in included and not C_MAIN.search(text)
    ]
    headers = sorted({_from(root, p.parent) for p in texts if p.suffix in HEADER_SUFFIXES})
    program = f"{_BUILT}{'.exe' * (os.name == 'nt')}"

    def words(sources: list[Path]) -> list[str]:
        if all(path.suffix == ".c" for path in sources):
            compiler = [_installed("cc", "gcc", "clang")]
        else:
            compiler = [_installed("c++", "g++", "clang++"), "-std=gnu++20"]
        options = "-O2", "-w", "-pthread", *(f"-I{folder}" for folder in headers)
        paths = (_from(root, path) for path in sources)
        return [*compiler, *options, "-o", _from(root, main.with_name(program)), *paths, "-lm"]

    _compile(root, words([main, *_without_tests(parts, root)]), words([main]), sandbox)
    return _command(f"./{program}")


def _java(main: Path, root: Path, sandbox: Sandbox | None) -> str:
    classes = main.with_name(_BUILT)
    classes.mkdir()
    files = files_under(root)
    others = _without_tests([p for p in files if p.suffix == ".java" and p != main], root)
    jars = [path for path in files if path.suffix == ".jar"]
    # Annotation processors are a hand-in's own code, which javac would run.
    javac = [_installed("javac"), "-proc:none", "-nowarn", "-encoding", "UTF-8"]
    javac += ["-J-XX:+UseSerialGC", "-J-XX:TieredStopAtLevel=1", "-d", _from(root, classes)]
    javac += ["-cp", os.pathsep.join(_from(root, p) for p in (main.parent, *jars))]
    javac.append(_from(root, main))
    _compile(root, [*javac, *(_from(root, path) for path in others)], javac, sandbox)
    text = _read(main)
    package = re.search(r"(?m)^[ \t]*package\s+([\w.]+)\s*;", text)
    before_main = re.split(r"\bvoid\s+main\s*\(", text)[0]
    outer = re.findall(r"(?m)^(?:\w+ +)*?(?:class|enum|record) +(\w+)", before_main)
    name = ".".join([*(package.groups() if package else ()), outer[-1] if outer else main.stem])
    for jar in jars:  # a bot sees only the folder that it runs in
        shutil.copy(jar, classes)
    path = os.pathsep.join([_BUILT, *[f"{_BUILT}/*"] * bool(jars)])
    return _command(_installed("java"), "-XX:+UseSerialGC", "-cp", path, name)


def _compile(
    root: Path, everything: list[str], main_alone: list[str], sandbox: Sandbox | None
) -> None:
    """The second try is for a hand-in with drafts beside its bot."""
    errors = run_compiler(everything, root, sandbox)
    if errors and (everything == main_alone or run_compiler(main_alone, root, sandbox)):
        raise Unusable(f"It does not compile: {errors}", f"Make it build with {everything[0]}.")


def _installed(*programs: str) -> str:
    if found := next(filter(shutil.which, programs), None):
        return found
    raise Unusable(f"This machine has no {programs[0]}.", "The organiser must install it.")


def _without_tests(paths: list[Path], root: Path) -> list[Path]:
    return [path for path in paths if not TEST.search(_from(root, path))]


def _from(root: Path, path: Path) -> str:
    """With `./`, so that no file's name is read as an option."""
    return f"./{path.relative_to(root).as_posix()}"


def _read(path: Path) -> str:
    return path.read_text("utf-8", "replace")


def _command(*words: str) -> str:
    return EXEC_PREFIX + shlex.join(words)
