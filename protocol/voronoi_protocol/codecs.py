"""The two encodings of the protocol's messages: `JSON` and `MSGPACK`.

A connection chooses one by its WebSocket subprotocol, which is the key in `CODECS`.
"""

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
    """An encoding of messages as the payloads of WebSocket frames.

    Attributes:
        subprotocol: The WebSocket subprotocol that selects this encoding.
        binary: Whether payloads go in binary frames rather than text frames.
    """

    subprotocol: str
    binary: bool

    @abstractmethod
    def dump(self, value: object) -> bytes:
        """Encode plain lists, dicts and scalars as a payload."""

    @abstractmethod
    def load(self, payload: bytes | str) -> Any:
        """Decode a payload into lists, dicts and scalars. Raise `BadMessage` if it is malformed."""

    def encode(self, message: Message | Request) -> bytes:
        """Encode a request, reply or event as a payload. A request omits fields that are None."""
        if type(message) is Moved:  # by far the commonest message, and already plain data
            return self.dump(message.__dict__)
        # A request leaves out what is unset, so that an older server accepts a newer client.
        is_request, serializer = isinstance(message, Request), message.__pydantic_serializer__
        if self.binary:
            return self.dump(serializer.to_python(message, exclude_none=is_request))
        return serializer.to_json(message, exclude_none=is_request)

    def decode_request(self, payload: bytes | str) -> Request:
        """Decode and validate a request from a client.

        Raise `BadMessage` if it is not one, with `request_id` set if the payload has a valid id.
        """
        data = self.load(payload)
        try:
            model = REQUESTS[data["type"]]
        except (KeyError, TypeError):
            why = f"{quoted(_message_type(data))} is not a request. They are {', '.join(REQUESTS)}."
            raise _with_request_id(data, BadMessage("unknown_type", why)) from None
        return _validate(model, data)

    def decode_message(self, payload: bytes | str) -> Message | None:
        """Decode and validate a reply or event from a server.

        Return None for a type that this release does not know. Raise `BadMessage` if the payload is
        malformed or a field is wrong.
        """
        data = self.load(payload)
        model = _SERVER_MESSAGES.get(_message_type(data))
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


class _ThreadPacker(threading.local):
    """A MessagePack packer for each thread: making one is slow, and sharing one is unsafe."""

    def __init__(self) -> None:
        self.pack: Callable[[object], bytes] = msgpack.Packer().pack


_thread_packer = _ThreadPacker()


class _Msgpack(Codec):
    subprotocol = "voronoi.v1.msgpack"
    binary = True

    def dump(self, value: object) -> bytes:
        return _thread_packer.pack(value)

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


def _with_request_id(data: object, error: BadMessage) -> BadMessage:
    """Copy a decoded payload's `id`, if it has a valid one, into `error`, and return `error`."""
    number = data.get("id") if isinstance(data, dict) else None
    if type(number) is int and 0 <= number < 2**53:
        error.request_id = number
    return error


def _message_type(data: object) -> str:
    """Return the `type` field of a decoded payload. Raise `BadMessage` if it has none."""
    kind = data.get("type") if isinstance(data, dict) else None
    if not isinstance(kind, str):
        why = 'A message is an object with a "type", like "hello".'
        raise _with_request_id(data, BadMessage("malformed", why))
    return kind


def _validate(model: type[Model], data: dict[str, Any]) -> Model:
    """Build a message of class `model` from a decoded payload, or raise `BadMessage`."""
    if len(data) > 100:  # pydantic would build an error for each unknown field
        raise _with_request_id(data, BadMessage("invalid", "A message has at most 100 fields."))
    try:
        message: Model = model.__pydantic_validator__.validate_python(data)
    except ValidationError as error:
        raise _with_request_id(data, to_bad_message(error, data["type"])) from None
    return message


def to_bad_message(error: ValidationError, kind: str) -> BadMessage:
    """Turn the first of pydantic's errors into a `BadMessage` about a message of type `kind`.

    The text never shows the rejected value, which might be a token.
    """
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
