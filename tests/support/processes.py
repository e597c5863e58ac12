"""The real commands, in real processes on loopback."""

import http.client
import json
import os
import select
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).parents[2]
VORONOI = [sys.executable, "-m", "voronoi_client"]
VORONOI_SERVER = [sys.executable, "-m", "voronoi_server"]


def run(*command, **options):
    options = {"cwd": ROOT, "timeout": 100, "capture_output": True, "text": True} | options
    return subprocess.run([str(part) for part in command], **options)


def free_port():
    """One below the range that the system hands out, so nothing takes it while a server is down."""
    for port in range(10_000 + os.getpid() * 61 % 20_000, 32_000):
        if port not in _given:
            _given.add(port)
            with socket.socket() as probe:
                try:
                    probe.bind(("127.0.0.1", port))
                except OSError:
                    continue
            return port
    raise AssertionError("no free port")


_given = set()


def is_running(pid):
    state = run("ps", "-o", "stat=", "-p", pid).stdout.strip()
    return bool(state) and not state.startswith("Z")


def fetch(url, path, method="GET", headers=None):
    """The status, headers and body of a plain HTTP request."""
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=20)
    try:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        return response.status, response.headers, response.read()
    finally:
        connection.close()


def read_metrics(url):
    lines = fetch(url, "/metrics")[2].decode().splitlines()
    pairs = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
    return {name.removeprefix("voronoi_"): float(value) for name, value in pairs}


class ServerProcess:
    """`voronoi-server`, which keeps its port and database when it is started again."""

    def __init__(self, database, *flags, house_bots=False, env=None, command=VORONOI_SERVER):
        self.port, self.database = free_port(), str(database)
        self.url = f"http://127.0.0.1:{self.port}"
        self.command = [*command, "--port", str(self.port), "--database", self.database]
        self.command += [*map(str, flags), "--house-bots" if house_bots else "--no-house-bots"]
        self.env = env or {}
        self.process = None
        self._log = tempfile.TemporaryFile("a+")  # noqa: SIM115

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.stop(signal.SIGKILL)
        print(*(line for line in self.log().splitlines() if "name claimed" not in line), sep="\n")
        self._log.close()

    def start(self):
        self.process = subprocess.Popen(
            self.command, stdout=subprocess.PIPE, stderr=self._log, env=os.environ | self.env
        )
        with self.process.stdout as out:
            ready = select.select([out], [], [], 60)[0] and out.readline()
        if not ready or str(self.port).encode() not in ready:
            self.stop(signal.SIGKILL)
            raise AssertionError(f"the server did not start: {self.log()}")
        return self

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(30)

    def restart(self, how=signal.SIGKILL):
        self.stop(how)
        return self.start()

    def log(self):
        self._log.seek(0)
        return self._log.read()

    def get(self, path):
        status, _, body = fetch(self.url, path)
        assert status == 200, body
        return json.loads(body)

    def accounts(self):
        with closing(sqlite3.connect(self.database, timeout=30)) as db:
            return {name for (name,) in db.execute("SELECT name FROM players")}

    def metrics(self):
        return read_metrics(self.url)
