"""The field of a contest that the first release began.

That release knew no course sites. Each runnable file in a folder was an entrant, as was each folder
with a main file, under its own name.
"""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ...bots.detection import find_main_file, spec_for_file
from ..entrants import Entrant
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
    for path in sorted(folder.glob("[!._]*")) if os.path.isdir(folder) else ():
        if main := find_main_file(path):
            name = path.stem if main == path else path.name
            spec = str(spec_for_file(main.parent, main.name))
            bot = Entrant(name, spec, str(main.parent))  # which cuts the name
            yield path, replace(bot, found=True, shares_folder=main == path)
