"""Parsing a point of the square from text, sequences, arrays and mappings."""

import re
from collections.abc import Iterable, Mapping, Set
from itertools import islice

from .positions import Point, parse_position, side_of, unreadable_error
from .typography import in_ascii

__all__ = ["is_coordinate", "parse_point"]

_BRACKETS = ("()", "[]")
_COMMA = re.compile("[,;]")
_SEPARATING_SPACE = re.compile(r"(?<![\s/])\s++(?![/%])")  # `1 / 4` and `25 %` are one number each


def parse_point(value: object) -> Point:
    """Parse a value as an exact `Point`. Raise `UnreadablePosition` if it is not one.

    The value may be any of these, where each coordinate is whatever `parse_position` reads:

        - text such as `"1/4,1/2"`, also in brackets, or with a semicolon or space for the comma;
        - a tuple, list or array of two numbers;
        - a mapping with `x` and `y`, or with such text under `exact`.

    The point is neither rounded to a grid nor checked against the square: `Game` does both.
    """
    parts = _split_coordinates(value)
    if len(parts) != 2:
        raise unreadable_error(value, "write its x and y like 1/4,1/2 or 0.25,0.5", "point")
    x, y = parse_position(parts[0]), parse_position(parts[1])
    if side_of(x) or side_of(y):
        raise unreadable_error(value, "a coordinate has no side", "point")
    return Point(x, y)


def is_coordinate(value: object) -> bool:
    """Return whether a value has the form of a single number, rather than of a whole point."""
    return len(_split_coordinates(value)) == 1


def _split_coordinates(value: object) -> list[object]:
    """Split a value into its unparsed coordinates: two for a point, and at most three."""
    if isinstance(value, str):
        text = in_ascii(value).strip()
        if text[:1] + text[-1:] in _BRACKETS:
            text = text[1:-1].strip()
        return [*(_COMMA if _COMMA.search(text) else _SEPARATING_SPACE).split(text, 2)]
    if isinstance(value, Mapping):
        if isinstance(value.get("exact"), str):
            return _split_coordinates(value["exact"])
        return [value["x"], value["y"]] if {"x", "y"} <= value.keys() else []
    if isinstance(value, Set | bytes):  # a set has no order
        return []
    if isinstance(value, Iterable) and getattr(value, "shape", None) != ():
        return list(islice(value, 3))
    return [value]
