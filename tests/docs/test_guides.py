"""Each guide is followed from start to end, and must print what it shows."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from websockets.sync.client import connect

from tests.docs.pages import DOCS, blocks, page
from tests.support.processes import ROOT, ServerProcess, fetch, run
from tests.support.programs import program
from tests.support.services import Service

pytestmark = pytest.mark.slow

GUIDES = sorted(path.name for path in DOCS.glob("guides/*.md"))
SHOWN_ADDRESS = "127.0.0.1:8765"
SEPARATOR = "--- the command has ended ---"


def pattern_for(shown):
    """`…` stands for anything, and spacing may differ."""
    return ".*".join(re.escape(" ".join(piece.split())) for piece in shown.split("…"))


@pytest.mark.parametrize("name", GUIDES)
@pytest.mark.slow
def test_a_guides_commands_print_what_it_shows(name, tmp_path):
    guide = page(f"guides/{name}")
    if "$ curl" in guide:
        program("curl")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for source in blocks(guide, "python"):
        if file := re.match(r"# (\w+\.py)\n", source):
            (tmp_path / file[1]).write_text(source)

    with ServerProcess(tmp_path / "voronoi.db", house_bots=True) as server:
        address = server.url.removeprefix("http://")
        session = "".join(blocks(guide, "console")).replace(SHOWN_ADDRESS, address)
        steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE)
        script = "".join(f"{command} 2>&1\necho '{SEPARATOR}'\n" for command, _ in steps)
        variables = {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "VORONOI_SERVER": address,
            "PYTHONUNBUFFERED": "1",
            "LC_ALL": "C.UTF-8",
        }
        done = run("bash", "-c", f"exec 2>&1\n{script}", cwd=tmp_path, env=os.environ | variables)

    assert steps
    for (command, shown), printed in zip(steps, done.stdout.split(SEPARATOR)[:-1], strict=True):
        assert re.match(pattern_for(shown), " ".join(printed.split())), f"$ {command}\n{printed}"
        assert shown or not printed.strip(), f"$ {command}\n{printed}"


def test_the_server_guides_nginx_lines_carry_the_game_and_hide_the_metrics(tmp_path):
    binary = program("nginx")
    [lines] = blocks(page("guides/run-a-server.md"), "nginx")
    with ServerProcess(tmp_path / "voronoi.db", "--trusted-proxies", "127.0.0.1") as server:
        proxy = Service()
        lines = lines.replace(SHOWN_ADDRESS, f"127.0.0.1:{server.port}")
        kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
        folders = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (proxy.folder / "nginx.conf").write_text(
            f"daemon off; pid pid; events {{}} http {{ {folders} access_log access.log; "
            f"server {{ listen 127.0.0.1:{proxy.port}; {lines} }} }}"
        )
        proxy.command = [binary, "-p", proxy.folder, "-c", "nginx.conf", "-e", "stderr"]
        with proxy:
            url = f"http://127.0.0.1:{proxy.port}"
            paths = "/api/invitations/secret", "/healthz", "/metrics"
            assert [fetch(url, path)[0] for path in paths] == [404, 200, 404]
            with connect(f"ws://127.0.0.1:{proxy.port}/ws", origin=url, proxy=None) as socket:
                socket.send('{"type": "ping"}')
                assert '"pong"' in socket.recv()
            log = (proxy.folder / "access.log").read_text()
            assert "/healthz" in log and "secret" not in log
