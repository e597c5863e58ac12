"""Setting up `--sandbox` for `duel`, `tournament` and `check`."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..bots.external.sandbox import Sandbox
from ..contests.offline import Entrant
from ..contests.offline.neighbours import own_files, sandbox_for
from .app import note


def make_sandbox(wanted: bool, arguments: Sequence[str], out: Path | None = None) -> Sandbox | None:
    """Return a sandbox that hides `out` and the folders among `arguments`, if one is `wanted`.

    Raise `NoSandbox` if this machine cannot provide one.
    """
    if not wanted:
        return None
    given = (Path(os.path.expanduser(text)) for text in arguments if text)
    private = [*filter(os.path.isdir, given), *([out.expanduser()] if out else [])]
    sandbox = Sandbox(tuple(folder.resolve() for folder in private))
    sandbox.require()
    return sandbox


def isolate_entrants(entrants: Sequence[Entrant], sandbox: Sandbox | None) -> Sandbox | None:
    """Extend a sandbox to hide the entrants from each other, and warn of shared folders."""
    if sandbox is None:
        return None
    sandbox = sandbox_for(entrants, sandbox.private)
    for entrant in entrants:
        seen = [] if entrant.found else own_files(entrant, sandbox)
        if seen and all(path.is_file() for path in seen):
            note(f"{entrant.name} has no folder to itself, so it sees no file beside its own.")
    return sandbox
