"""The encoding of standard output and standard error, where it may not be UTF-8."""

import codecs
import io
import os
import sys

_ASCII_SIGNS = {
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
    """Set the standard streams' encoding, so that printing any character succeeds.

    A file or a pipe gets UTF-8 unless PYTHONIOENCODING says otherwise; on Windows it would get a
    legacy code page. A character that the encoding lacks is replaced with ASCII.
    """
    codecs.register_error("voronoi", _replace_with_ascii)
    is_chosen = bool(os.environ.get("PYTHONIOENCODING", "").partition(":")[0])
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if is_chosen or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="voronoi")


def _replace_with_ascii(error: UnicodeError) -> tuple[str, int]:
    """Replace characters that cannot be encoded: our own signs by ASCII, and others by escapes.

    Escapes, unlike question marks, keep two different names apart.
    """
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_ASCII_SIGNS.get(each) or ascii(each)[1:-1] for each in lacking), error.end
