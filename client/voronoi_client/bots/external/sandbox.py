"""Running a command inside bubblewrap."""

import os
import secrets
import shutil
import site
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from voronoi_protocol.errors import VoronoiError

from .runtime import runtime_paths
from .system import Command

MOST_THREADS = 128
"""Of all the processes in one sandbox."""
SCRATCH_MEGABYTES = 128

_INSTALL = "Install bubblewrap 0.8 or later, and util-linux: sudo apt-get install bubblewrap"
_SCRATCH = ("/tmp", "/dev/shm")
_KEPT_VARIABLES = (
    "PATH LANG LC_ALL LC_CTYPE TZ JAVA_HOME LD_LIBRARY_PATH OMP_NUM_THREADS OPENBLAS_NUM_THREADS "
    "PYTHONHASHSEED PYTHONIOENCODING PYTHONPATH PYTHONUTF8"
)
_AS_OURSELVES = ["--unshare-user", "--disable-userns"]
_UNASSIGNED_USERS = range(0x7000_0000, 0x7FFE_0000)


class NoSandbox(VoronoiError):
    """This machine cannot give the protection that was asked for."""


@dataclass(frozen=True)
class Sandbox:
    """The `private` folders stay hidden, even inside one that is shown. They are real paths."""

    private: tuple[Path, ...] = ()

    def require(self) -> None:
        """Raise `NoSandbox` unless Python, with this package, starts in it."""
        if sys.platform != "linux":
            raise NoSandbox("--sandbox needs Linux, with bubblewrap. On Windows, use WSL 2.")
        if missing := [each for each in ("bwrap", "prlimit", "setpriv") if not shutil.which(each)]:
            raise NoSandbox(f"--sandbox needs {missing[0]}. {_INSTALL}")
        trial = self.enclose(Command([sys.executable, "-P", "-c", "import voronoi_client"], "/"))
        done = subprocess.run(
            trial.words, env=trial.environment, stdin=subprocess.DEVNULL, capture_output=True
        )
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise NoSandbox(
                f"--sandbox does not work here ({said or f'status {done.returncode}'}). "
                f"{_INSTALL}. The system must also allow it namespaces, as containers may not."
            )

    def enclose(
        self, command: Command, readable: Sequence[Path] = (), writable: Sequence[Path] = ()
    ) -> Command:
        """The same command, seeing only the runtime, a scratch folder and these absolute paths."""
        options, become = _as_nobody() if _is_root() else (_AS_OURSELVES, [])
        words = [
            _tool("bwrap"),
            *("--unshare-pid", "--unshare-net", "--unshare-ipc", "--unshare-uts"),
            *("--unshare-cgroup-try", "--new-session", "--die-with-parent", "--cap-drop", "ALL"),
            *options,
            *self._mounts(command, readable, writable),
            "--",
            *become,
            # Set inside, the cap counts only what runs there.
            *(_tool("prlimit"), f"--nproc={MOST_THREADS}", "--core=0", "--"),
            *command.words,
        ]
        return replace(command, words=words, environment=_environment(), shortcut=None)

    def _mounts(
        self, command: Command, readable: Sequence[Path], writable: Sequence[Path]
    ) -> Iterator[str]:
        yield from ("--proc", "/proc", "--dev", "/dev")
        for scratch in _SCRATCH:
            yield from ("--perms", "1777", "--size", str(SCRATCH_MEGABYTES << 20))
            yield from ("--tmpfs", scratch)
        runtime = [path for path in runtime_paths(command.words[0]) if str(path) not in _SCRATCH]
        masks = {*self._within([*runtime, *readable, *writable])} - {*readable, *writable}
        shown: dict[Path, str] = {}
        for path in runtime:  # parents come first
            above = [parent for parent in path.parents if parent in shown or parent in masks]
            if path not in masks and (not above or above[0] in masks):
                shown[path] = "--ro-bind"
        shown |= dict.fromkeys(readable, "--ro-bind") | dict.fromkeys(writable, "--bind")
        for path in sorted({*shown, *masks}):
            yield from (
                (shown[path], str(path), str(path)) if path in shown else ("--tmpfs", str(path))
            )
        folder = os.path.realpath(command.folder or ".")
        yield from ("--dir", folder, "--chdir", folder)
        for sealed in (*masks, "/proc", "/dev", "/"):
            yield from ("--remount-ro", str(sealed))

    def _within(self, shown: Sequence[Path]) -> Iterator[Path]:
        """Where the private folders would appear."""
        private = [(os.path.join(folder, ""), folder) for folder in self.private]
        for path in shown:
            real = os.path.join(os.path.realpath(path), "")
            for text, folder in private:
                if text.startswith(real) and folder.is_dir():
                    yield path / folder.relative_to(real)


def _is_root() -> bool:
    """The machine's own root, and not a container's, which is some user to the kernel."""
    is_unmapped = Path("/proc/self/uid_map").read_text().split()[:2] == ["0", "0"]
    return is_unmapped and Path("/proc/self").stat().st_uid == 0


def _as_nobody() -> tuple[list[str], list[str]]:
    """Root is exempt from the cap on processes, so each sandbox takes a user of its own.

    That user keeps one right, to open the files that it is shown whoever owns them.
    """
    user, kept = secrets.choice(_UNASSIGNED_USERS), "-all,+dac_override"
    rights = "CAP_SETUID", "CAP_SETGID", "CAP_SETPCAP", "CAP_DAC_OVERRIDE"
    return [word for right in rights for word in ("--cap-add", right)], [
        *(_tool("setpriv"), f"--reuid={user}", f"--regid={user}", "--clear-groups"),
        *(f"--inh-caps={kept}", f"--ambient-caps={kept}", f"--bounding-set={kept}"),
        *("--securebits=+no_setuid_fixup", "--"),
    ]


def _tool(name: str) -> str:
    """The system's own if there is one, which is sure to be seen inside."""
    return shutil.which(name, path=os.defpath) or shutil.which(name) or name


def _environment() -> dict[str, str]:
    """Little is passed on, since variables hold tokens."""
    kept = {name: os.environ[name] for name in _KEPT_VARIABLES.split() if name in os.environ}
    return kept | {"HOME": "/tmp", "TMPDIR": "/tmp", "PYTHONUSERBASE": site.getuserbase()}
