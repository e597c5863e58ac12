"""The JSON Schema of the wire protocol. Run as a module, it prints it."""

import json
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from .messages.events import EVENTS
from .messages.replies import REPLIES
from .messages.requests import REQUESTS

__all__ = ["protocol_schema"]


class _Untitled(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def protocol_schema() -> dict[str, Any]:
    """A schema that every message fits. `$defs` has `Request`, `Reply` and `Event` apart."""
    models = (*REQUESTS, *REPLIES, *EVENTS)
    _, schema = models_json_schema(
        [(model, "validation") for model in models], schema_generator=_Untitled
    )
    definitions = schema["$defs"]
    for model in models:
        definitions[model.__name__].setdefault("required", []).insert(0, "type")
    groups = {"Request": _one_of(REQUESTS), "Reply": _one_of(REPLIES), "Event": _one_of(EVENTS)}
    return {
        "$schema": _Untitled.schema_dialect,
        "title": "The Voronoi game protocol, version 1",
        "anyOf": [{"$ref": f"#/$defs/{name}"} for name in groups],
        "$defs": groups | definitions,
    }


def _one_of(models: Iterable[type[BaseModel]]) -> dict[str, Any]:
    return {"oneOf": [{"$ref": f"#/$defs/{model.__name__}"} for model in models]}


if __name__ == "__main__":
    print(json.dumps(protocol_schema(), indent=1))
