"""The two encodings of the one set of messages, chosen by WebSocket subprotocol."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import msgpack
from pydantic import ValidationError
from pydantic_core import from_json, to_json

from .errors import BadMessage, InvalidRules, quoted
from .messages import Message, Moved, Request
from .messages.registry import EVENTS, REPLIES, REQUESTS, Model

__all__ = ["CODECS", "JSON", "MSGPACK", "Codec"]

_SERVER_MESSAGES = {**REPLIES, **EVENTS}


class Codec(ABC):
    """Between messages and the payloads of frames, which are text unless `binary`."""

    subprotocol: str
    binary: bool

    @abstractmethod
    def dump(self, value: object) -> bytes:
        """Encode plain lists, dicts and scalars."""

    @abstractmethod
    def load(self, payload: bytes | str) -> Any:
        """The reverse of `dump`, or `BadMessage`."""

    def encode(self, message: Message | Request) -> bytes:
        if type(message) is Moved:  # the commonest by far, and its fields are plain data already
            return self.dump(message.__dict__)
        # A request leaves out what is unset, so that a newer client suits an older server.
        brief, serializer = isinstance(message, Request), message.__pydantic_serializer__
        if self.binary:
            return self.dump(serializer.to_python(message, exclude_none=brief))
        return serializer.to_json(message, exclude_none=brief)

    def decode_request(self, payload: bytes | str) -> Request:
        """A client's message, or `BadMessage` with the request's id if that much is readable."""
        data = self.load(payload)
        try:
            model = REQUESTS[data["type"]]
        except (KeyError, TypeError):
            why = f"{quoted(_type_of(data))} is not a request. They are {', '.join(REQUESTS)}."
            raise _about(data, BadMessage("unknown_type", why)) from None
        return _validate(model, data)

    def decode_message(self, payload: bytes | str) -> Message | None:
        """A server's message, or None for a type that this release does not know."""
        data = self.load(payload)
        model = _SERVER_MESSAGES.get(_type_of(data))
        return None if model is None else _validate(model, data)


class _Json(Codec):
    subprotocol = "voronoi.v1.json"
    binary = False

    def dump(self, value: object) -> bytes:
        return to_json(value)

    def load(self, payload: bytes | str) -> Any:
        try:
            return from_json(payload, allow_inf_nan=False)
        except (ValueError, TypeError) as error:
            raise BadMessage("malformed", f"This is not JSON: {error}.") from None


class _Packing(threading.local):
    """To make a packer costs as much as to use it, and threads cannot share one."""

    def __init__(self) -> None:
        self.pack: Callable[[object], bytes] = msgpack.Packer().pack


_packing = _Packing()


class _Msgpack(Codec):
    subprotocol = "voronoi.v1.msgpack"
    binary = True

    def dump(self, value: object) -> bytes:
        return _packing.pack(value)

    def load(self, payload: bytes | str) -> Any:
        if isinstance(payload, str):
            raise BadMessage("malformed", "MessagePack goes in binary frames, not text frames.")
        try:
            return msgpack.unpackb(payload)
        except (ValueError, TypeError, OverflowError, msgpack.UnpackException) as error:
            cause = "nested too deeply" if isinstance(error, msgpack.StackError) else "unreadable"
            raise BadMessage("malformed", f"This is not one MessagePack value: {cause}.") from None


JSON: Codec = _Json()
MSGPACK: Codec = _Msgpack()
CODECS = {codec.subprotocol: codec for codec in (MSGPACK, JSON)}


def _about(data: object, error: BadMessage) -> BadMessage:
    number = data.get("id") if isinstance(data, dict) else None
    if type(number) is int and 0 <= number < 2**53:
        error.request_id = number
    return error


def _type_of(data: object) -> str:
    kind = data.get("type") if isinstance(data, dict) else None
    if not isinstance(kind, str):
        why = 'A message is an object with a "type", like "hello".'
        raise _about(data, BadMessage("malformed", why))
    return kind


def _validate(model: type[Model], data: dict[str, Any]) -> Model:
    if len(data) > 100:  # each unknown field would cost an error of its own
        raise _about(data, BadMessage("invalid", "A message has at most 100 fields."))
    try:
        message: Model = model.__pydantic_validator__.validate_python(data)
    except ValidationError as error:
        raise _about(data, explain(error, data["type"])) from None
    return message


def explain(error: ValidationError, kind: str) -> BadMessage:
    """The first fault in a message of this kind. It shows no value, which might be a token."""
    fault = error.errors(include_url=False, include_input=False)[0]
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, InvalidRules):
        return BadMessage("invalid_rules", str(cause))
    field = quoted(".".join(map(str, fault["loc"])))
    if fault["type"] == "extra_forbidden":
        return BadMessage("invalid", f"{kind} has no field {field}.")
    if fault["type"] == "string_pattern_mismatch":
        why = "an id is 1 to 64 letters, digits, dots, dashes and underscores"
        return BadMessage("invalid", f"The field {field} of {kind} is wrong: {why}.")
    if fault["type"] == "missing":
        return BadMessage("invalid", f"{kind} needs the field {field}.")
    return BadMessage("invalid", f"The field {field} of {kind} is wrong. {cause or fault['msg']}.")
