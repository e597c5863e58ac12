"""Parsing files of game records, in whichever Unicode encoding an editor saved them."""

import json
import re
from collections.abc import Iterator

from .errors import BadRecord
from .records import Record

__all__ = ["decode_text", "parse_records"]

# Whitespace, the byte-order marks of concatenated files, and DOS's end-of-file byte.
_BETWEEN_RECORDS = re.compile(r"[\s\ufeff\x1a]*")


def decode_text(data: bytes) -> str:
    """Decode a UTF-8, UTF-16 or UTF-32 file, and turn every kind of line end into `\\n`.

    Raise `ValueError` for any other encoding, since a code page cannot be told from the bytes.
    """
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"line {line}: This is not UTF-8 or UTF-16 text. Save the file as UTF-8."
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_records(data: bytes | str) -> Iterator[Record]:
    """Yield each record in a file's contents: JSON Lines, indented objects, or one JSON array.

    Each record is validated by replaying it. The first fault raises `BadRecord`, whose message
    starts with the line number.
    """
    try:
        text = data if isinstance(data, str) else decode_text(data)
    except ValueError as error:
        raise BadRecord(str(error)) from None
    for line, value in _json_values(text):
        many = isinstance(value, list)
        for index, item in enumerate(value if isinstance(value, list) else [value], 1):
            try:
                yield Record.from_dict(item)
            except BadRecord as error:
                place = f"line {line}, record {index}" if many else f"line {line}"
                raise BadRecord(f"{place}: {error}") from error


def _json_values(text: str) -> Iterator[tuple[int, object]]:
    """Yield each JSON value in the text with the line on which it starts, or raise `BadRecord`."""
    decoder = json.JSONDecoder()
    line, counted, end = 1, 0, 0
    while (gap := _BETWEEN_RECORDS.match(text, end)) and gap.end() < len(text):
        line += text.count("\n", counted, gap.end())
        counted = gap.end()
        try:
            value, end = decoder.raw_decode(text, counted)
        except json.JSONDecodeError as error:
            raise BadRecord(
                f"line {line}: This is not JSON: {error.msg.removesuffix(' at')} "
                f"at line {error.lineno}, column {error.colno}."
            ) from None
        except (ValueError, RecursionError):
            raise BadRecord(f"line {line}: This JSON is too deep, or a number too long.") from None
        yield line, value
