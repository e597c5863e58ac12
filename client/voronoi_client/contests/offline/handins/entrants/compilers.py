"""Finding compilers and runtimes, and the one place where a compiler is run on a hand-in."""

import os
import re
import shutil
import tempfile
import time
from contextlib import closing
from functools import cache
from pathlib import Path
from subprocess import DEVNULL, TimeoutExpired, run

from voronoi_client.bots.errors import Unusable
from voronoi_client.bots.external.sandbox import Sandbox
from voronoi_client.bots.external.system import Command, ProcessGroup, Streams

BUILD_SECONDS, BUILD_MEGABYTES = 60, 2048

_MAX_OUTPUT_BYTES = 1 << 20


def find_tool(*names: str) -> str:
    """Return the first of these programs that is installed and works, or raise `Unusable`."""
    problems = []
    for name in filter(shutil.which, names):
        option = "-version" if name.startswith("java") else "--version"  # as Java 8 needs
        if not (failure := _version_failure(shutil.which(name), option)):
            return name
        problems.append(f"This machine's {name} does not work: {failure.rstrip('.')}.")
    problem = problems[0] if problems else f"This machine has no {names[0]}."
    raise Unusable(problem, "The organiser must install it.")


@cache
def _version_failure(program: str, option: str) -> str | None:
    """Ask a program for its version, and return its first line of output if that fails.

    macOS has stubs called `java`, `javac`, `cc` and `c++`, which only say what to install.
    """
    try:
        done = run([program, option], stdin=DEVNULL, capture_output=True, timeout=BUILD_SECONDS)
    except (OSError, TimeoutExpired) as error:
        return str(error)
    output = (done.stderr or done.stdout).decode(errors="replace").strip() or "no reason given"
    return output.splitlines()[0] if done.returncode else None


def run_compiler(words: list[str], folder: Path, sandbox: Sandbox | None) -> str | None:
    """Run a compiler in `folder`, and return its first errors, or None if it succeeds.

    Its time, memory and output are limited. Raise `Unusable` if it times out.
    """
    command = Command(words, str(folder), BUILD_MEGABYTES)
    if sandbox:
        command = sandbox.enclose(command, writable=[folder.resolve()])
    deadline = time.monotonic() + BUILD_SECONDS
    with tempfile.TemporaryFile() as log:
        with closing(ProcessGroup()) as group:
            compiler = group.start(command, Streams(DEVNULL, log.fileno(), log.fileno()))
            while compiler.poll() is None and time.monotonic() < deadline:
                if os.fstat(log.fileno()).st_size > _MAX_OUTPUT_BYTES:
                    break
                time.sleep(0.02)
        if compiler.wait() == 0:
            return None
        if time.monotonic() >= deadline:
            raise Unusable(f"It takes over {BUILD_SECONDS} s to compile.", "Make it simpler.")
        log.seek(0)
        return _first_errors(log.read(_MAX_OUTPUT_BYTES).decode(errors="replace"))


def _first_errors(output: str) -> str:
    """Return the first two error lines of a compiler's output as one short sentence."""
    lines = [line.strip().removeprefix("./") for line in output.splitlines() if line.strip()]
    errors = [line for line in lines if re.search(r"error:|undefined|multiple definition", line)]
    return " | ".join((errors or lines or ["no reason given"])[:2])[:400].rstrip(".") + "."
