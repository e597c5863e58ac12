"""Source code as students save it, paste it and name it."""

import ast
import html
import io
import re
import tokenize
import warnings
from contextlib import suppress

from voronoi_protocol.recordfiles import decode_text

from .hand_in import Unusable

_COOKIE = re.compile(r"\A((?:.*\n)?[ \t\f]*#.*?)coding[:=][ \t]*[-\w.]+")


def decode_source(data: bytes) -> str:
    """A code page that the file does not declare is read as Windows-1252.

    In code, a wrong guess spoils only comments and the text that a bot prints.
    """
    with suppress(ValueError):
        return decode_text(data).rstrip("\x1a")
    encoding = "cp1252"
    with suppress(SyntaxError):
        encoding = tokenize.detect_encoding(io.BytesIO(data).readline)[0]
    for page in encoding, "cp1252":
        with suppress(ValueError, LookupError):
            return decode_text(data.decode(page).encode()).rstrip("\x1a")
    return re.sub(r"\r\n?", "\n", data.decode("latin-1"))


def python_text(data: bytes) -> str:
    """Ready to be saved as UTF-8, whatever it declared."""
    return _COOKIE.sub(r"\1coding: utf-8", decode_source(data))


def parse_python(source: str | bytes, name: str) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    except SyntaxError as error:
        line = f", line {error.lineno}" if error.lineno else ""
        raise Unusable(f"{name}{line}: {error.msg}.", "Mend the syntax there.") from None
    except (ValueError, RecursionError, MemoryError):
        raise Unusable(f"{name} is not Python source.", "Save it as plain text.") from None


def is_python(source: str | bytes) -> bool:
    with suppress(Unusable):
        return bool(parse_python(source, ""))
    return False


def pasted_text(page: str) -> str:
    """What a student typed into a course site's text box."""
    page = re.split(r"(?i)</(?:head|h1)>", page, maxsplit=2)[-1]  # Canvas adds a heading
    page = re.sub(r"(?i)(<br\b[^<>]*>|</(p|div|pre)>)\n?", "\n", page)
    return html.unescape(re.sub(r"<[^<>]*>", "", page)).replace("\xa0", " ").strip() + "\n"
