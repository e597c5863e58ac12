import asyncio
import re
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import asyncpg
from ruamel.yaml import YAML

from tests.support.load import Load, moves_flow
from tests.support.processes import ROOT, VORONOI_SERVER, ServerProcess, fetch, run
from tests.support.services import Service, program
from tests.support.stage import RULES, quick
from tests.support.waiting import until

COMPOSE = YAML(typ="safe").load(ROOT / "docker-compose.yml")


class Nginx(Service):
    def __init__(self, nodes):
        binary = program("nginx", "nginx-light")
        super().__init__()
        self.url = f"http://127.0.0.1:{self.port}"
        self.folder.chmod(0o755)
        values = {"RUN_DIR": str(self.folder), "LISTEN": f"127.0.0.1:{self.port}"}
        values |= {f"NODE_{k}": f"127.0.0.1:{n.port}" for k, n in zip("AB", nodes, strict=True)}
        assert values.keys() <= COMPOSE["services"]["proxy"]["environment"].keys()
        template = (ROOT / "deploy/nginx.conf.template").read_text()
        text = re.sub(r"\$\{(\w+)\}", lambda name: values[name[1]], template)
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
    with Nginx(cluster.nodes) as proxy:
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


def test_the_cluster_profile_publishes_only_the_proxy_and_has_no_password():
    services = {n: s for n, s in COMPOSE["services"].items() if "cluster" in s["profiles"]}
    assert services.keys() == {"node-a", "node-b", "postgres", "redis", "proxy"}
    assert [name for name, service in services.items() if "ports" in service] == ["proxy"]
    assert "HEALTHCHECK" in (ROOT / "Dockerfile").read_text()
    assert all("healthcheck" in service or "build" in service for service in services.values())
    variables = [item for s in services.values() for item in s.get("environment", {}).items()]
    assert {value for name, value in variables if "PASSWORD" in name} == {"${POSTGRES_PASSWORD:-}"}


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
