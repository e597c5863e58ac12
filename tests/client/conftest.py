import os
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from voronoi_client.contests.offline.pool import Pool


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes files in a fresh current directory."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        if path.read_bytes().startswith(b"#!"):
            path.chmod(0o755)
        return name

    return write


@pytest.fixture(scope="module")
def pool():
    with closing(Pool(2)) as pool:
        yield pool


@pytest.fixture
def start(write):
    """Starts `python ARGUMENTS`, and kills it after the test if it still runs."""
    started = []

    def start(*arguments):
        process = subprocess.Popen(
            [sys.executable, *arguments],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            env=os.environ | {"PYTHONUTF8": "1"},
            # A shell has a background job ignore Ctrl-C, and its children would inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.fixture
def voronoi(start):
    """Runs the command to its end, and returns its standard output and standard error."""

    def voronoi(*arguments, status=0):
        process = start("-m", "voronoi_client", *arguments)
        out, err = process.communicate()
        assert process.returncode == status, err
        return out, err

    return voronoi
