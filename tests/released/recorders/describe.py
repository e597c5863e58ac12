"""Describe the names, objects and commands of the release on `sys.path`.

python -m tests.released.recorders.describe COMMIT
"""

import asyncio
import dataclasses
import enum
import inspect
import os
import sys
import tempfile
import typing
from importlib import import_module
from pathlib import Path

from pydantic import BaseModel

from tests.released.pinned import release_of
from tests.released.serving import library_objects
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
        found = {"parameters": parameters(thing), "async": is_async(thing)}
        if {entry["name"] for entry in found["parameters"]} - {"self"} == {"args", "kwargs"}:
            del found["parameters"]  # a blocking wrapper, which has its async twin's
        return found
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
    if "parameters" in found and inspect.isfunction(inspect.getattr_static(cls, name)):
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


async def describe_instances():
    """Return the public members of the objects that the library hands out."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VORONOI_CONFIG_DIR"] = folder
        async with library_objects(Path(folder)) as objects:
            return {label: _describe_instance(thing) for label, thing in objects.items()}


def _describe_instance(thing):
    """Return an object's public attributes, and its methods if its class is not exported."""
    members = {name: {} for name in getattr(thing, "__dict__", ()) if name[0] != "_"}
    if not _public_name(type(thing)):
        for name, method in inspect.getmembers(thing, inspect.ismethod):
            if name[0] != "_":
                members[name] = _describe(method)
    return {"members": members}


if __name__ == "__main__":
    release = release_of(sys.argv[1])
    release.write_json("surface/modules.json", describe_modules())
    release.write_json("surface/commands.json", describe_commands())
    release.write_json("surface/instances.json", asyncio.run(describe_instances()))
