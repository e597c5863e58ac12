"""The shell command that adds a missing extra, such as `server`, to this installation.

The project is on no package index, where anybody could publish something under its name. So a
command names the source that was installed (PEP 610), or else only the extra's own dependencies.
"""

import json
import re
import shlex
import sys
import tomllib
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

_PROJECT = "voronoi-game"
_IS_WINDOWS = sys.platform == "win32"


def missing_extra_message(feature: str, extra: str) -> str:
    """Return one line that says that `feature` needs `extra`, and ends with the install command."""
    return f"{feature} needs: {' '.join(map(_quote, _install_command(extra)))}"


def _install_command(extra: str) -> list[str]:
    """Return the words of the command that adds an extra to the running environment."""
    try:
        installed = distribution(_PROJECT)
    except PackageNotFoundError:  # the source is on PYTHONPATH
        clone = Path(__file__).parents[2]
        path = clone if (clone / "pyproject.toml").exists() else "PATH-OF-A-CLONE"
        return [*_pip_install(""), "--editable", f"{path}[{extra}]"]
    # pipx and uv remember the extras of a tool that they install, and keep them in an upgrade.
    tool_install, known_extras = _pipx_install() or _uv_tool_install() or ([], [])
    source = _source_arguments(installed, [*known_extras, extra])
    pip_install = _pip_install(installed.read_text("INSTALLER") or "")
    if source is None:
        return [*pip_install, *dict.fromkeys(_dependencies(installed, extra))]
    return [*(tool_install or pip_install), *source]


def _pip_install(installer: str) -> list[str]:
    """Return the start of a command that installs packages for the running interpreter."""
    if installer.strip() == "uv":
        return ["uv", "pip", "install", "--python", sys.executable]
    if find_spec("pip"):
        return [sys.executable, "-m", "pip", "install"]
    return ["pip", "--python", sys.executable, "install"]


def _pipx_install() -> tuple[list[str], list[str]] | None:
    """Return pipx's install command and the extras installed, or None if pipx was not used."""
    try:
        main = json.loads(Path(sys.prefix, "pipx_metadata.json").read_bytes())["main_package"]
        suffix = main.get("suffix") or ""
        if Path(sys.prefix).name != _PROJECT + suffix:  # `pipx run`, or injected into another tool
            return None
        extras = re.search(r"\[([\w,-]+)\](?:$| ?@)", main["package_or_url"])
    except (OSError, ValueError, LookupError, TypeError):
        return None
    command = ["pipx", "install", "--force", *([f"--suffix={suffix}"] if suffix else [])]
    return command, extras[1].split(",") if extras else []


def _uv_tool_install() -> tuple[list[str], list[str]] | None:
    """Return uv's install command and the extras installed, or None if this is not a uv tool.

    The result is None too if the tool has other packages, since that command would remove them.
    """
    try:
        tool = tomllib.loads(Path(sys.prefix, "uv-receipt.toml").read_text("utf-8"))["tool"]
        (requirement,) = tool["requirements"]
        if requirement["name"] != _PROJECT:
            return None
    except (OSError, ValueError, LookupError, TypeError):
        return None
    python = ["--python", tool["python"]] if "python" in tool else []
    return ["uv", "tool", "install", *python], requirement.get("extras", [])


def _source_arguments(installed: Distribution, extras: Iterable[str]) -> list[str] | None:
    """Return the arguments that install the project with `extras` from where it came from.

    The result is None if that source is unknown or gone, or if its URL may hold a secret.
    """
    try:
        origin = json.loads(installed.read_text("direct_url.json") or "")
        url = urlsplit(origin["url"])
    except (ValueError, LookupError, TypeError):
        return None
    if url.password or url.query or (url.username and url.scheme != "ssh"):
        return None
    brackets, address = f"[{','.join(sorted(set(extras)))}]", origin["url"]
    if url.scheme == "file":
        host = "" if url.netloc in ("", "localhost") else f"//{url.netloc}"
        path = Path(url2pathname(host + url.path))
        if "dir_info" in origin:
            path /= origin.get("subdirectory", "")
        if not (path / "pyproject.toml" if "dir_info" in origin else path).exists():
            return None
        if "vcs_info" not in origin:
            is_editable = origin.get("dir_info", {}).get("editable")
            return [*(["--editable"] if is_editable else []), f"{path}{brackets}"]
        # Older versions of pip reject a git+file URL that has no host.
        address = url._replace(netloc=url.netloc or "localhost").geturl()
    if vcs := origin.get("vcs_info"):
        revision = vcs.get("requested_revision")
        address = f"{vcs['vcs']}+{address}{f'@{revision}' if revision else ''}"
    if subdirectory := origin.get("subdirectory"):
        address += f"#subdirectory={subdirectory}"
    return [f"{_PROJECT}{brackets} @ {address}"]


def _dependencies(installed: Distribution, extra: str) -> Iterator[str]:
    """Yield the requirements of an extra, with those of the extras that it includes."""
    for requirement in installed.requires or ():
        package, _, marker = requirement.replace("'", '"').partition(";")
        condition, found = re.subn(rf'( and )?extra == "{re.escape(extra)}"$', "", marker.strip())
        if not found:
            continue
        if included := re.match(rf"{_PROJECT}\[(.+)\]", package):
            for name in included[1].split(","):
                yield from _dependencies(installed, name.strip())
        else:
            yield f"{package.strip()}; {condition}" if condition else package.strip()


def _quote(word: str) -> str:
    """Quote one word of a command for a POSIX shell, or on Windows for cmd and PowerShell."""
    if not _IS_WINDOWS:
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:/\\-]+", word) else '"' + word.replace('"', "'") + '"'
