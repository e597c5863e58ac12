"""What becomes of text where the standard streams are not UTF-8."""

import codecs
import io
import os
import sys

_SIGNS = {
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "½": ".5",
    "±": "+/-",
    "\N{MULTIPLICATION SIGN}": "x",
    "…": "...",
    "≈": "~",
    "≥": ">=",
    "∞": "inf",
    "→": "->",
}


def prepare_output() -> None:
    """A file or a pipe gets UTF-8, which holds every name, unless PYTHONIOENCODING says otherwise.

    On Windows it would get a legacy code page. Whatever the encoding, no text stops a game.
    """
    codecs.register_error("voronoi", _spell)
    is_chosen = bool(os.environ.get("PYTHONIOENCODING", "").partition(":")[0])
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if is_chosen or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="voronoi")


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Our own signs in ASCII. A letter is escaped, so that two names stay two."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_SIGNS.get(each) or ascii(each)[1:-1] for each in lacking), error.end
