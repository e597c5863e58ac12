"""Whatever could be imported, called or typed under a release still can."""

import builtins
import inspect
import typing
from importlib import import_module
from importlib.metadata import entry_points

import pytest

from tests.released.pinned import FIRST, RELEASES, differences
from tests.released.serving import library_objects
from tests.released.surface import (
    PROGRAMS,
    broken_calls,
    declared_attributes,
    exporting_modules,
    is_async,
    parameters,
    program_commands,
    value,
)

NAMES = {f"{release}-modules": release.read_json("surface/modules.json") for release in RELEASES}
NAMES[f"{FIRST}-packages"] = FIRST.read_json("surface/names.json")

# Dotted names that are in an `__all__` and in no release yet. To list one is to promise to keep it.
UNRELEASED = set()


def find(dotted):
    module, _, name = dotted.rpartition(".")
    return getattr(import_module(module) if module else builtins, name)


def has(owner, name):
    return hasattr(owner, name) or (inspect.isclass(owner) and name in declared_attributes(owner))


def breaks(released, today, path):
    """List how today's object falls short of its released description."""
    found = []
    if "value" in released:
        found += differences(released["value"], value(today), path="the value")
    for item in released.get("holds", ()):
        if item not in (typing.get_args(today) or today):
            found.append(f"{item} is gone")
    for base in released.get("bases", ()):
        if not issubclass(today, find(base)):
            found.append(f"it is not a {base}")
    if "parameters" in released:
        found += broken_calls(released["parameters"], parameters(today))
    if "async" in released and released["async"] != is_async(today):
        found.append("it has changed between plain and async")
    found = [f"{path}: {line}" for line in found]
    for name, member in released.get("members", {}).items():
        if not has(today, name):
            found.append(f"{path}.{name} is gone")
        elif member:
            found += breaks(member, getattr(today, name), f"{path}.{name}")
        elif name[0] != "_" and inspect.isfunction(inspect.getattr_static(today, name, None)):
            found.append(f"{path}.{name} has become a method")
    return found


@pytest.mark.parametrize(
    ("pin", "package"),
    sorted({(pin, name.rpartition(".")[0]) for pin, names in NAMES.items() for name in names}),
)
def test_every_public_name_is_exported_and_takes_the_released_calls(pin, package):
    module, found = import_module(package), []
    for dotted, released in NAMES[pin].items():
        home, _, name = dotted.rpartition(".")
        if home == package and name not in module.__all__:
            found.append(f"{dotted} is not in __all__")
        elif home == package:
            found += breaks(released, getattr(module, name), dotted)
    assert found == []


def test_every_exported_name_is_pinned_or_listed_as_unreleased():
    exported = {
        f"{module}.{name}"
        for module in exporting_modules()
        for name in import_module(module).__all__
    }
    assert exported.difference(*NAMES.values()) == UNRELEASED


async def test_the_objects_that_the_library_hands_out_keep_their_attributes(release, tmp_path):
    released = release.read_json("surface/instances.json")
    async with library_objects(tmp_path) as today:
        assert [line for key in released for line in breaks(released[key], today[key], key)] == []


@pytest.mark.parametrize("program", PROGRAMS)
def test_every_command_takes_its_released_options_and_arguments(release, program):
    assert entry_points(group="console_scripts", name=program)
    today = program_commands(program)
    pinned = release.read_json("surface/commands.json")
    released = {line: inputs for line, inputs in pinned.items() if line.split()[0] == program}
    found = [f"{line} is gone" for line in released if line not in today]
    for line in released.keys() & today.keys():
        old, new = released[line], today[line]
        kept = {name: _without(entry, "required") for name, entry in old.items()}
        found += differences(kept, new, path=line)
        for name, entry in new.items():
            if entry["required"] and not old.get(name, {}).get("required"):
                found.append(f"{line}: {name} has become required")
    assert found == []


def _without(entry, key):
    return {name: item for name, item in entry.items() if name != key}
