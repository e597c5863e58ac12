"""From the released schema to today's, on the released database."""

import asyncio
import gzip
import signal
import sqlite3
import sys
from contextlib import closing

import asyncpg
import pytest

from tests.released.pinned import FIXTURES, read_json
from tests.released.test_database import restore
from tests.support.processes import VORONOI_SERVER, run
from tests.support.stage import Stage
from voronoi_server import CannotStart
from voronoi_server.storage import open_database, schema, tournaments, uptime

ANSWERS = read_json("database/answers.json")

# A statement that never ends stands in the middle of the migration, and an alarm kills it there.
KILLED = """
import asyncio, os, signal, sys, threading
from voronoi_server.storage import open_database, schema

step = schema.MIGRATIONS[1]
endless = {
    "sqlite": "WITH RECURSIVE r(x) AS (SELECT 1 UNION ALL SELECT 1 FROM r) SELECT count(*) FROM r",
    "postgres": "SELECT pg_sleep(1.5)",
}
step.insert(int(len(step) * float(sys.argv[2])), endless)
expand = schema.statements_after

def then_kill(*arguments):
    threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGKILL)).start()
    return expand(*arguments)

schema.statements_after = then_kill
asyncio.run(open_database(sys.argv[1]))
"""


@pytest.fixture
async def released(address):
    if address.startswith("postgresql"):
        await restore(address)
    else:
        with open(address, "wb") as file:
            file.write(gzip.decompress((FIXTURES / "database/voronoi.db.gz").read_bytes()))
    return address


async def shape(address):
    """The columns of every table, read with none of the server's code."""
    if not address.startswith("postgresql"):
        with closing(sqlite3.connect(address)) as db:
            return sorted(db.execute("SELECT name, sql FROM sqlite_master"), key=str)
    connection = await asyncpg.connect(address)
    sql = "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = $1"
    rows = await connection.fetch(sql, "public")
    await connection.close()
    return sorted(map(tuple, rows))


@pytest.mark.parametrize("where", [0.5, 1])
async def test_a_migration_that_is_killed_leaves_the_release_s_database(released, where):
    before = await shape(released)
    done = await asyncio.to_thread(run, sys.executable, "-c", KILLED, released, where)
    assert done.returncode == -signal.SIGKILL, done.stderr
    assert await shape(released) == before
    async with Stage(released) as stage:
        await stage.start()
        assert await shape(released) != before
        for path, answer in ANSWERS.items():
            if path.startswith("/api/games/") and answer.get("reason"):
                assert await stage.get(path) == answer


async def test_the_new_columns_are_filled_in_from_the_old_rows(released):
    db = await open_database(released)
    met = await db.fetch("SELECT player, arena, opponent FROM rating_changes")
    stored = await db.fetch("SELECT player, arena, opponents FROM ratings")
    assert stored and sorted(stored) == sorted(
        (name, arena, len({row for row in met if row[:2] == (name, arena)}))
        for name, arena, _ in stored
    )
    tables = [ANSWERS[path] for path in ANSWERS if "standings" in ANSWERS[path]]
    for table in tables:
        summary, players = table["summary"], [row["player"] for row in table["standings"]]
        names = {summary["organiser"], *(player["name"] for player in players)}
        assert names <= set(await tournaments.player_names(db, summary["id"]))
        [(visitors,)] = await db.fetch(
            "SELECT visitors FROM tournaments WHERE id = ?", summary["id"]
        )
        is_live = summary["status"] in ("open", "running")
        assert visitors == is_live * sum(not player["house"] for player in players)
    running = {t["summary"]["id"] for t in tables if t["summary"]["status"] == "running"}
    assert running and running <= set(await tournaments.due_ids(db, 0))
    await db.close()


@pytest.mark.slow
async def test_a_database_is_not_migrated_under_a_running_server(address, monkeypatch):
    async with Stage(address) as stage:
        await stage.start()
        monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, ["DROP TABLE notices"]])
        with pytest.raises(CannotStart, match=r"earlier release.* first"):
            await open_database(address, serving=False)
        assert await uptime.notices_after(stage.node.db, "") == []


@pytest.mark.slow
async def test_a_backup_and_a_dry_run_leave_an_older_database_as_it_is(released, tmp_path):
    before, command = await shape(released), (*VORONOI_SERVER, "--database", released)
    done = await asyncio.to_thread(run, *command, "prune", "--older-than", 0, "--dry-run")
    assert done.returncode == 1 and "a dry run does not upgrade it" in done.stderr
    await asyncio.to_thread(run, *command, "backup", tmp_path / "copy.db")
    assert await shape(released) == before
    assert released.startswith("postgresql") or await shape(str(tmp_path / "copy.db")) == before
