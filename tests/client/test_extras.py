import json
import shlex
import sys
from importlib.metadata import PackageNotFoundError, PathDistribution

import pytest

from tests.support.processes import ROOT
from voronoi_client import extras

PIP = [sys.executable, "-m", "pip", "install"]
UV_PIP = ["uv", "pip", "install", "--python", sys.executable]
METADATA = """\
Name: voronoi-game
Requires-Dist: rich>=13.8
Requires-Dist: asyncpg>=0.30; extra == 'cluster'
Requires-Dist: voronoi-game[server]; extra == 'cluster'
Requires-Dist: filelock>=3.15; extra == 'server'
Requires-Dist: uvloop>=0.21; (sys_platform != 'win32') and extra == 'server'
"""
DEPENDENCIES = ["filelock>=3.15", 'uvloop>=0.21; (sys_platform != "win32")']
GIT = {"url": "https://example.org/v.git", "vcs_info": {"vcs": "git", "commit_id": "abc"}}


@pytest.fixture
def prefix(tmp_path, monkeypatch):
    """An environment that has pip, and in which the project came from nowhere known."""
    prefix = tmp_path / "voronoi-game"
    prefix.mkdir()
    (prefix / "METADATA").write_text(METADATA)
    monkeypatch.setattr(sys, "prefix", str(prefix))
    monkeypatch.setattr(extras, "distribution", lambda name: PathDistribution(prefix))
    monkeypatch.setattr(extras, "find_spec", lambda name: True)
    return prefix


@pytest.fixture
def clone(tmp_path):
    clone = tmp_path / "Ann's $HOME work"
    clone.mkdir()
    (clone / "pyproject.toml").touch()
    return clone


def came_from(prefix, **origin):
    (prefix / "direct_url.json").write_text(json.dumps(origin))


def command(extra="server"):
    (line,) = extras.missing_extra_message("The server", extra).splitlines()
    assert line.startswith("The server needs: ")
    return shlex.split(line.removeprefix("The server needs: "))


@pytest.mark.parametrize("flags", [[], ["--editable"]])
def test_a_clone_is_installed_again_as_it_was(prefix, clone, flags):
    came_from(prefix, url=clone.as_uri(), dir_info={"editable": bool(flags)})
    assert command() == [*PIP, *flags, f"{clone}[server]"]


def test_a_wheel_is_named_for_as_long_as_it_exists(prefix, clone):
    (wheel := clone / "voronoi_game-1-py3-none-any.whl").touch()
    came_from(prefix, url=wheel.as_uri(), archive_info={})
    assert command() == [*PIP, f"{wheel}[server]"]
    wheel.unlink()
    assert command() == [*PIP, *DEPENDENCIES]


def test_a_git_url_keeps_its_user_revision_and_subdirectory(prefix):
    vcs = GIT["vcs_info"] | {"requested_revision": "v2"}
    came_from(prefix, url="ssh://git@example.org/v.git", vcs_info=vcs, subdirectory="game")
    source = "git+ssh://git@example.org/v.git@v2#subdirectory=game"
    assert command() == [*PIP, f"voronoi-game[server] @ {source}"]


def test_a_local_git_url_gets_the_host_that_older_pips_need(prefix, clone):
    came_from(prefix, url=clone.as_uri(), vcs_info=GIT["vcs_info"])
    source = clone.as_uri().replace("file://", "git+file://localhost")
    assert command() == [*PIP, f"voronoi-game[server] @ {source}"]


@pytest.mark.parametrize(
    "origin",
    [
        "",
        "[not json",
        "[]",
        json.dumps({"url": "file:///no/such/clone", "dir_info": {}}),
        json.dumps(GIT | {"url": "file:///no/such/repository"}),
        json.dumps(GIT | {"url": "https://ann:secret@example.org/v.git"}),
        json.dumps(GIT | {"url": "https://secret@example.org/v.git"}),
        json.dumps({"url": "https://example.org/v.whl?token=secret", "archive_info": {}}),
    ],
)
def test_a_source_that_is_unknown_gone_or_secret_gives_way_to_the_dependencies(prefix, origin):
    (prefix / "direct_url.json").write_text(origin)
    assert command() == [*PIP, *DEPENDENCIES]
    assert command("cluster") == [*PIP, "asyncpg>=0.30", *DEPENDENCIES]


def test_an_environment_without_pip_is_installed_into_from_outside(prefix, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    assert command() == ["pip", "--python", sys.executable, "install", *DEPENDENCIES]
    (prefix / "INSTALLER").write_text("uv\n")
    assert command() == [*UV_PIP, *DEPENDENCIES]


def test_pipx_installs_its_own_tool_again_with_the_extras_so_far(prefix, monkeypatch):
    came_from(prefix, **GIT)
    source = "git+https://example.org/v.git"
    main = {"package_or_url": f"voronoi-game[engine]@ {source}", "suffix": ""}
    (prefix / "pipx_metadata.json").write_text(json.dumps({"main_package": main}))
    assert command() == ["pipx", "install", "--force", f"voronoi-game[engine,server] @ {source}"]

    (other := prefix.with_name("jupyter")).symlink_to(prefix)
    monkeypatch.setattr(sys, "prefix", str(other))
    assert command() == [*PIP, f"voronoi-game[server] @ {source}"]


def test_a_uv_tool_keeps_its_python_its_extras_and_the_packages_beside_it(prefix):
    came_from(prefix, **GIT)
    (prefix / "INSTALLER").write_text("uv")
    receipt = '[tool]\npython = "3.12"\nrequirements = [{name="voronoi-game", extras=["env"]}%s]'
    source = "git+https://example.org/v.git"
    (prefix / "uv-receipt.toml").write_text(receipt % "")
    tool_install = ["uv", "tool", "install", "--python", "3.12"]
    assert command() == [*tool_install, f"voronoi-game[env,server] @ {source}"]
    (prefix / "uv-receipt.toml").write_text(receipt % ', {name="numpy"}')
    assert command() == [*UV_PIP, f"voronoi-game[server] @ {source}"]


def test_source_that_was_never_installed_names_its_clone(prefix, monkeypatch):
    def not_found(name):
        raise PackageNotFoundError(name)

    monkeypatch.setattr(extras, "distribution", not_found)
    assert command() == [*PIP, "--editable", f"{ROOT}[server]"]


def test_windows_gets_double_quotes_around_whatever_its_shells_would_read(prefix, monkeypatch):
    monkeypatch.setattr(extras, "_IS_WINDOWS", True)
    monkeypatch.setattr(sys, "executable", r"C:\env\python.exe")
    assert extras.missing_extra_message("It", "server") == (
        r'It needs: C:\env\python.exe -m pip install "filelock>=3.15" '
        "\"uvloop>=0.21; (sys_platform != 'win32')\""
    )
