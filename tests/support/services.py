"""Private PostgreSQL and Redis servers on loopback, from the system's packages."""

import itertools
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from .processes import free_port, run


def program(name, package):
    folders = [
        os.environ["PATH"],
        "/usr/sbin",
        *map(str, Path("/usr/lib/postgresql").glob("*/bin")),
    ]
    found = shutil.which(name, path=os.pathsep.join(folders))
    if found is None:
        pytest.skip(f"{name} is missing: sudo apt-get install {package}")
    return found


def accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Service:
    """A process in a folder of its own, which keeps its port when it is started again."""

    stop_signal = signal.SIGTERM

    def __init__(self):
        self.port = free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="voronoi-test-"))
        self.options = {"cwd": self.folder}
        self.command, self.process = [], None

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.stop()
        shutil.rmtree(self.folder)

    def is_ready(self):
        return accepts(self.port)

    def start(self):
        log = self.folder / "log"
        with log.open("a") as out:
            command = [str(part) for part in self.command]
            self.process = subprocess.Popen(command, stdout=out, stderr=out, **self.options)
        deadline = time.monotonic() + 60
        while not self.is_ready():
            assert self.process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.02)
        return self

    def stop(self, how=None):
        self.process.send_signal(how or self.stop_signal)
        self.process.wait(60)


class Postgres(Service):
    stop_signal = signal.SIGINT

    def __init__(self):
        binaries = Path(program("initdb", "postgresql")).resolve().parent
        super().__init__()
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(self.folder, "nobody")
            self.options["user"] = "nobody"
        data = self.folder / "data"
        setup = "--auth=trust", "--username=voronoi", "--encoding=UTF8", "--no-locale", "--no-sync"
        made = run(binaries / "initdb", *setup, data, **self.options)
        assert made.returncode == 0, made.stderr
        self.command = [
            binaries / "postgres",
            "-D",
            data,
            "-h",
            "127.0.0.1",
            "-p",
            self.port,
            "-k",
            "",
        ]
        self._binaries, self._numbers = binaries, itertools.count()

    def is_ready(self):
        return self._tool("pg_isready").returncode == 0

    def new_database(self):
        name = f"test{next(self._numbers)}"
        made = self._tool("createdb", name)
        assert made.returncode == 0, made.stderr
        return f"postgresql://voronoi@127.0.0.1:{self.port}/{name}"

    def _tool(self, name, *arguments):
        return run(self._binaries / name, "-h127.0.0.1", f"-p{self.port}", "-Uvoronoi", *arguments)


class Redis(Service):
    def __init__(self):
        binary = program("redis-server", "redis-server")
        super().__init__()
        self.url = f"redis://127.0.0.1:{self.port}"
        self.command = [binary, "--bind", "127.0.0.1", "--port", self.port, "--save", ""]
