"""Converting the results of analysis for JSON."""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, ClassVar

from voronoi_protocol import BLACK, WHITE, Point, format_position


@dataclass(frozen=True, slots=True)
class JsonResult:
    """A dataclass whose JSON form has its fields, and then the properties in `_json_properties`."""

    _json_properties: ClassVar[tuple[str, ...]] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return a dict that is ready for JSON, with positions and shares as exact text."""
        return json_fields(self, *(field.name for field in fields(self)), *self._json_properties)


def json_fields(result: object, *names: str) -> dict[str, Any]:
    """Return the named attributes of `result`, ready for JSON. A `score` is keyed by colour."""
    found = {name: _to_json(getattr(result, name)) for name in names}
    if "score" in found:
        found["score"] = dict(zip((WHITE, BLACK), found["score"], strict=True))
    return found


def _to_json(value: Any) -> Any:
    """Convert exact numbers to text, tuples to lists and results to dicts, recursively."""
    if isinstance(value, Fraction | Point):
        return format_position(value)
    if isinstance(value, tuple):
        return [_to_json(item) for item in value]
    return value.to_dict() if hasattr(value, "to_dict") else value
