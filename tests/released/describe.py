"""Describe the names and commands of the voronoi-game on `sys.path`, to pin a release.

python -m tests.released.describe modules|commands
"""

import dataclasses
import enum
import inspect
import json
import sys
import typing
from importlib import import_module

from pydantic import BaseModel

from tests.released.surface import (
    PROGRAMS,
    declared_attributes,
    exporting_modules,
    is_async,
    own_classes,
    parameters,
    program_commands,
    value,
)

# The special methods that callers use through syntax, such as `with` and `for`.
_SPECIAL_METHODS = {
    *("__aenter__", "__aexit__", "__aiter__", "__anext__", "__await__", "__enter__", "__exit__"),
    *("__add__", "__call__", "__contains__", "__getitem__", "__iter__", "__len__"),
}
# Only the library makes these, from parts that it does not export.
_UNPINNED_CONSTRUCTORS = {"BlockingMatch", "BlockingOffer", "Client", "Match", "OpenOffer"}
# These are wording, or depend on the operating system.
_UNPINNED_VALUES = {"ARENA_CHOICE", "CLAIMS", "ESCAPE", "TO_MAKE_EXECUTABLE"}


def describe_modules():
    """Return a description of every name in an `__all__`, by its dotted name."""
    return {
        f"{module}.{name}": {} if name in _UNPINNED_VALUES else _describe(thing)
        for module in exporting_modules()
        for name in import_module(module).__all__
        for thing in [getattr(import_module(module), name)]
    }


def _describe(thing):
    if typing.get_origin(thing) is typing.Literal:
        return {"holds": list(typing.get_args(thing))}
    if typing.get_origin(thing):
        return {}
    if inspect.isclass(thing):
        return _describe_class(thing)
    if callable(thing):
        return {"parameters": parameters(thing), "async": is_async(thing)}
    if isinstance(thing, tuple | dict):
        return {"holds": list(thing)}
    return {"value": value(thing)} if value(thing) != {} else {}


def _describe_class(cls):
    found = {"bases": [name for base in cls.__mro__[1:] if (name := _public_name(base))]}
    if _has_public_constructor(cls):
        found["parameters"] = parameters(cls)
    names = {name for owner in own_classes(cls) for name in vars(owner)} | declared_attributes(cls)
    names = {name for name in names if name[0] != "_" or name in _SPECIAL_METHODS}
    if issubclass(cls, BaseModel):
        hooks = cls.__pydantic_decorators__
        for kind in dataclasses.fields(hooks):
            if kind.name != "computed_fields":
                names -= getattr(hooks, kind.name).keys()
        names = {name for name in names if not name.startswith(("model_", "settings_"))}
    return found | {"members": {name: _describe_member(cls, name) for name in sorted(names)}}


def _describe_member(cls, name):
    member = getattr(cls, name, None)
    if name in getattr(cls, "__dataclass_fields__", ()) or name in _SPECIAL_METHODS - {"__call__"}:
        return {}
    if not (inspect.isfunction(member) or inspect.ismethod(member)):
        return {}
    found = _describe(member)
    if inspect.isfunction(inspect.getattr_static(cls, name)):
        found["parameters"][0]["kind"] = "POSITIONAL_ONLY"  # nobody passes `self` by name
    return found


def _has_public_constructor(cls):
    if cls.__name__ in _UNPINNED_CONSTRUCTORS or inspect.isabstract(cls):
        return False
    if issubclass(cls, enum.Enum) or getattr(cls, "_is_protocol", False):
        return False
    defined = {name for owner in own_classes(cls) for name in vars(owner)}
    return issubclass(cls, BaseModel) or bool(defined & {"__init__", "__new__"})


def _public_name(base):
    """Return the name by which a caller would test for or catch a base class, if it has one."""
    if base.__module__ == "builtins":
        return None if base in (object, BaseException) else base.__name__
    for module in map(import_module, exporting_modules()):
        if base.__name__ in module.__all__ and getattr(module, base.__name__) is base:
            return f"{module.__name__}.{base.__name__}"
    return None


def describe_commands():
    return {line: inputs for name in PROGRAMS for line, inputs in program_commands(name).items()}


if __name__ == "__main__":
    described = {"modules": describe_modules, "commands": describe_commands}[sys.argv[1]]()
    lines = (f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in described.items())
    print("{\n" + ",\n".join(lines) + "\n}")
