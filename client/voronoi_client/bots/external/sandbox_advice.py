"""Explaining why bubblewrap does not work on this machine, and how to fix that."""

import re
from contextlib import suppress
from pathlib import Path

INSTALL_ADVICE = "Install bubblewrap 0.8 or later, and util-linux: sudo apt-get install bubblewrap"

# What bubblewrap says when it is denied a namespace, or its rights inside one.
_DENIED = re.compile(r"namespace|[ug]id map|loopback: Failed|mount proc|make / slave|pivot_root")
_CONTAINER_FILES = (".dockerenv", "run/.containerenv", "run/secrets/kubernetes.io")
_PROFILE = "bwrap-userns-restrict"


def sandbox_advice(error: str, *, is_root: bool, filesystem: Path = Path("/")) -> str:
    """Return the likely cause of bubblewrap's error message, and what to do about it.

    The kernel's settings, and the signs of a container, are read from under `filesystem`.
    """

    def sysctl(name: str) -> str | None:
        """Return a Linux kernel setting from /proc/sys, or None if it cannot be read."""
        with suppress(OSError):
            return filesystem.joinpath("proc", "sys", *name.split(".")).read_text().strip()
        return None

    if _DENIED.search(error):
        # A container shows its host's settings, which are neither the cause nor its to change.
        if any((filesystem / file).exists() for file in _CONTAINER_FILES):
            return (
                "This container may not create namespaces. Run the command outside it, or start "
                "it with --privileged, which gives up the container's own protection."
            )
        if not is_root:  # root's sandbox needs no user namespace
            enabled = {"user.max_user_namespaces": 15000, "kernel.unprivileged_userns_clone": 1}
            for name, value in enabled.items():
                if sysctl(name) == "0":
                    return f"User namespaces are disabled. Enable them: sudo sysctl {name}={value}"
            if sysctl("kernel.apparmor_restrict_unprivileged_userns") == "1":
                return (
                    "AppArmor restricts user namespaces, as it does on Ubuntu 24.04. Load the "
                    f"profile {_PROFILE}, which allows them to /usr/bin/bwrap: "
                    "sudo apt-get install bubblewrap apparmor-profiles && "
                    f"sudo cp /usr/share/apparmor/extra-profiles/{_PROFILE} /etc/apparmor.d/ && "
                    f"sudo apparmor_parser -r /etc/apparmor.d/{_PROFILE}"
                )
    return f"{INSTALL_ADVICE}. The system must also allow it namespaces, as containers may not."
