"""Plain text for people."""

from voronoi_protocol.display import LEFT_TO_RIGHT_MARK, in_place


def is_shown(character: str) -> bool:
    """Printable, or one of the two joiners that Persian and Indic names are spelled with."""
    return character.isprintable() or character in "\u200c\u200d"


def plain(text: object) -> str:
    """Text that is safe on a terminal: one line, in order, with control characters spelled out."""
    line = str(text).replace(LEFT_TO_RIGHT_MARK, "")
    return in_place("".join(c if is_shown(c) else ascii(c)[1:-1] for c in line))


def counted(number: int, noun: str, *, commas: bool = True) -> str:
    return f"{number:{',' * commas}} {noun}{'s' * (number != 1)}"
