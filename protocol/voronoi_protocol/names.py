"""When two spellings are one player's name."""

import unicodedata

from .display import LEFT_TO_RIGHT_MARK


def name_key(name: str) -> str:
    """The form in which names are compared: without regard to case, width or runs of spaces.

    It is RFC 8266's mapping for nicknames, which that asks to be applied twice. Any text has a
    key: only a server, as a name is claimed, checks which characters it may have.
    """
    name = name.replace(LEFT_TO_RIGHT_MARK, "")  # which comes along when a name is copied
    for _ in range(1 if name.isascii() else 2):
        words = name.replace("\u1680", " ").split(" ")  # the one space that NFKC leaves
        name = unicodedata.normalize("NFKC", " ".join(filter(None, words)).lower())
    return name
