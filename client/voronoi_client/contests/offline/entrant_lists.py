"""A contest's entrants, from a command line, downloads and TOML files."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from voronoi_protocol.contests import InvalidContest
from voronoi_protocol.errors import quoted
from voronoi_protocol.recordfiles import decode_text

from ...bots import BOT_NAMES, InvalidBot
from ...bots.external.commands import EXEC_PREFIX
from ...bots.external.sandbox import Sandbox
from ..entrants import Entrant, parse_entrant, printable_name
from .handins import HandIn, is_download

_EXAMPLE = 'name = "bot.py:move"'
_BACKSLASH = "In a path, write / for \\."


class Field(NamedTuple):
    """A contest's entrants, and every hand-in that was read, under the names that tables show."""

    entrants: list[Entrant]
    hand_ins: list[HandIn]


def read_entrants(
    arguments: Sequence[str], note: Callable[[str], None], sandbox: Sandbox | None = None
) -> list[Entrant]:
    """Return a contest's entrants from command-line arguments, under distinct names.

    An argument is a bot, a folder or archive of hand-ins, or a TOML file. `note` is called with
    each warning. Source is compiled inside the `sandbox`, if there is one.
    """
    field = read_field(arguments, note, None, sandbox)
    note_problems(field.hand_ins, note)
    return field.entrants


def read_field(
    arguments: Sequence[str],
    note: Callable[[str], None],
    name_encoding: str | None = None,
    sandbox: Sandbox | None = None,
    *,
    may_be_one: bool = False,
) -> Field:
    """Return a contest's entrants and hand-ins, uniquely named, from command-line arguments.

    An argument is a bot, a folder or archive of hand-ins, or a TOML file. `note` gets each warning.
    `name_encoding` is the code page of file names that are not UTF-8. With `may_be_one`, a folder
    may be one author's project instead of a class.
    """
    listed: list[Entrant | HandIn] = []
    for text in arguments:
        path = Path(os.path.expanduser(text))
        is_path = text.strip() not in ("", *BOT_NAMES) and not text.startswith(EXEC_PREFIX)
        try:
            if is_path and is_download(path):
                from .handins.pipeline import read_download

                hand_ins = read_download(path, note, name_encoding, sandbox, may_be_one=may_be_one)
                _check_download(path, hand_ins, note)
                listed += hand_ins
            elif is_path and path.suffix.lower() == ".toml":
                listed += _read_toml_entrants(path, sandbox)
            else:
                listed.append(_read_named_bot(text, Path.cwd(), None, sandbox))
        except OSError as error:
            raise InvalidContest(f"Cannot read {error.filename}: {error.strerror}.") from None
    field = Field([], [])
    for each, name in zip(listed, _distinct_names(listed), strict=True):
        if entrant := _entrant_of(each):
            field.entrants.append(entrant := replace(entrant, name=name))
        if isinstance(each, HandIn):
            field.hand_ins.append(replace(each, name=name, entrant=entrant))
    return field


def note_problems(hand_ins: Sequence[HandIn], note: Callable[[str], None]) -> None:
    """Call `note` with a line for each hand-in that is left out or will forfeit."""
    for hand_in in hand_ins:
        if hand_in.problem:
            note(hand_in.trouble)


def _check_download(path: Path, hand_ins: list[HandIn], note: Callable[[str], None]) -> None:
    """Warn of ignored files among a class's hand-ins. Raise `InvalidContest` if no bot can run."""
    for hand_in in hand_ins:
        if hand_in.status == "ignored":
            note(hand_in.trouble)
    if not any(each.entrant for each in hand_ins):
        if len(broken := [each for each in hand_ins if each.problem]) == 1:
            raise InvalidContest(f"{path}: {broken[0].problem} To mend: {broken[0].mend}")
        note_problems(broken, note)
        raise InvalidContest(f"There is no bot in {path} that can run.")


def _read_named_bot(text: str, folder: Path, name: str | None, sandbox: Sandbox | None) -> Entrant:
    """Return the one entrant that `text` names. A folder or an archive is read as one hand-in."""
    entrant = parse_entrant(text, folder, name)
    path = folder / os.path.expanduser(entrant.bot)
    if entrant.is_built_in or not entrant.bot or not is_download(path):
        return entrant
    from .handins.pipeline import read_hand_in

    hand_in = read_hand_in(path, entrant.name, sandbox)
    if hand_in.entrant is None:
        raise InvalidBot(f"{hand_in.problem} To mend: {hand_in.mend}")
    return hand_in.entrant


def _entrant_of(each: Entrant | HandIn) -> Entrant | None:
    """Return an `Entrant` unchanged, or a hand-in's entrant: None if the hand-in cannot play."""
    return each.entrant if isinstance(each, HandIn) else each


def _distinct_names(listed: Sequence[Entrant | HandIn]) -> list[str]:
    """Return a unique name for each entrant or hand-in, in order.

    A shared name gives way to a longer one, such as with the student's id, or else gets `#2`.
    """

    def label(each: Entrant | HandIn) -> str:
        """Return the name to use if two clash: a hand-in's label, or the end of a bot's spec."""
        return each.label if isinstance(each, HandIn) else each.bot.removeprefix(EXEC_PREFIX)[-50:]

    names = [printable_name(each.name) for each in listed]
    everyone, labels = Counter(names), Counter(map(label, listed))
    playing = Counter(name for name, each in zip(names, listed, strict=True) if _entrant_of(each))
    taken: set[str] = set()
    for index, each in sorted(enumerate(listed), key=lambda item: not _entrant_of(item[1])):
        # lee.py is still lee beside lee.pdf, but two students are told apart even if one is out.
        is_student = isinstance(each, HandIn) and each.label != each.source
        rivals = everyone if is_student or not _entrant_of(each) else playing
        if rivals[names[index]] > 1 and labels[label(each)] == 1:
            names[index] = printable_name(label(each))
        base, number = names[index] if isinstance(each, HandIn) else names[index][:50], 1
        while names[index] in taken:
            number += 1
            names[index] = f"{base}#{number}"
        taken.add(names[index])
    return names


def _read_toml_entrants(path: Path, sandbox: Sandbox | None) -> list[Entrant]:
    """Return the entrants in the `[bots]` table of a TOML file."""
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
            entrants.append(_read_toml_entry(name, value, path.absolute().parent, sandbox))
        except InvalidBot as error:
            raise InvalidContest(f"{path}, {quoted(name)}: {error}") from None
    return entrants


def _parse_toml(path: Path) -> dict[str, object]:
    """Parse a TOML file, or raise `InvalidContest` with advice on the likely mistake."""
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


def _read_toml_entry(name: str, value: object, folder: Path, sandbox: Sandbox | None) -> Entrant:
    """Return the entrant for one line of `[bots]`: a spec, or a table with `bot` and `folder`."""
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
    return _read_named_bot(bot, folder, name, sandbox)
