"""Private PostgreSQL, PgBouncer and Redis servers on loopback, from the system's packages."""

import itertools
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

from .processes import free_port, run
from .programs import program

_database_numbers = itertools.count()


def accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def with_port(address, port):
    """The same database by way of another port: a replica's, a pooler's or an alias's."""
    return re.sub(r":\d+/", f":{port}/", address, count=1)


def _wait(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def make_certificate(folder):
    """A self-signed certificate for localhost, and its key."""
    cert, key = folder / "cert.pem", folder / "key.pem"
    make = "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"
    subject = "-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"
    run(program("openssl"), *make, *subject, "-out", cert, "-keyout", key, check=True)
    return cert, key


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

    def drop_root(self):
        """For programs that refuse to run as root."""
        if os.geteuid() == 0:
            shutil.chown(self.folder, "nobody")
            self.options["user"] = "nobody"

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
    """A new server, or a physical copy of another: see `copy` and `replica`."""

    stop_signal = signal.SIGINT

    def __init__(self, original=None, *backup_flags):
        self._binaries = Path(program("initdb")).resolve().parent
        super().__init__()
        self.drop_root()
        self._data = self.folder / "data"
        if original:
            flags = "--checkpoint=fast", "--no-sync", *backup_flags
            original.tool("pg_basebackup", "-D", self._data, *flags, **self.options)
        else:
            setup = "--auth=trust", "-Uvoronoi", "--encoding=UTF8", "--no-locale", "--no-sync"
            made = run(self._binaries / "initdb", *setup, self._data, **self.options)
            assert made.returncode == 0, made.stderr
        place = "-h", "127.0.0.1", "-p", self.port, "-k", ""
        self.command = [self._binaries / "postgres", "-D", self._data, *place]

    def is_ready(self):
        return run(self._binaries / "pg_isready", *self._login).returncode == 0

    def new_database(self, *flags):
        name = f"test{next(_database_numbers)}"
        self.tool("createdb", *flags, name)
        return f"postgresql://voronoi@127.0.0.1:{self.port}/{name}"

    def sql(self, statement, database="postgres"):
        """What psql prints. The database is a name or an address."""
        return self.tool("psql", "-XAtc", statement, database).strip()

    def tool(self, name, *arguments, **options):
        done = run(self._binaries / name, *self._login, *arguments, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def configure(self, name, value):
        self.sql(f"ALTER SYSTEM SET {name} = '{value}'")
        self.sql("SELECT pg_reload_conf()")
        _wait(lambda: self.sql(f"SHOW {name}") == value)

    def copy(self):
        """A restored physical backup. Copying is slow unless the server is a test's own."""
        return Postgres(self)

    def replica(self):
        """A standby that streams from this server, once it is entered."""
        return Postgres(self, "--write-recovery-conf")

    def catch_up(self, primary):
        written = primary.sql("SELECT pg_current_wal_flush_lsn()")
        _wait(lambda: self.sql(f"SELECT pg_last_wal_replay_lsn() >= '{written}'") == "t")

    def hold_behind(self, primary):
        """This replica gets all that is committed so far, and nothing more."""
        self.catch_up(primary)
        self.configure("primary_conninfo", "")
        _wait(lambda: self.sql("SELECT count(*) FROM pg_stat_wal_receiver") == "0")

    def promote(self):
        assert self.sql("SELECT pg_promote()") == "t"

    def demote(self):
        """Refuse writes from here on, and keep every connection open."""
        self.configure("default_transaction_read_only", "on")

    def restart_as_standby(self):
        self.stop()
        (self._data / "standby.signal").touch()
        self.start()

    @property
    def _login(self):
        return "-h127.0.0.1", f"-p{self.port}", "-Uvoronoi"


class PgBouncer(Service):
    """In front of a port, with its default settings but for these."""

    def __init__(self, port, **settings):
        binary = program("pgbouncer")
        super().__init__()
        self.drop_root()
        settings = {
            "listen_addr": "127.0.0.1",
            "listen_port": self.port,
            "unix_socket_dir": "",
            "auth_type": "any",
        } | settings
        lines = ["[databases]", f"* = host=127.0.0.1 port={port} user=voronoi", "[pgbouncer]"]
        lines += [f"{name} = {value}" for name, value in settings.items()]
        (self.folder / "pgbouncer.ini").write_text("\n".join([*lines, ""]))
        self.command = [binary, "pgbouncer.ini"]


class Redis(Service):
    def __init__(self):
        binary = program("redis-server")
        super().__init__()
        self.url = f"redis://127.0.0.1:{self.port}"
        self.command = [binary, "--bind", "127.0.0.1", "--port", self.port, "--save", ""]
