"""The one place where a compiler is run on a hand-in."""

import os
import re
import shutil
import tempfile
import time
from contextlib import closing
from pathlib import Path

from voronoi_client.bots.errors import Unusable
from voronoi_client.bots.external.sandbox import Sandbox
from voronoi_client.bots.external.system import Command, ProcessGroup, Streams

BUILD_SECONDS, BUILD_MEGABYTES = 60, 2048

_MAX_OUTPUT_BYTES = 1 << 20


def find_tool(*programs: str) -> str:
    if found := next(filter(shutil.which, programs), None):
        return found
    raise Unusable(f"This machine has no {programs[0]}.", "The organiser must install it.")


def run_compiler(words: list[str], folder: Path, sandbox: Sandbox | None) -> str | None:
    """None if it succeeds, and otherwise its first errors."""
    command = Command(words, str(folder), BUILD_MEGABYTES)
    if sandbox:
        command = sandbox.enclose(command, writable=[folder.resolve()])
    deadline = time.monotonic() + BUILD_SECONDS
    with open(os.devnull) as nothing, tempfile.TemporaryFile() as log:
        with closing(ProcessGroup()) as group:
            streams = Streams(nothing.fileno(), log.fileno(), log.fileno())
            compiler = group.start(command, streams)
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
    lines = [line.strip().removeprefix("./") for line in output.splitlines() if line.strip()]
    errors = [line for line in lines if re.search(r"error:|undefined|multiple definition", line)]
    return " | ".join((errors or lines or ["no reason given"])[:2])[:400].rstrip(".") + "."
