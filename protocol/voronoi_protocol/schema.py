"""The JSON Schema of the wire protocol. `python -m voronoi_protocol.schema` prints it."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from .messages.registry import EVENTS, REPLIES, REQUESTS

__all__ = ["protocol_schema"]


class _SchemaWithoutFieldTitles(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        """Tell pydantic to give no field a title, which would only repeat the field's name."""
        return False


def protocol_schema() -> dict[str, Any]:
    """Return a JSON Schema that every message matches.

    To validate one kind of message alone, use `Request`, `Reply` or `Event` under `$defs`.
    """
    models = (*REQUESTS.values(), *REPLIES.values(), *EVENTS.values())
    _, schema = models_json_schema(
        [(model, "validation") for model in models], schema_generator=_SchemaWithoutFieldTitles
    )
    definitions = schema["$defs"]
    for model in models:
        definitions[model.__name__].setdefault("required", []).insert(0, "type")
    groups = {
        name: {"oneOf": [{"$ref": f"#/$defs/{model.__name__}"} for model in members.values()]}
        for name, members in (("Request", REQUESTS), ("Reply", REPLIES), ("Event", EVENTS))
    }
    return {
        "$schema": _SchemaWithoutFieldTitles.schema_dialect,
        "title": "The Voronoi game protocol, version 1",
        "anyOf": [{"$ref": f"#/$defs/{name}"} for name in groups],
        "$defs": groups | definitions,
    }


if __name__ == "__main__":
    print(json.dumps(protocol_schema(), indent=1))
