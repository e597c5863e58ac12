"""A released client library, taken from git, for scripts that run in a process of their own."""

import asyncio
import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.released.pinned import FIRST
from tests.support.programs import program

# Today's library is installed too, and must not stand in unnoticed.
_GUARD = """
import voronoi_client, voronoi_protocol
for package in voronoi_client, voronoi_protocol:
    assert package.__file__.startswith({folder!r}), package.__file__
"""


class ReleasedLibrary:
    def __init__(self, folder, *more, release=FIRST):
        command = (
            program("git"),
            "archive",
            "--format=zip",
            release.commit,
            "client",
            "protocol",
            *more,
        )
        done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
        if done.returncode:
            pytest.skip(f"Commit {release} is not in this clone: git fetch --unshallow")
        zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(folder)
        self.folder = folder

    @property
    def env(self):
        parts = "client", "protocol", "server"
        return {"PYTHONPATH": os.pathsep.join(str(self.folder / part) for part in parts)}

    async def run(self, script, *arguments):
        """Return what a Python script prints. It must succeed, with nothing on standard error."""
        done = await asyncio.to_thread(
            subprocess.run,
            [sys.executable, "-c", _GUARD.format(folder=str(self.folder)) + script, *arguments],
            env=os.environ | self.env,
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=60,
        )
        assert (done.returncode, done.stderr) == (0, ""), done.stderr
        return done.stdout
