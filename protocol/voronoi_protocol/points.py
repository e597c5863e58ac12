"""Reading a point of the plane from what people and programs write."""

import re
from collections.abc import Iterable, Mapping, Set
from itertools import islice

from .positions import Point, parse_position, side_of, unreadable_error
from .typography import in_ascii

__all__ = ["is_coordinate", "parse_point"]

_BRACKETS = ("()", "[]")
_COMMA = re.compile("[,;]")
_GAP = re.compile(r"(?<![\s/])\s++(?![/%])")  # `1 / 4` and `25 %` are one number each


def parse_point(value: object) -> Point:
    """Read `1/4,1/2`, or a pair, list or array of two numbers that `parse_position` reads.

    Text may be in brackets, and have a semicolon or a space for its comma. A mapping gives `x`
    and `y`, or text as `exact`. Rounding to a grid is the game's business.
    """
    parts = _coordinates(value)
    if len(parts) != 2:
        raise unreadable_error(value, "write its x and y like 1/4,1/2 or 0.25,0.5", "point")
    x, y = parse_position(parts[0]), parse_position(parts[1])
    if side_of(x) or side_of(y):
        raise unreadable_error(value, "a coordinate has no side", "point")
    return Point(x, y)


def is_coordinate(value: object) -> bool:
    """Whether it stands for one number, rather than for a whole point."""
    return len(_coordinates(value)) == 1


def _coordinates(value: object) -> list[object]:
    if isinstance(value, str):
        text = in_ascii(value).strip()
        if text[:1] + text[-1:] in _BRACKETS:
            text = text[1:-1].strip()
        return [*(_COMMA if _COMMA.search(text) else _GAP).split(text, 2)]
    if isinstance(value, Mapping):
        if isinstance(value.get("exact"), str):
            return _coordinates(value["exact"])
        return [value["x"], value["y"]] if {"x", "y"} <= value.keys() else []
    if isinstance(value, Set | bytes):  # a set has no order
        return []
    if isinstance(value, Iterable) and getattr(value, "shape", None) != ():
        return list(islice(value, 3))
    return [value]
