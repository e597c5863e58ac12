"""Making each program ready to start: compiling it if need be, and working out its spec."""

import os
import re
import shlex
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from voronoi_client.bots.detection import (
    C_MAIN,
    C_SUFFIXES,
    JAVA_MAIN,
    JS_SUFFIXES,
    BotFile,
    spec_for_file,
)
from voronoi_client.bots.errors import Unusable
from voronoi_client.bots.external.commands import EXEC_PREFIX
from voronoi_client.bots.external.sandbox import Sandbox
from voronoi_client.bots.source_text import decode_python
from voronoi_client.contests.entrants import Entrant

from ..file_names import HEADER_SUFFIXES
from ..hand_in import HandIn
from ..programs.choosing import TEST_PATH
from ..programs.finding import Program
from ..programs.unpacking import files_under
from .compilers import find_tool, run_compiler

_BUILT = ".built"  # no file of a hand-in's starts with a dot
_PARALLEL_BUILDS = min(4, os.cpu_count() or 1)


def build_hand_ins(programs: list[Program], sandbox: Sandbox | None) -> list[HandIn]:
    """Build the programs, several at once, with any compiler inside the `sandbox`."""
    with ThreadPoolExecutor(_PARALLEL_BUILDS) as threads:
        return list(threads.map(partial(_build_hand_in, sandbox=sandbox), programs))


def _build_hand_in(program: Program, sandbox: Sandbox | None) -> HandIn:
    """Build a student's bot, and return a `HandIn` with an entrant, a problem or both."""
    student, error, entrant = program.student, program.error, None
    enter = partial(
        Entrant, student.name, found=True, identity=student.identity, contents=program.digest
    )
    if program.copied:
        try:
            spec, folder = _build(program.copied, program.root, sandbox)
            entrant = enter(spec, str(folder))
        except Unusable as build_error:
            error = build_error
    elif main := program.in_place:
        spec = str(spec_for_file(main.parent, main.name))
        entrant = enter(spec, str(main.parent), shares_folder=main == student.on_disk)
    problem, advice = (error.problem, error.advice) if error else ("", "")
    notes = *student.notes, *program.notes[:10]
    return HandIn(
        student.name, student.label, student.source, entrant, program.main, problem, advice, notes
    )


def _build(bot: BotFile, root: Path, sandbox: Sandbox | None) -> tuple[str, Path]:
    """Make a bot ready to start, and return its `load_bot` spec and the folder to run it in.

    `root` holds the copy of the whole hand-in.
    """
    path, home = bot.path, bot.path.parent
    if bot.entry_point:
        return _prepare_python(bot, root)
    if path.suffix in C_SUFFIXES:
        return _build_c(path, root, sandbox), home
    if path.suffix == ".java":
        return _build_java(path, root, sandbox), home
    if path.suffix == ".py":
        return _exec_spec(sys.executable, "-u", f"./{path.name}"), home
    if path.suffix.lower() == ".jar":
        return _exec_spec(find_tool("java"), "-jar", f"./{path.name}"), home
    if path.suffix in JS_SUFFIXES:
        find_tool("node")
    path.chmod(0o700)
    return str(spec_for_file(home, path.name)), home


def _prepare_python(bot: BotFile, root: Path) -> tuple[str, Path]:
    """Give a Python bot a global `move`, and return its spec and the folder to run it in.

    A bot whose imports start from a folder above its own is loaded from there, by its dotted name.
    """
    path = bot.path
    if bot.entry_point != "move":
        source = decode_python(path.read_bytes())
        path.write_bytes(f"{source}\n\nmove = {bot.entry_point}\n".encode())
    parts = path.relative_to(root).with_suffix("").parts
    modules = {each.stem for each in path.parent.iterdir()}
    # With no import from its own folder, it may be written to run from its project's top.
    distant = set() if bot.imports & modules else bot.imports - sys.stdlib_module_names
    for start, package in enumerate(parts[:-1]):
        top, dotted = root.joinpath(*parts[:start]), parts[start:]
        is_own = package in bot.imports - modules or ("." in bot.imports and len(dotted) == 2)
        if (is_own or distant & _importable_names(top)) and all(map(str.isidentifier, dotted)):
            return f"{'.'.join(dotted)}:move", top
    return f"{path.name}:move", path.parent


def _importable_names(folder: Path) -> set[str]:
    """Return the names of the Python modules and packages in a folder."""
    return {p.stem for p in folder.iterdir() if p.suffix == ".py" or any(p.glob("*.py"))}


def _build_c(main: Path, root: Path, sandbox: Sandbox | None) -> str:
    """Compile a C or C++ bot with the hand-in's other sources, and return its `exec:` spec."""
    files = files_under(root)
    texts = {p: _read_text(p) for p in files if p.suffix in (*C_SUFFIXES, *HEADER_SUFFIXES)}
    included = set(re.findall(r'#\s*include\s*"(?:[^"\n]*/)?([^"\n]*)"', "\n".join(texts.values())))
    parts = [
        path
        for path, text in texts.items()
        if path.suffix in C_SUFFIXES and path.name not in included and not C_MAIN.search(text)
    ]
    headers = sorted({_relative(root, p.parent) for p in texts if p.suffix in HEADER_SUFFIXES})
    program = f"{_BUILT}{'.exe' * (os.name == 'nt')}"

    def command_line(sources: list[Path]) -> list[str]:
        """Return the compiler command that builds these sources, as C if all are C, or else C++."""
        if all(path.suffix == ".c" for path in sources):
            compiler = [find_tool("cc", "gcc", "clang")]
        else:
            compiler = [find_tool("c++", "g++", "clang++"), "-std=gnu++20"]
        options = "-O2", "-w", "-pthread", *(f"-I{folder}" for folder in headers)
        paths = (_relative(root, path) for path in sources)
        return [*compiler, *options, "-o", _relative(root, main.with_name(program)), *paths, "-lm"]

    others = _without_tests(parts, root)
    _compile(root, command_line([main, *others]), command_line([main]), sandbox)
    return _exec_spec(f"./{program}")


def _build_java(main: Path, root: Path, sandbox: Sandbox | None) -> str:
    """Compile a Java bot with the hand-in's other sources and jars, and return its `exec:` spec."""
    classes = main.with_name(_BUILT)
    classes.mkdir()
    files = files_under(root)
    others = _without_tests([p for p in files if p.suffix == ".java" and p != main], root)
    jars = [path for path in files if path.suffix == ".jar"]
    # Annotation processors are a hand-in's own code, which javac would run.
    javac = [find_tool("javac"), "-proc:none", "-nowarn", "-encoding", "UTF-8"]
    javac += ["-J-XX:+UseSerialGC", "-J-XX:TieredStopAtLevel=1", "-d", _relative(root, classes)]
    javac += ["-cp", os.pathsep.join(_relative(root, p) for p in (main.parent, *jars))]
    javac.append(_relative(root, main))
    _compile(root, [*javac, *(_relative(root, path) for path in others)], javac, sandbox)
    text = _read_text(main)
    package = re.search(r"(?m)^[ \t]*package\s+([\w.]+)\s*;", text)
    before_main = JAVA_MAIN.split(text)[0]
    outer = re.findall(r"(?m)^(?:\w+ +)*?(?:class|enum|record) +(\w+)", before_main)
    name = ".".join([*(package.groups() if package else ()), outer[-1] if outer else main.stem])
    for jar in jars:  # a bot sees only the folder that it runs in
        shutil.copy(jar, classes)
    path = os.pathsep.join([_BUILT, *[f"{_BUILT}/*"] * bool(jars)])
    return _exec_spec(find_tool("java"), "-XX:+UseSerialGC", "-cp", path, name)


def _compile(
    root: Path, everything: list[str], main_alone: list[str], sandbox: Sandbox | None
) -> None:
    """Run the compiler command `everything`, or else `main_alone`. Raise `Unusable` if both fail.

    The second try is for a hand-in with broken drafts beside its bot.
    """
    errors = run_compiler(everything, root, sandbox)
    if errors and (everything == main_alone or run_compiler(main_alone, root, sandbox)):
        raise Unusable(f"It does not compile: {errors}", f"Make it build with {everything[0]}.")


def _without_tests(paths: list[Path], root: Path) -> list[Path]:
    return [path for path in paths if not TEST_PATH.search(_relative(root, path))]


def _relative(root: Path, path: Path) -> str:
    """Return `path` relative to `root`, with `./` so that no file's name is read as an option."""
    return f"./{path.relative_to(root).as_posix()}"


def _read_text(path: Path) -> str:
    return path.read_text("utf-8", "replace")


def _exec_spec(*words: str) -> str:
    """Return the `exec:` spec that runs the command made of these words."""
    return EXEC_PREFIX + shlex.join(words)
