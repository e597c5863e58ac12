"""Validating a caller's arguments, and building requests from them."""

import secrets
from collections.abc import Iterable
from typing import Any, TypedDict, TypeVar

from pydantic import BaseModel, ValidationError

from voronoi_protocol import Color, InvalidRules
from voronoi_protocol.arenas import ARENA_CHOICE, ARENAS
from voronoi_protocol.codecs import to_bad_message
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import DEFAULT_CLOCK, Clock

from .errors import BadSetting

_Model = TypeVar("_Model", bound=BaseModel)


class OfferOptions(TypedDict, total=False):
    """The keyword arguments of an offer.

    `clock` is like `"60+1"`, in seconds. `color` is your side. `rated` asks for a rated pair.
    """

    clock: Clock | str | None
    color: Color | None
    rated: bool


def build(model: type[_Model], **fields: Any) -> _Model:
    """Build a message from a caller's values, or raise `BadSetting` or `InvalidRules`.

    A `clock` may be text, or None for the default.
    """
    if "clock" in fields and not isinstance(clock := fields["clock"], Clock):
        fields["clock"] = DEFAULT_CLOCK if clock is None else Clock.parse(clock)
    for name, value in fields.items():
        if isinstance(value, str):  # bytes that a command line could not decode cannot be sent
            fields[name] = value.encode(errors="replace").decode()
    try:
        return model(**fields)
    except ValidationError as error:
        fault = to_bad_message(error, model.__name__)
        raise (InvalidRules if fault.code == "invalid_rules" else BadSetting)(str(fault)) from None


def arena_names(arenas: Iterable[str] | str) -> set[str]:
    """Return one arena's name, or several, as a set. An unknown name raises `BadSetting`."""
    names = [arenas] if isinstance(arenas, str) else list(arenas)
    for name in names:
        if not isinstance(name, str) or name not in ARENAS:
            raise BadSetting(f"The arena is {ARENA_CHOICE}, not {quoted(name)}.")
    return set(names)


def new_key() -> str:
    """Return a random key, by which the server recognises a request that is resent."""
    return secrets.token_hex(8)
