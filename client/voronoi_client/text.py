"""Formatting text for a terminal."""

from voronoi_protocol.display import LEFT_TO_RIGHT_MARK, isolated


def is_displayable(character: str) -> bool:
    """Return whether a character is printable, or is a joiner that Persian and Indic names need."""
    return character.isprintable() or character in "\u200c\u200d"


def plain(text: object) -> str:
    """Return text as one line that is safe to print, with control characters escaped.

    Right-to-left words get a direction mark, so that they do not reorder the rest of the line.
    """
    line = str(text).replace(LEFT_TO_RIGHT_MARK, "")
    return isolated("".join(c if is_displayable(c) else ascii(c)[1:-1] for c in line))


def counted(number: int, noun: str, *, commas: bool = True) -> str:
    """Format a count with its noun, such as `1 game` or `1,200 games`."""
    return f"{number:{',' * commas}} {noun}{'s' * (number != 1)}"
