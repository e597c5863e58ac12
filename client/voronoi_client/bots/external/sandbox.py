"""Running a command inside bubblewrap."""

import os
import secrets
import shutil
import site
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import voronoi_protocol
from voronoi_protocol.errors import VoronoiError

from .sandbox_advice import INSTALL_ADVICE, sandbox_advice
from .system import Command

MAX_THREADS = 128
"""The limit on the threads of all the processes in one sandbox."""
SCRATCH_MEGABYTES = 128

_SCRATCH = ("/tmp", "/dev/shm")
_SYSTEM_FOLDERS = ("/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store")
_ETC_PATTERNS = ("alternatives", "ld.so.*", "localtime", "java*", "python3*", "perl", "fonts", "R")
# Not all of an installation's folder, which may be a home folder.
_INSTALL_SUBFOLDERS = ("bin", "lib", "lib64", "libexec", "include", "conf", "pyvenv.cfg")
_KEPT_VARIABLES = (
    "PATH LANG LC_ALL LC_CTYPE TZ JAVA_HOME LD_LIBRARY_PATH OMP_NUM_THREADS OPENBLAS_NUM_THREADS "
    "PYTHONHASHSEED PYTHONIOENCODING PYTHONPATH PYTHONUTF8"
)
_UNASSIGNED_USERS = range(0x7000_0000, 0x7FFE_0000)


class NoSandbox(VoronoiError):
    """The sandbox was asked for, and does not work on this machine."""


@dataclass(frozen=True)
class Sandbox:
    """The settings of a bubblewrap sandbox.

    The `private` folders, given as real paths, stay hidden even inside a folder that is visible.
    """

    private: tuple[Path, ...] = ()

    def require(self) -> None:
        """Raise `NoSandbox` unless Python can start in the sandbox and import this package."""
        if sys.platform != "linux":
            raise NoSandbox("--sandbox needs Linux, with bubblewrap. On Windows, use WSL 2.")
        if missing := [each for each in ("bwrap", "prlimit", "setpriv") if not shutil.which(each)]:
            raise NoSandbox(f"--sandbox needs {missing[0]}. {INSTALL_ADVICE}")
        trial = self.enclose(Command([sys.executable, "-P", "-c", "import voronoi_client"], "/"))
        done = subprocess.run(
            trial.words, env=trial.environment, stdin=subprocess.DEVNULL, capture_output=True
        )
        if done.returncode:
            error = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            cause = error or f"status {done.returncode}"
            advice = sandbox_advice(error, is_root=_is_real_root())
            raise NoSandbox(f"--sandbox does not work here ({cause}). {advice}")

    def enclose(
        self, command: Command, readable: Sequence[Path] = (), writable: Sequence[Path] = ()
    ) -> Command:
        """Return `command` wrapped to run in the sandbox.

        It sees only the runtime, scratch folders, and the absolute paths `readable` and `writable`.
        """
        options, switch_user = _user_options()
        words = [
            _tool_path("bwrap"),
            *("--unshare-pid", "--unshare-net", "--unshare-ipc", "--unshare-uts"),
            *("--unshare-cgroup-try", "--new-session", "--die-with-parent", "--cap-drop", "ALL"),
            *options,
            *self._mount_options(command, readable, writable),
            "--",
            *switch_user,
            # Set inside the sandbox, the limit counts only what runs there.
            *(_tool_path("prlimit"), f"--nproc={MAX_THREADS}", "--core=0", "--"),
            *command.words,
        ]
        return replace(command, words=words, environment=_sandbox_environment(), shortcut=None)

    def _mount_options(
        self, command: Command, readable: Sequence[Path], writable: Sequence[Path]
    ) -> Iterator[str]:
        """Yield the bubblewrap options that build the sandbox's file system."""
        yield from ("--proc", "/proc", "--dev", "/dev")
        for scratch in _SCRATCH:
            yield from ("--perms", "1777", "--size", str(SCRATCH_MEGABYTES << 20))
            yield from ("--tmpfs", scratch)
        runtime = [path for path in _runtime_paths(command.words[0]) if str(path) not in _SCRATCH]
        granted = dict.fromkeys(readable, "--ro-bind") | dict.fromkeys(writable, "--bind")
        masks = {*self._private_paths_under([*runtime, *granted])} - granted.keys()
        shown: dict[Path, str] = {}
        for path in runtime:  # parents come first
            above = [parent for parent in path.parents if parent in shown or parent in masks]
            if path not in masks and (not above or above[0] in masks):
                shown[path] = "--ro-bind"
        shown |= granted
        for path in sorted({*shown, *masks}):
            name = str(path)
            yield from (shown[path], name, name) if path in shown else ("--tmpfs", name)
        folder = os.path.realpath(command.folder or ".")
        yield from ("--dir", folder, "--chdir", folder)
        for sealed in (*masks, "/proc", "/dev", "/"):
            yield from ("--remount-ro", str(sealed))

    def _private_paths_under(self, shown: Sequence[Path]) -> Iterator[Path]:
        """Yield the paths at which private folders would be visible inside the `shown` ones."""
        private = [(os.path.join(folder, ""), folder) for folder in self.private]
        for path in shown:
            real = os.path.join(os.path.realpath(path), "")
            for text, folder in private:
                if text.startswith(real) and folder.is_dir():
                    yield path / folder.relative_to(real)


@cache
def _runtime_paths(program: str) -> list[Path]:
    """Return the paths that a sandbox must show for this Python, and `program`, to run."""
    paths = [Path(each) for each in (*_SYSTEM_FOLDERS, *filter(os.path.isabs, sys.path))]
    paths += (path for pattern in _ETC_PATTERNS for path in Path("/etc").glob(pattern))
    paths += Path(__file__).parents[2], Path(voronoi_protocol.__file__).parent
    roots = [Path(sys.prefix), Path(sys.base_prefix), *_install_roots(sys.executable)]
    if found := shutil.which(program):
        roots += _install_roots(found)
    paths += (root / part for root in roots for part in _INSTALL_SUBFOLDERS)
    return sorted({path for path in paths if path.exists()})


def is_installed(file: Path) -> bool:
    """Return whether a file is in a `bin` folder, as interpreters and compilers are."""
    return file.parent.name == "bin"


def _install_roots(program: str) -> list[Path]:
    """Return the installation prefix, such as /usr, of a program and of each link's target."""
    steps = [Path(os.path.abspath(program))]
    while steps[-1].is_symlink() and len(steps) < 40:
        steps.append(Path(os.path.normpath(steps[-1].parent / steps[-1].readlink())))
    return [step.parents[1] for step in (*steps, steps[0].resolve()) if is_installed(step)]


def _is_real_root() -> bool:
    """Return whether this process is the machine's own root, and not a rootless container's."""
    is_unmapped = Path("/proc/self/uid_map").read_text().split()[:2] == ["0", "0"]
    return is_unmapped and Path("/proc/self").stat().st_uid == 0


def _user_options() -> tuple[list[str], list[str]]:
    """Return bubblewrap's options, and a command prefix, that set the user inside a sandbox.

    Root is exempt from the limit on processes, so each of its sandboxes gets an unused user. That
    user keeps one capability: to open the files that it can see, whoever owns them.
    """
    if not _is_real_root():
        return ["--unshare-user", "--disable-userns"], []
    user, kept = secrets.choice(_UNASSIGNED_USERS), "-all,+dac_override"
    rights = "CAP_SETUID", "CAP_SETGID", "CAP_SETPCAP", "CAP_DAC_OVERRIDE"
    return [word for right in rights for word in ("--cap-add", right)], [
        *(_tool_path("setpriv"), f"--reuid={user}", f"--regid={user}", "--clear-groups"),
        *(f"--inh-caps={kept}", f"--ambient-caps={kept}", f"--bounding-set={kept}"),
        *("--securebits=+no_setuid_fixup", "--"),
    ]


def _tool_path(name: str) -> str:
    """Return a program's path, preferring the system's copy, which the sandbox always shows."""
    return shutil.which(name, path=os.defpath) or shutil.which(name) or name


def _sandbox_environment() -> dict[str, str]:
    """Return the few environment variables that a sandbox gets. The others may hold tokens."""
    kept = {name: os.environ[name] for name in _KEPT_VARIABLES.split() if name in os.environ}
    return kept | {"HOME": "/tmp", "TMPDIR": "/tmp", "PYTHONUSERBASE": site.getuserbase()}
