"""Reading the files that a command line names."""

import sys
from collections.abc import Iterator
from pathlib import Path

from voronoi_protocol import BadRecord, Record, parse_records

from ..errors import Mistake


def read_records(name: str) -> Iterator[Record]:
    """Yield each game record in a file, or on standard input for `-`, after replaying it.

    An unreadable file, a wrong record, or no record at all raises `Mistake`.
    """
    try:
        data = sys.stdin.buffer.read() if name == "-" else Path(name).expanduser().read_bytes()
    except OSError as error:
        raise Mistake(f"Cannot read {name}: {error.strerror}.") from None
    found = False
    try:
        for record in parse_records(data):
            found = True
            yield record
    except BadRecord as error:
        raise Mistake(f"{name}, {error}") from None
    if not found:
        raise Mistake(f"There is no game record in {name}.")
