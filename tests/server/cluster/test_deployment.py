import asyncio
import os
import re
import signal
import socket
import sqlite3
import sys
from contextlib import closing, suppress
from pathlib import Path

import asyncpg
import pytest
from ruamel.yaml import YAML
from websockets.exceptions import InvalidStatus

from tests.support.load import Load, moves_flow
from tests.support.processes import ROOT, VORONOI_SERVER, ServerProcess, fetch, free_port, run
from tests.support.programs import program
from tests.support.services import Service, make_certificate
from tests.support.stage import RULES, Stage, quick
from tests.support.waiting import until
from voronoi_server import Limits, Settings

COMPOSE = YAML(typ="safe").load(ROOT / "docker-compose.yml")


class Nginx(Service):
    def __init__(self, nodes, dns_port=None):
        binary = program("nginx")
        super().__init__()
        self.url = f"http://127.0.0.1:{self.port}"
        self.folder.chmod(0o755)
        values = {"RUN_DIR": str(self.folder), "LISTEN": f"127.0.0.1:{self.port}"}
        values |= {f"NODE_{k}": node for k, node in zip("AB", nodes, strict=True)}
        assert values.keys() <= COMPOSE["services"]["proxy"]["environment"].keys()
        template = (ROOT / "deploy/nginx.conf.template").read_text()
        text = re.sub(r"\$\{(\w+)\}", lambda name: values[name[1]], template)
        text, found = re.subn(r"127\.0\.0\.11", f"127.0.0.1:{dns_port or free_port()}", text)
        assert found == 1
        (self.folder / "nginx.conf").write_text(text)
        self.command = [
            binary,
            "-e",
            "stderr",
            "-c",
            self.folder / "nginx.conf",
            "-g",
            "daemon off;",
        ]


async def test_the_proxy_of_the_compose_file_spreads_play_and_survives_a_node(cluster, empty_stage):
    a, b = await cluster.add(2, "--trusted-proxies", "127.0.0.1")
    with Nginx(f"127.0.0.1:{node.port}" for node in cluster.nodes) as proxy:
        await (await empty_stage.socket(proxy.url, origin=proxy.url)).do("ping")
        forged = await empty_stage.socket(
            proxy.url, additional_headers={"X-Forwarded-For": "192.0.2.1"}
        )
        await forged.do("hello", name="ada")
        assert "player=ada address=127.0.0.1" in a.log() + b.log()
        assert [fetch(proxy.url, path)[0] for path in ("/healthz", "/metrics")] == [200, 404]
        async with Load([proxy.url]) as load:
            await moves_flow(a)
            await moves_flow(b)
            a.stop(signal.SIGKILL)
            await moves_flow(b)
        assert load.report.reconnects > 0


class NameServer(asyncio.DatagramProtocol):
    """Like Docker's, for one container, `node-a`."""

    address = None

    def connection_made(self, transport):
        self.transport = transport

    def datagram_received(self, query, sender):
        question = query[12 : query.index(0, 12) + 5]
        known = question.startswith(b"\6node-a")
        answer = b""
        if known and question.endswith(b"\0\1\0\1"):
            answer = b"\xc0\x0c\0\1\0\1\0\0\2\x58\0\4" + socket.inet_aton(self.address)
        head = query[:2] + bytes([0x81, 0x80 if known else 0x83, 0, 1, 0, bool(answer), 0, 0, 0, 0])
        self.transport.sendto(head + question + answer, sender)


@pytest.mark.slow
async def test_the_proxy_follows_a_node_to_a_new_address_while_the_other_is_gone(tmp_path):
    port, loop = free_port(), asyncio.get_running_loop()
    transport, names = await loop.create_datagram_endpoint(NameServer, ("127.0.0.1", 0))
    nodes, dns_port = [f"node-a:{port}", f"node-b:{port}"], transport.get_extra_info("sockname")[1]

    async def serves():
        """Many in a row: half begin at the other node, and each worker has a cache of its own."""
        asked = (asyncio.to_thread(fetch, proxy.url, "/healthz") for _ in range(10))
        with suppress(InvalidStatus):
            for _ in range(10):
                await stage.socket(proxy.url)
            return {status for status, _, _ in await asyncio.gather(*asked)} == {200}
        return False

    with closing(transport), Nginx(nodes, dns_port) as proxy:
        for names.address in ("127.0.0.2", "127.0.0.3"):
            async with Stage(tmp_path / "voronoi.db") as stage:
                await stage.start(host=names.address, port=port)
                await until(serves, 10)


def test_the_proxy_logs_its_errors_but_no_invitation():
    with Nginx([f"127.0.0.1:{free_port()}" for _ in "AB"]) as proxy:
        for path in ("/invite/SECRET", "/api/invitations/SECRET", "/api/lobby"):
            assert fetch(proxy.url, path)[0] == 502
        log = (proxy.folder / "log").read_text()
    assert "/api/lobby" in log and "SECRET" not in log


@pytest.mark.parametrize("tls", [False, True])
@pytest.mark.slow
async def test_the_health_check_of_the_image_works_with_and_without_tls(tmp_path, tls):
    cert, key = make_certificate(tmp_path) if tls else (None, None)
    env = os.environ | {"VORONOI_HOST": "0.0.0.0", "VORONOI_PORT": str(free_port())}

    async def check():
        command = sys.executable, ROOT / "deploy/healthcheck.py"
        return (await asyncio.to_thread(run, *command, env=env)).returncode

    async with Stage(tmp_path / "voronoi.db") as stage:
        await stage.start(port=env["VORONOI_PORT"], tls_cert=cert, tls_key=key)
        assert await check() == 0
        with closing(sqlite3.connect(stage.database, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            await until(check)
    assert await check() == 1


def test_the_cluster_profile_publishes_only_the_proxy_and_has_no_password():
    services = {n: s for n, s in COMPOSE["services"].items() if "cluster" in s["profiles"]}
    assert services.keys() == {"node-a", "node-b", "postgres", "redis", "proxy"}
    assert [name for name, service in services.items() if "ports" in service] == ["proxy"]
    assert "HEALTHCHECK" in (ROOT / "Dockerfile").read_text()
    assert all("healthcheck" in service or "build" in service for service in services.values())
    variables = [item for s in services.values() for item in s.get("environment", {}).items()]
    assert {value for name, value in variables if "PASSWORD" in name} == {"${POSTGRES_PASSWORD:-}"}


@pytest.mark.parametrize("service", ["voronoi", "node-a", "node-b"])
def test_compose_passes_every_setting_and_limit_through(service):
    """A variable with no value is passed on if it is set, and otherwise stays unset."""
    environment = COMPOSE["services"][service].get("environment", {})
    names = {f"VORONOI_{name.upper()}" for name in Settings.model_fields if name != "limits"}
    names |= {f"VORONOI_LIMIT_{name.upper()}" for name in Limits.model_fields}
    assert {name for name in environment if name.startswith("VORONOI_")} == names
    assert environment["VORONOI_HOST"] == "0.0.0.0"  # the setting says where the port is published
    for name in names - {"VORONOI_HOST"}:
        assert environment[name] is None or f"${{{name}:" in environment[name], name
    # Passed with no value, a variable of the image would be unset, and lose the image's default.
    for name in re.findall(r"(VORONOI_\w+)=", (ROOT / "Dockerfile").read_text()):
        assert environment[name], name


def test_compose_publishes_proxies_and_checks_the_port_that_is_set():
    port, services = (
        f"${{VORONOI_PORT:-{Settings.model_fields['port'].default}}}",
        COMPOSE["services"],
    )
    for name in "voronoi", "node-a", "node-b":  # the image's health check reads this variable
        assert services[name]["environment"]["VORONOI_PORT"] == port
    for name in "voronoi", "proxy":
        assert services[name]["ports"] == [f"${{VORONOI_HOST:+[${{VORONOI_HOST}}]:}}{port}:{port}"]
    proxy = services["proxy"]
    addresses = [proxy["environment"][name] for name in ("LISTEN", "NODE_A", "NODE_B")]
    assert addresses == [port, f"node-a:{port}", f"node-b:{port}"]
    assert proxy["healthcheck"]["test"][-1] == f"http://127.0.0.1:{port}/healthz"


async def test_copy_database_moves_an_installation_whole(postgres, empty_stage):
    source, target = empty_stage.database, postgres.new_database()
    with ServerProcess(source) as old:
        ada, bob = [await empty_stage.client(name, old.url) for name in ("ada", "bob")]
        id = (await ada.tournaments.create("Cup", RULES, rated=True)).id
        await asyncio.gather(*(client.tournaments.join(id) for client in (ada, bob)))
        await ada.tournaments.start(id)
        await asyncio.gather(*(c.tournaments.play(id, quick("random")) for c in (ada, bob)))
        await until(lambda: old.get("/api/players/ada")["ratings"])
        live = await asyncio.gather(ada.seek(RULES), bob.seek(RULES))
        code = (await ada.invite(RULES)).terms.id
        paths = f"tournaments/{id}", "players/bob/games", "leaderboards/line", f"invitations/{code}"
        before = [old.get(f"/api/{path}") for path in paths]
        busy = await asyncio.to_thread(run, *VORONOI_SERVER, "copy-database", source, target)
        assert busy.returncode == 1 and "Another server is using" in busy.stderr
        old.stop()

        done = run(*VORONOI_SERVER, "copy-database", source, target)
        assert "2 players and 3 games" in done.stdout, done.stderr
        await assert_same_rows(Path(source), target)
        again = run(*VORONOI_SERVER, "copy-database", source, target)
        assert again.returncode == 1 and "Use an empty one" in again.stderr

        old.command[old.command.index(source)] = target
        await asyncio.to_thread(old.start)
        assert [old.get(f"/api/{path}") for path in paths] == before
        record, _ = await asyncio.gather(*(match.play(quick("random")) for match in live))
        assert record.reason == "score"


async def assert_same_rows(source, target):
    connection = await asyncpg.connect(target)
    with closing(sqlite3.connect(source)) as old:
        for (table,) in old.execute("SELECT name FROM sqlite_master WHERE type = 'table'"):
            copied = {tuple(row) for row in await connection.fetch(f"SELECT * FROM {table}")}
            assert copied == set(old.execute(f"SELECT * FROM {table}")), table
    await connection.close()
