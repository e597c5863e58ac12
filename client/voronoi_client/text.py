"""Plain text for people."""


def plain(text: object) -> str:
    """Text that is safe on a terminal: one line, with control characters spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def counted(number: int, noun: str, *, commas: bool = True) -> str:
    return f"{number:{',' * commas}} {noun}{'s' * (number != 1)}"
