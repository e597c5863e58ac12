"""The bot that plays inside the command's own process, for `bot` and `play`."""

import os
from pathlib import Path

from ..bots import BOT_NAMES, Bot
from ..bots.detection import spec_for_file
from ..bots.loading import change_directory, load_as_main
from ..errors import Mistake
from .app import note
from .options import read_bot_options


def load_own_bot(text: str, seed: int | None, options: list[str] | None) -> Bot:
    """Load the bot that a command line names, to play in this process.

    A folder, a program or source to build is read as a contest would read it.
    """
    path = os.path.expanduser(text)
    is_python = path.lower().endswith(".py") and os.path.isfile(path)
    if text not in BOT_NAMES and os.path.exists(path) and not is_python:
        text, folder = _spec_and_folder(Path(path))
        change_directory(folder)
    return load_as_main(text, seed, **read_bot_options(options))


def _spec_and_folder(path: Path) -> tuple[str, Path]:
    """Return the text by which `load_bot` finds the bot at `path`, and the folder to load it in.

    Raise `Mistake` if `path` holds several bots.
    """
    # These are slow to import, and most bots do without.
    from ..contests.offline.entrant_lists import read_field
    from ..contests.offline.handins import is_download

    if not is_download(path):
        return spec_for_file(path.parent, path.name) or str(path), path.parent
    entrant, *others = read_field([str(path)], note, may_be_one=True).entrants
    if others:
        raise Mistake(f"{path} holds {len(others) + 1} bots: name one of them.")
    return entrant.bot, Path(entrant.folder)
