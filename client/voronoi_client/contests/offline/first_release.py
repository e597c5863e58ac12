"""Finding entrants as the first release did, so that its results folders can resume.

That release knew no course sites. Each runnable file in a folder was an entrant under its own name,
as was each folder with a main file.
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...bots.detection import find_main_file, spec_for_file
from ..entrants import Entrant
from .handins import HandIn


def find_as_first_release(arguments: Sequence[str], hand_ins: Sequence[HandIn]) -> list[Entrant]:
    """Return the bots that the first release would find in the folders among `arguments`.

    Each gets the identity of the hand-in that it is today.
    """
    sources = {each.source.rstrip("/"): each.entrant for each in hand_ins if each.entrant}
    digests = {each.source_digest(): each for each in sources.values()}
    entrants = []
    for folder in filter(os.path.isdir, (Path(os.path.expanduser(text)) for text in arguments)):
        for path in sorted(folder.absolute().glob("[!._]*")):
            if main := find_main_file(path):
                is_loose, spec = main == path, str(spec_for_file(main.parent, main.name))
                # A long name is cut, as that release did, while the entrant is not yet `found`.
                bot = Entrant(path.stem if is_loose else path.name, spec, str(main.parent))
                today = sources.get(path.name) or digests.get(bot.source_digest())
                identity = today.identity if today else None
                entrants.append(replace(bot, found=True, shares_folder=is_loose, identity=identity))
    return entrants
