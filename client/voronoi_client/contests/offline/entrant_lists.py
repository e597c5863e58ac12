"""A contest's entrants, from a command line, folders and TOML files."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from voronoi_protocol.contests.errors import InvalidContest
from voronoi_protocol.errors import quoted
from voronoi_protocol.recordfiles import decode_text

from ...bots import BOT_NAMES, InvalidBot
from ...bots.external.commands import EXEC_PREFIX
from .entrants import Entrant, parse_entrant, spec_for_file

_MAIN_FILES = ("bot.py", "bot.js", "bot.mjs", "bot.cjs", "bot")
_EXAMPLE = 'name = "bot.py:move"'
_BACKSLASH = "In a path, write / for \\."


def read_entrants(arguments: Sequence[str], note: Callable[[str], None]) -> list[Entrant]:
    """The bots that `arguments` name, under distinct names. `note` hears of what is left out."""
    entrants: list[Entrant] = []
    for text in arguments:
        path = Path(os.path.expanduser(text))
        is_path = text.strip() not in ("", *BOT_NAMES) and not text.startswith(EXEC_PREFIX)
        try:
            if is_path and os.path.isdir(path):
                entrants += _from_folder(path, note)
            elif is_path and path.suffix.lower() == ".toml":
                entrants += _from_toml(path)
            else:
                entrants.append(parse_entrant(text, Path.cwd()))
        except OSError as error:
            raise InvalidContest(f"Cannot read {error.filename}: {error.strerror}.") from None
    return list(_told_apart(entrants))


def _told_apart(entrants: list[Entrant]) -> Iterator[Entrant]:
    """Namesakes go by their specs if those differ, and else by a number."""
    names = Counter(entrant.name for entrant in entrants)
    specs = Counter(entrant.bot for entrant in entrants)
    taken: set[str] = set()
    for entrant in entrants:
        if names[entrant.name] > 1 and specs[entrant.bot] == 1:
            entrant = replace(entrant, name=entrant.bot.removeprefix(EXEC_PREFIX)[-50:])
        base, number = entrant.name[:50], 1
        while entrant.name in taken:
            number += 1
            entrant = replace(entrant, name=f"{base}#{number}")
        taken.add(entrant.name)
        yield entrant


def _from_folder(folder: Path, note: Callable[[str], None]) -> list[Entrant]:
    entrants, skipped = [], []
    for path in sorted(folder.absolute().iterdir()):
        if path.name.startswith((".", "_")):
            continue
        if path.is_dir():
            name, home, files = path.name, path, list(_MAIN_FILES)
        else:
            name, home, files = path.stem, path.parent, [path.name]
        if bot := next(filter(None, (spec_for_file(home, file) for file in files)), None):
            entrants.append(Entrant(name, bot, str(home), found=True))
        else:
            skipped.append(path.name + "/" * path.is_dir())
    if not entrants:
        raise InvalidContest(
            f"There is no bot in {folder}: it needs .py or .js files, programs, "
            "or folders with a bot.py, bot.js or bot."
        )
    if skipped:
        note(f"Left out of {folder}, as no bot was found in them: {', '.join(skipped)}")
    return entrants


def _from_toml(path: Path) -> list[Entrant]:
    document = _parse_toml(path)
    bots = document.pop("bots", None)
    if not isinstance(bots, dict) or not bots:
        raise InvalidContest(f"{path} needs a line [bots], and below it lines like {_EXAMPLE}.")
    if document:
        raise InvalidContest(
            f"{path} holds only [bots], not {quoted(min(document))}: "
            "give settings on the command line."
        )
    entrants = []
    for name, value in bots.items():
        try:
            entrants.append(_from_entry(name, value, path.absolute().parent))
        except InvalidBot as error:
            raise InvalidContest(f"{path}, {quoted(name)}: {error}") from None
    return entrants


def _parse_toml(path: Path) -> dict[str, object]:
    try:
        text = decode_text(path.read_bytes()).rstrip("\x1a")
    except ValueError as error:
        raise InvalidContest(f"{path}, {error}") from None
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1 if place else -1]
        if "overwrite" in str(error):
            advice = "Each name may stand only once."
        elif "\\" in line:
            advice = _BACKSLASH
        else:
            advice = 'Write lines like "Team 1" = "bot.py:move", with straight quotes.'
        raise InvalidContest(f"{path} is not TOML: {error}. {advice}") from None


def _from_entry(name: str, value: object, folder: Path) -> Entrant:
    entry = value if isinstance(value, dict) else {"bot": value}
    bot, home = entry.get("bot"), entry.get("folder", ".")
    if not isinstance(bot, str) or not isinstance(home, str) or entry.keys() - {"bot", "folder"}:
        raise InvalidBot(
            f'An entry is {_EXAMPLE} or name = {{ bot = "…", folder = "…" }}. '
            "A name with a dot needs quotes."
        )
    if re.search(r"[\x00-\x1f]", bot.strip() + home):
        raise InvalidBot(f"{quoted(bot, 200)} or its folder has a control character. {_BACKSLASH}")
    if not bot.lstrip().startswith(EXEC_PREFIX):
        bot = bot.replace("\\", "/")
    folder /= os.path.expanduser(home.replace("\\", "/"))
    if not os.path.isdir(folder):
        raise InvalidBot(f"There is no folder {quoted(home, 200)}.")
    return parse_entrant(bot, folder, name)
