"""A stand-in for bubblewrap fails in its real words, on stand-ins for the kernel's settings."""

import os
import sys
from functools import partial

import pytest

from voronoi_client.bots.external import sandbox
from voronoi_client.bots.external.sandbox import NoSandbox, Sandbox
from voronoi_client.bots.external.sandbox_advice import sandbox_advice

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The sandbox needs Linux.")

LOOPBACK = "loopback: Failed RTM_NEWADDR: Operation not permitted"
UID_MAP = "setting up uid map: Permission denied"
NO_PERMISSION = (
    "No permissions to create a new namespace, likely because the kernel does not allow "
    "non-privileged user namespaces."
)
NO_SPACE = (
    "Creating new namespace failed: nesting depth or /proc/sys/user/max_*_namespaces exceeded "
    "(ENOSPC)"
)
NO_PROC = "Can't mount proc on /newroot/proc: Operation not permitted"

MAXIMUM = "proc/sys/user/max_user_namespaces"
CLONE = "proc/sys/kernel/unprivileged_userns_clone"
APPARMOR = "proc/sys/kernel/apparmor_restrict_unprivileged_userns"
UBUNTU = {MAXIMUM: "62000", CLONE: "1", APPARMOR: "1"}

LOAD_PROFILE = "sudo apparmor_parser -r /etc/apparmor.d/bwrap-userns-restrict"
GENERAL = "sudo apt-get install bubblewrap. The system must also allow it namespaces"


@pytest.fixture
def refusal(write, tmp_path, monkeypatch):
    def refusal(error, files, is_root=False):
        for tool in "bwrap", "prlimit", "setpriv":
            write(f"tools/{tool}", f'#!/bin/sh\necho "bwrap: {error}" >&2; exit 1')
        for name, text in files.items():
            write(name, f"{text}\n")
        monkeypatch.setenv("PATH", str(tmp_path / "tools"))
        monkeypatch.setattr(os, "defpath", os.environ["PATH"])
        monkeypatch.setattr(sandbox, "_is_real_root", lambda: is_root)
        monkeypatch.setattr(sandbox, "sandbox_advice", partial(sandbox_advice, filesystem=tmp_path))
        with pytest.raises(NoSandbox) as raised:
            Sandbox().require()
        [line] = str(raised.value).splitlines()
        assert error in line
        return line

    return refusal


@pytest.mark.parametrize("error", [LOOPBACK, UID_MAP])
def test_on_ubuntu_it_names_apparmor_and_the_profile(refusal, error):
    line = refusal(error, UBUNTU)
    assert "AppArmor restricts user namespaces" in line and line.endswith(LOAD_PROFILE)


@pytest.mark.parametrize(
    ("error", "files", "advice"),
    [
        (NO_SPACE, UBUNTU | {MAXIMUM: "0"}, "sudo sysctl user.max_user_namespaces=15000"),
        (NO_PERMISSION, {CLONE: "0"}, "sudo sysctl kernel.unprivileged_userns_clone=1"),
        (NO_PERMISSION, UBUNTU | {".dockerenv": ""}, "This container may not"),
        (NO_PROC, {"run/.containerenv": ""}, "This container may not"),
        (NO_PERMISSION, {"run/secrets/kubernetes.io/token": ""}, "This container may not"),
        ("Unknown option --disable-userns", UBUNTU | {".dockerenv": ""}, GENERAL),
        (UID_MAP, UBUNTU | {APPARMOR: "0"}, GENERAL),
        (NO_PERMISSION, {}, GENERAL),
    ],
)
def test_other_causes_are_not_blamed_on_apparmor(refusal, error, files, advice):
    line = refusal(error, files)
    assert advice in line and "AppArmor" not in line


def test_root_is_not_told_to_allow_user_namespaces(refusal):
    assert GENERAL in refusal(LOOPBACK, UBUNTU, is_root=True)
