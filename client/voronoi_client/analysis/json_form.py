"""The results of analysis as JSON."""

from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any

from voronoi_protocol import BLACK, WHITE, Color, Point, format_position


def fields_of(result: Any) -> dict[str, Any]:
    """A dataclass's fields, with exact numbers as text."""
    return {field.name: to_json(getattr(result, field.name)) for field in fields(result)}


def by_color(score: tuple[Fraction, Fraction]) -> dict[Color, str]:
    return {WHITE: format_position(score[0]), BLACK: format_position(score[1])}


def to_json(value: Any) -> Any:
    if isinstance(value, Fraction | Point):
        return format_position(value)
    if isinstance(value, tuple):
        return [to_json(item) for item in value]
    if is_dataclass(value):
        return value.to_dict() if hasattr(value, "to_dict") else fields_of(value)
    return value
