"""The manual is held against the product."""

import asyncio
import doctest
import json
import re
import sys

import jsonschema
import pytest

from docs.list_api import api_page
from tests.docs.pages import DOCS, README, blocks, page
from tests.support.processes import ROOT, ServerProcess, run
from tests.support.stage import quick
from voronoi_protocol.schema import protocol_schema
from voronoi_server import Limits

PAGES = [README, *sorted(DOCS.rglob("*.md"))]
SCHEMA = protocol_schema()


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(path):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", path.read_text()):
        file, _, anchor = target.partition("#")
        found = path.parent / file if file else path
        assert found.exists() and (not anchor or anchor in anchors(found)), target
    assert path == README or f"({path.relative_to(ROOT)})" in README.read_text()


def test_the_api_page_is_current():
    assert page("reference/python-api.md") == api_page(), "run: make api"


@pytest.mark.parametrize("name", ["analysis.md", "rules.md"])
def test_the_interactive_examples_run(name):
    path = str(DOCS / "reference" / name)
    failed, attempted = doctest.testfile(path, module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


def test_the_schema_file_is_current():
    assert json.loads(page("protocol.schema.json")) == SCHEMA, "run: make schema"


def test_the_protocol_page_names_every_message_and_every_code():
    definitions = SCHEMA["$defs"].values()
    types = {
        d["properties"]["type"]["const"] for d in definitions if "type" in d.get("properties", {})
    }
    source = "".join(path.read_text() for path in ROOT.glob("server/**/*.py"))
    codes = set(re.findall(r'(?:Refused\(|HttpResponse\.error\(\d+,)\s*"(\w+)"', source))
    assert len(types) > 30 and len(codes) > 25
    assert {
        name for name in types | codes if f"`{name}`" not in page("reference/protocol.md")
    } == set()


def test_the_table_of_limits_has_the_real_defaults():
    rows = re.findall(
        r"^\| `(\w+)`(?: ✱)? \| ([\d,]+) \|", page("reference/server.md"), re.MULTILINE
    )
    assert {name: int(value.replace(",", "")) for name, value in rows} == Limits().model_dump()


async def test_every_metric_is_explained(stage):
    names = re.findall(r"# TYPE voronoi_(\w+)", (await stage.http("/metrics"))[2].decode())
    assert len(names) > 10
    for name in names:
        assert re.search(rf"`{name.removesuffix('_created')}[`{{]", page("reference/server.md")), (
            name
        )


async def test_the_protocol_pages_conversation_is_real_and_fits_the_schema(stage):
    house = await stage.client("keypoint", token=stage.node.accounts.house_token)
    hosting = asyncio.create_task(house.host(quick("keypoint"), games=1))
    wire, game = await stage.socket(), "GAME"
    for line in blocks(page("reference/protocol.md"), "text")[0].splitlines():
        if line.startswith("→"):
            message = json.loads(line[1:].replace("GAME", game))
            await wire.socket.send(json.dumps(message))
        else:
            message = json.loads(await wire.socket.recv())
            game = message.get("game") or game
            assert json.loads(line[1:].replace("GAME", game)).items() <= message.items()
        group = "Request" if line.startswith("→") else "Reply" if "id" in message else "Event"
        schema = {"$defs": SCHEMA["$defs"], "$ref": f"#/$defs/{group}"}
        jsonschema.Draft202012Validator(schema).validate(message)
    await hosting
    jsonschema.Draft202012Validator.check_schema(SCHEMA)  # in mid-game it would be an outage
    assert not jsonschema.Draft202012Validator(SCHEMA).is_valid({"type": "move", "game": game})


@pytest.mark.slow
def test_the_python_in_the_readme_and_the_library_page_runs(tmp_path, monkeypatch):
    scripts = blocks(README.read_text() + page("reference/library.md"), "python")
    assert (ROOT / "examples/first_bot.py").read_text() in scripts and len(scripts) >= 3
    with ServerProcess(tmp_path / "voronoi.db", house_bots=True) as server:
        monkeypatch.setenv("VORONOI_SERVER", server.url)
        for script in scripts:
            done = run(sys.executable, "-c", script)
            assert (done.returncode, done.stderr) == (0, "")
        assert len(server.get("/api/players/ada/games")["games"]) == 3


def test_the_map_of_the_modules_names_real_ones_and_every_folder():
    text, packages = page("architecture.md"), list(ROOT.glob("*/voronoi_*"))
    for path in re.findall(r"`([\w/]+(?:/|\.py|\.js))`", text):
        assert (ROOT / path).exists() or any(next(p.rglob(path), None) for p in packages), path
    folders = [init.parent.name for root in packages for init in root.glob("*/__init__.py")]
    assert len(folders) > 15 and [name for name in folders if f"`{name}/`" not in text] == []
