"""Decoding and parsing source code, in whatever encoding its author saved it."""

import ast
import io
import re
import tokenize
import warnings
from contextlib import suppress

from voronoi_protocol.recordfiles import decode_text

from .errors import Unusable

_ENCODING_DECLARATION = re.compile(r"\A((?:.*\n)?[ \t\f]*#.*?)coding[:=][ \t]*[-\w.]+")


def decode_source(data: bytes) -> str:
    """Decode a source file as Unicode, as the code page that it declares, or as Windows-1252.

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


def decode_python(data: bytes) -> str:
    """Decode Python source, and change any encoding that it declares to UTF-8 for saving."""
    return _ENCODING_DECLARATION.sub(r"\1coding: utf-8", decode_source(data))


def compilable(data: bytes) -> str | bytes:
    """Return Python source as `compile` accepts it: UTF-16 and UTF-32 decoded, the rest as is."""
    if b"\0" in data[:4]:
        with suppress(ValueError):
            return decode_text(data)
    return data


def parse_python(source: str | bytes, name: str) -> ast.Module:
    """Parse Python source, or raise `Unusable` with the error's place in the file `name`."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    except SyntaxError as error:
        line = f", line {error.lineno}" if error.lineno else ""
        raise Unusable(f"{name}{line}: {error.msg}.", "Mend the syntax there.") from None
    except (ValueError, RecursionError, MemoryError):
        raise Unusable(f"{name} is not Python source.", "Save it as plain text.") from None


def is_valid_python(source: str | bytes) -> bool:
    with suppress(Unusable):
        return bool(parse_python(source, ""))
    return False
