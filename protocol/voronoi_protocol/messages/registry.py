"""Every message class, by the value of its `type` field. Defining a class enters it here."""

from types import ModuleType
from typing import TypeVar

from pydantic import BaseModel

from . import events, parts, replies, requests

Model = TypeVar("Model", bound=BaseModel)


def _classes_by_type(module: ModuleType, base: type[Model]) -> dict[str, type[Model]]:
    """Return a module's subclasses of `base` that have a `type` field, in order of definition."""
    return {
        each.model_fields["type"].default: each
        for each in vars(module).values()
        if isinstance(each, type) and issubclass(each, base) and "type" in each.model_fields
    }


REQUESTS = _classes_by_type(requests, requests.Request)
REPLIES = _classes_by_type(replies, replies.Reply)
EVENTS = _classes_by_type(events, parts.Message)
