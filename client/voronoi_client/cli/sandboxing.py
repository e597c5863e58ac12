"""`--sandbox`."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..bots.external.sandbox import Sandbox
from ..contests.offline import Entrant
from ..contests.offline.neighbours import sandbox_for, shares_its_folder
from .app import note


def open_sandbox(wanted: bool, arguments: Sequence[str], out: Path | None = None) -> Sandbox | None:
    """One that hides the results and the folders among `arguments`, or else a refusal."""
    if not wanted:
        return None
    given = (Path(os.path.expanduser(text)) for text in arguments if text)
    private = [*filter(os.path.isdir, given), *([out.expanduser()] if out else [])]
    sandbox = Sandbox(tuple(folder.resolve() for folder in private))
    sandbox.require()
    return sandbox


def keeping_apart(entrants: Sequence[Entrant], sandbox: Sandbox | None) -> Sandbox | None:
    if sandbox is None:
        return None
    sandbox = sandbox_for(entrants, sandbox.private)
    for entrant in entrants:
        if not entrant.found and shares_its_folder(entrant, sandbox):
            note(f"{entrant.name} has no folder to itself, so it sees no file beside its own.")
    return sandbox
