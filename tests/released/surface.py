"""Describing Python objects and commands as plain data, and finding what breaks their callers."""

import ast
import dataclasses
import functools
import inspect
import re
import runpy
import sys
import textwrap
import typing
from contextlib import suppress
from fractions import Fraction
from importlib import import_module
from pathlib import Path, PurePath
from unittest.mock import patch

import typer
from pydantic import BaseModel

from tests.released.pinned import differences

PACKAGES = "voronoi_protocol", "voronoi_client", "voronoi_server"
PROGRAMS = {"voronoi": "voronoi_client", "voronoi-server": "voronoi_server"}

_POSITIONAL = "POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"
_NAMED = "POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY"


@functools.cache
def exporting_modules():
    """Return the names of the modules that have an `__all__`."""
    found = []
    for package in PACKAGES:
        root = Path(import_module(package).__file__).parent
        for path in sorted(root.rglob("*.py")):
            if re.search(rb"^\s*__all__\b", path.read_bytes(), re.MULTILINE):
                parts = path.relative_to(root.parent).with_suffix("").parts
                found.append(".".join(parts).removesuffix(".__init__"))
    return found


def own_classes(cls):
    """Return a class and its bases, without those of Python and of other libraries."""
    return [base for base in cls.__mro__ if base.__module__.partition(".")[0] in PACKAGES]


@functools.cache
def declared_attributes(cls):
    """Return the names of a class's fields, and of the attributes that it sets on `self`."""
    names = set(getattr(cls, "model_fields", ()))
    for owner in own_classes(cls):
        for node in ast.walk(tree := ast.parse(textwrap.dedent(inspect.getsource(owner)))):
            match node:
                case ast.Attribute(ast.Name("self"), name, ast.Store()):
                    names.add(name)
                case ast.AnnAssign(ast.Name(name)) if node in tree.body[0].body:
                    names.add(name)
    return names


def value(thing):
    """Return a default or a constant as plain data. Of an object, only public fields count."""
    if thing is None or isinstance(thing, bool | int | float | str):
        return thing
    if isinstance(thing, Fraction | PurePath):
        return str(thing)
    if isinstance(thing, BaseModel):
        return value(dict(thing))
    if dataclasses.is_dataclass(thing) and not isinstance(thing, type):
        names = (field.name for field in dataclasses.fields(thing))
        return {name: value(getattr(thing, name)) for name in names if name[0] != "_"}
    if hasattr(thing, "_asdict"):
        return value(thing._asdict())
    if isinstance(thing, dict):
        return {str(key): value(item) for key, item in thing.items()}
    if isinstance(thing, list | tuple):
        return [value(item) for item in thing]
    return {}


def parameters(function):
    """Return a callable's parameters in order. Those with no `default` are required."""
    if inspect.isclass(function) and issubclass(function, BaseModel):
        return [_field(name, field) for name, field in function.model_fields.items()]
    found = []
    for parameter in inspect.signature(function).parameters.values():
        entry = {"name": parameter.name, "kind": parameter.kind.name}
        if parameter.default is not parameter.empty:
            entry["default"] = value(_default(function, parameter))
        if parameter.kind is parameter.VAR_KEYWORD and (keys := _unpacked(parameter)):
            found += [{"name": key, "kind": "KEYWORD_ONLY", "optional": True} for key in keys]
        else:
            found.append(entry)
    return found


def _default(function, parameter):
    field = getattr(function, "__dataclass_fields__", {}).get(parameter.name)
    if field and field.default_factory is not dataclasses.MISSING:
        return field.default_factory()
    return parameter.default


def _field(name, field):
    entry = {"name": name, "kind": "KEYWORD_ONLY"}
    if not field.is_required():
        entry["default"] = value(field.get_default(call_default_factory=True))
    return entry


def _unpacked(parameter):
    """Return the keywords of `**terms: Unpack[Terms]`."""
    annotation = parameter.annotation
    if typing.get_origin(annotation) is typing.Unpack:
        return list(typing.get_args(annotation)[0].__annotations__)
    return []


def is_async(function):
    return inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function)


def broken_calls(released, today):
    """List why a call that fitted the released parameters would fail or change its meaning."""
    kinds = {entry["kind"] for entry in today}
    by_place = [entry for entry in today if entry["kind"] in _POSITIONAL]
    by_name = {entry["name"]: entry for entry in today if entry["kind"] in _NAMED}
    found, matched = [], []
    for place, old in enumerate(released):
        name, kind = old["name"], old["kind"]
        if kind.startswith("VAR_"):
            found += [] if kind in kinds else [f"*{name} is gone"]
            continue
        at_place = by_place[place] if place < len(by_place) else None
        new = at_place if kind == "POSITIONAL_ONLY" else by_name.get(name)
        matched.append(new)
        if new is None:
            if not (old.get("optional") and "VAR_KEYWORD" in kinds):
                found.append(f"{name} is gone")
        elif kind in _POSITIONAL and new is not at_place:
            found.append(f"{name} has moved")
        elif _is_required(new) and not _is_required(old):
            found.append(f"{name} has become required")
        elif "default" in old and "default" in new:
            found += differences(old["default"], new["default"], path=f"the default of {name}")
    added = (entry for entry in today if entry not in matched)
    return found + [
        f"{entry['name']} is new and required" for entry in added if _is_required(entry)
    ]


def _is_required(entry):
    return not ("default" in entry or entry.get("optional") or entry["kind"].startswith("VAR_"))


def inputs(command):
    """Return a command's arguments in order, and its options under each of their spellings."""
    arguments, options = [], {}
    for parameter in command.params:
        entry = {"required": parameter.required}
        if not parameter.required:
            entry["default"] = value(parameter.default)
        if parameter.multiple or parameter.nargs == -1:
            entry["repeats"] = True
        if parameter.envvar:
            entry["variable"] = value(parameter.envvar)
        if parameter.param_type_name == "argument":
            arguments.append(entry)
            continue
        for sets, spellings in (True, parameter.opts), (False, parameter.secondary_opts):
            use = {"sets": sets} if parameter.is_flag else {"values": parameter.nargs}
            options |= dict.fromkeys(spellings, entry | use)
    return {f"argument {place}": entry for place, entry in enumerate(arguments, 1)} | options


def commands(command, line):
    """Return the inputs of a command and of its subcommands, by command line."""
    found = {line: inputs(command)}
    if hasattr(command, "list_commands"):
        context = command.context_class(command)
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{line} {name}")
    return found


def program_commands(program):
    """Return the inputs of every command of a program, found by running its `__main__`."""
    with (
        patch.object(typer.Typer, "__call__", autospec=True) as call,
        patch.object(sys, "argv", [PROGRAMS[program]]),
        suppress(SystemExit),
    ):
        runpy.run_module(PROGRAMS[program], run_name="__main__")
    return commands(typer.main.get_command(call.call_args.args[0]), program)
