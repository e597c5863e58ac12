"""The comparison of players' names."""

import unicodedata

from .display import LEFT_TO_RIGHT_MARK


def name_key(name: str) -> str:
    """Return the form in which names are compared, which ignores case, width and extra spaces.

    This is RFC 8266's mapping for nicknames, applied twice as the RFC asks. Any text has a key:
    only a server checks which characters a name may have, when the name is claimed.
    """
    name = name.replace(LEFT_TO_RIGHT_MARK, "")  # copying a displayed name picks these up
    for _ in range(1 if name.isascii() else 2):
        words = name.replace("\u1680", " ").split(" ")  # the one space that NFKC leaves
        name = unicodedata.normalize("NFKC", " ".join(filter(None, words)).lower())
    return name
