"""The field of a contest that the first release began.

That release knew no course sites. Each runnable file in a folder was an entrant, as was each folder
with a main file, under its own name.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .entrants import MAIN_FILES, Entrant, spec_for_file
from .handins import HandIn


def first_reading(arguments: Sequence[str], hand_ins: Sequence[HandIn]) -> list[Entrant]:
    """What it found in the folders among `arguments`, each with its hand-in's identity."""
    sources = {each.source.rstrip("/"): each.entrant for each in hand_ins if each.entrant}
    digests = {each.source_digest(): each for each in sources.values()}
    entrants = []
    for text in arguments:
        for path, bot in _bots_in(Path(os.path.expanduser(text)).absolute()):
            today = sources.get(path.name) or digests.get(bot.source_digest())
            entrants.append(replace(bot, identity=today.identity if today else None))
    return entrants


def _bots_in(folder: Path) -> Iterator[tuple[Path, Entrant]]:
    paths: list[Path] = []
    with suppress(OSError):
        paths = sorted(p for p in folder.iterdir() if not p.name.startswith((".", "_")))
    for path in paths:
        name, home, files = (
            (path.name, path, MAIN_FILES) if path.is_dir() else (path.stem, folder, (path.name,))
        )
        if spec := next(filter(None, (spec_for_file(home, file) for file in files)), None):
            bot = Entrant(name, spec, str(home))  # which cuts the name
            yield path, replace(bot, found=True, shares_folder=home == folder)
