"""Whatever could be imported, called or typed under the release still can."""

import asyncio
import builtins
import dataclasses
import inspect
import runpy
import sys
from importlib import import_module
from importlib.metadata import entry_points

import pytest
import typer

from tests.released.pinned import differences, read_json
from tests.released.serving import serve
from tests.released.surface import broken_calls, commands, is_async, parameters, value
from voronoi_client import BlockingClient, Game, Rules, connect

NAMES = read_json("surface/names.json")
INSTANCES = read_json("surface/instances.json")
COMMANDS = read_json("surface/commands.json")


def find(dotted):
    module, _, name = dotted.rpartition(".")
    return getattr(import_module(module) if module else builtins, name)


def has(owner, name):
    """A field with no default is not an attribute of its class."""
    is_dataclass = dataclasses.is_dataclass(owner)
    fields = [field.name for field in dataclasses.fields(owner)] if is_dataclass else []
    return hasattr(owner, name) or name in (*fields, *getattr(owner, "model_fields", ()))


def breaks(released, today, path):
    found = []
    if "value" in released:
        found += differences(released["value"], value(today), path="the value")
    found += [f"{item} is gone" for item in released.get("holds", ()) if item not in today]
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
        elif inspect.isfunction(inspect.getattr_static(today, name, None)):
            found.append(f"{path}.{name} has become a method")
    return found


@pytest.mark.parametrize("package", sorted({name.rpartition(".")[0] for name in NAMES}))
def test_every_public_name_is_exported_and_takes_the_released_calls(package):
    module, found = import_module(package), []
    for dotted, released in NAMES.items():
        home, _, name = dotted.rpartition(".")
        if home == package and name not in module.__all__:
            found.append(f"{dotted} is not in __all__")
        elif home == package:
            found += breaks(released, getattr(module, name), dotted)
    assert found == []


async def test_the_objects_that_the_library_hands_out_keep_their_attributes(tmp_path):
    rules = Rules("circle", 3)
    async with serve(tmp_path / "voronoi.db") as server, connect(server.url, "ada") as ada:
        bob = await asyncio.to_thread(BlockingClient, server.url, "bob")
        try:
            offer = await ada.offer(rules, to="bob")
            today = {
                "game": Game(rules),
                "server": server,
                "client": ada,
                "client.tournaments": ada.tournaments,
                "offer": offer,
                "blocking client": bob,
                "blocking client.tournaments": bob.tournaments,
                "blocking match": await asyncio.to_thread(bob.accept, offer.terms),
                "match": await offer.wait(),
            }
            found = [line for key in today for line in breaks(INSTANCES[key], today[key], key)]
        finally:
            await asyncio.to_thread(bob.close)
    assert found == []


def app_of(package, monkeypatch):
    """The Typer app that `python -m PACKAGE` would run."""
    apps = []
    monkeypatch.setattr(typer.Typer, "__call__", lambda app, *_, **__: apps.append(app))
    monkeypatch.setattr(sys, "argv", [package])
    with pytest.raises(SystemExit):
        runpy.run_module(package, run_name="__main__")
    return apps[0]


@pytest.mark.parametrize(
    ("program", "package"), [("voronoi", "voronoi_client"), ("voronoi-server", "voronoi_server")]
)
def test_every_command_takes_its_released_options_and_arguments(program, package, monkeypatch):
    assert entry_points(group="console_scripts", name=program)
    today = commands(typer.main.get_command(app_of(package, monkeypatch)), program)
    released = {line: inputs for line, inputs in COMMANDS.items() if line.split()[0] == program}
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
