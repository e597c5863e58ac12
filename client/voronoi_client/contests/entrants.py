"""A named bot, and the ways of writing one."""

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
from ..text import is_shown

_LONGEST_NAME = 60
_NAMED = re.compile(r"([^=:,/\\]+)=(.+)", re.DOTALL)


@dataclass(frozen=True)
class Entrant:
    """`bot` is a spec for `load_bot`, with paths taken from `folder`, where the bot also runs.

    A bot that was named must be there for the contest to start. One that was only `found` in a
    folder forfeits instead, so that one wrong hand-in does not hold up a class.

    A hand-in also has an `identity`, which is the same in every download even where a late
    namesake changes its name, and `contents`, a digest of all its files as they were handed in.
    One that `shares_folder` is a file among other people's. A program that was given as a bare
    file runs `beside_file`, the last word of its command.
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
        longest = None if self.found else _LONGEST_NAME  # a student's is never cut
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
        return self.bot.removeprefix(EXEC_PREFIX) if self.bot.startswith(EXEC_PREFIX) else None

    def source(self) -> Path | None:
        """The file that holds the bot, as far as its spec shows."""
        folder, where = Path(self.folder), self.bot.rpartition(":")[0]
        if self.command is None:
            words = [os.path.expanduser(where), where.replace(".", "/") + ".py"]
        else:
            words = split_command(self.command, folder)
            if os.path.isabs(words[0]):  # an interpreter, if another file follows
                words.append(words.pop(0))
        return next((folder / word for word in words if os.path.isfile(folder / word)), None)

    def fingerprint(self) -> str | None:
        """A digest that changes when the bot is mended, and not when it is downloaded again."""
        return self.contents or self.source_digest()

    def source_digest(self) -> str | None:
        """A digest of `source` alone, which is what a contest folder of format 1 holds."""
        source = self.source()
        if source is None or not os.access(source, os.R_OK):
            return None
        with source.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def printable_name(name: str) -> str:
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    return "".join(c if is_shown(c) else "?" for c in name) or "?"


def parse_entrant(text: str, folder: Path, name: str | None = None) -> Entrant:
    """Read `BOT` or `NAME=BOT`. A built-in bot may have options: `keypoint,epsilon=1/50`."""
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
