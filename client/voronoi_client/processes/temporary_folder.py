"""A temporary folder that is removed however this process ends, even by SIGKILL."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from .child import Channel, ChildProcess, Disconnected

_RETRIES, _RETRY_SECONDS = 100, 0.02


@contextmanager
def temporary_folder() -> Iterator[str]:
    """Create a folder, and start a child process that removes it after the `with` block."""
    with (
        tempfile.TemporaryDirectory(prefix="voronoi-", ignore_cleanup_errors=True) as folder,
        closing(ChildProcess(f"{__name__}:remove_at_eof", folder, stop_with="EOF")),
    ):
        yield folder


def remove_at_eof(parent: Channel, folder: str) -> None:
    """Wait until the parent process closes the channel or dies, and then remove a folder."""
    with suppress(Disconnected):
        parent.receive()
    for _ in range(_RETRIES):  # a process that dies with the parent may still be using it
        shutil.rmtree(folder, ignore_errors=True)
        if not os.path.exists(folder):
            return
        time.sleep(_RETRY_SECONDS)
