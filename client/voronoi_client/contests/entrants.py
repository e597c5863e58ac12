"""A named player in an offline contest, and parsing one from a command line."""

import hashlib
import os
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from voronoi_protocol.errors import quoted

from ..bots import BOT_NAMES, InvalidBot, make_bot
from ..bots.detection import spec_for_file
from ..bots.external.commands import EXEC_PREFIX, split_command
from ..text import is_displayable

_MAX_NAME_LENGTH = 60
_NAMED = re.compile(r"([^=:,/\\]+)=(.+)", re.DOTALL)


@dataclass(frozen=True)
class Entrant:
    """A named bot. `bot` is its `load_bot` spec, and `folder` is where it runs.

    A bot that the organiser named must exist for the contest to start. One that was only `found` in
    a download forfeits instead, so that one wrong hand-in does not hold up a class.

    A hand-in also has an `identity`, which is the same in every download even if its name changes,
    and `contents`, a digest of all its files as they were handed in. `shares_folder` marks a file
    among other people's. `beside_file` marks a program that was given as a bare file: it runs in
    the folder of that file, the last word of its command.
    """

    name: str
    bot: str
    folder: str = "."
    options: dict[str, str] = field(default_factory=dict)
    found: bool = False
    identity: str | None = None
    contents: str | None = None
    shares_folder: bool = False
    beside_file: bool = False

    def __post_init__(self) -> None:
        longest = None if self.found else _MAX_NAME_LENGTH  # a student's is never cut
        object.__setattr__(self, "name", printable_name(self.name)[:longest])
        if self.is_built_in:
            if reserved := {"name", "seed"} & self.options.keys():
                raise InvalidBot(f"{self.bot} has no option {quoted(min(reserved))}.")
            make_bot(self.bot, 0, **self.options)
        elif self.options:
            raise InvalidBot(f"Only built-in bots take options, not {quoted(self.bot, 200)}.")

    @property
    def is_built_in(self) -> bool:
        return self.bot in BOT_NAMES

    @property
    def command(self) -> str | None:
        """The command line of an `exec:` bot, or None for any other bot."""
        return self.bot.removeprefix(EXEC_PREFIX) if self.bot.startswith(EXEC_PREFIX) else None

    def source(self) -> Path | None:
        """Return the file that holds the bot, or None if its spec names no file that exists."""
        folder, where = Path(self.folder), self.bot.rpartition(":")[0]
        if self.command is None:
            words = [os.path.expanduser(where), where.replace(".", "/") + ".py"]
        else:
            words = split_command(self.command, folder)
            if os.path.isabs(words[0]):  # an interpreter, if another file follows
                words.append(words.pop(0))
        return next((folder / word for word in words if os.path.isfile(folder / word)), None)

    def fingerprint(self) -> str | None:
        """Return a digest that changes when the bot is edited, but not when it is packed again."""
        return self.contents or self.source_digest()

    def source_digest(self) -> str | None:
        """Return a digest of only the bot's main file, or None if there is no readable one.

        Results folders from this package's first release store this digest.
        """
        source = self.source()
        if source is None or not os.access(source, os.R_OK):
            return None
        with source.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def printable_name(name: str) -> str:
    """Normalise a name's Unicode and white space, and replace unprintable characters with `?`."""
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    return "".join(c if is_displayable(c) else "?" for c in name) or "?"


def parse_entrant(text: str, folder: Path, name: str | None = None) -> Entrant:
    """Parse `BOT` or `NAME=BOT`. A built-in bot may have options: `keypoint,epsilon=1/50`."""
    text = text.strip()
    if name is None and not os.path.isfile(folder / text) and (named := _NAMED.fullmatch(text)):
        name, text = named[1], named[2].strip()
    first, *rest = (part.strip() for part in text.split(","))
    if first in BOT_NAMES:
        if wrong := [part for part in rest if "=" not in part]:
            raise InvalidBot(f"An option is NAME=VALUE, not {quoted(wrong[0])}.")
        options = {key.strip(): value for key, _, value in (part.partition("=") for part in rest)}
        return Entrant(name or text, first, options=options)
    bot = spec_for_file(folder, text) or text
    if name is None:
        source = Entrant(text, bot, str(folder)).source()
        name = source.stem if source else text.removeprefix(EXEC_PREFIX)
    return Entrant(name, bot, str(folder), beside_file=bot != text and bot.startswith(EXEC_PREFIX))
