import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from tests.support.processes import VORONOI_SERVER, run
from tests.support.waiting import until
from voronoi_server import CannotStart, operations
from voronoi_server.storage import offers, open_database, schema, uptime
from voronoi_server.storage.sqlite import APPLICATION_ID

FULL = 2  # of PRAGMA synchronous: below it, a commit in WAL mode does not wait for the disk


async def test_the_connection_that_writes_a_move_waits_for_the_disk(stage):
    """A trigger runs inside the server's own commit, and so sees that connection's setting."""
    with closing(sqlite3.connect(stage.database, timeout=30)) as db:
        db.executescript(
            """CREATE TABLE seen (synchronous);
               CREATE TRIGGER note AFTER INSERT ON events BEGIN
                   INSERT INTO seen SELECT synchronous FROM pragma_synchronous;
               END"""
        )
        white, _, game = await stage.game()
        await white.do("move", game=game, ply=0, points=["1/2"])
        levels = [level for (level,) in db.execute("SELECT * FROM seen")]
    assert len(levels) == 2 and min(levels) >= FULL


async def test_every_connection_asks_macos_to_flush_the_drive(tmp_path, monkeypatch):
    """There, a plain fsync leaves the data in the drive's cache, which a power cut empties."""
    settings = []

    class Recording(sqlite3.Connection):
        def close(self):
            names = "fullfsync", "checkpoint_fullfsync"
            settings.append([self.execute(f"PRAGMA {name}").fetchone()[0] for name in names])
            super().close()

    path = str(tmp_path / "voronoi.db")
    await (await open_database(path)).close()
    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, factory=Recording))
    db = await open_database(path)
    await operations.back_up(db, tmp_path / "copy.db")
    await db.close()
    assert settings == [[1, 1]] * 5  # to inspect, to write, to read, and both ends of the backup


async def test_an_older_database_is_migrated_with_its_data(tmp_path, monkeypatch):
    path = str(tmp_path / "old.db")
    db = await open_database(path)
    await db.write([uptime.heartbeat(7)])
    await db.close()
    later = ["ALTER TABLE beats ADD COLUMN mood TEXT DEFAULT 'fine'"]
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, later])
    db = await open_database(path)
    assert await db.fetch("SELECT at, mood FROM beats") == [(7, "fine")]
    await db.close()


async def test_a_migration_that_fails_changes_nothing(tmp_path, monkeypatch):
    path = str(tmp_path / "old.db")
    await (await open_database(path)).close()
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, ["DROP TABLE beats", "NONSENSE"]])
        with pytest.raises(CannotStart, match="syntax error"):
            await open_database(path)
    db = await open_database(path)
    assert await db.fetch("SELECT * FROM beats") == []
    await db.close()


@pytest.mark.parametrize(
    ("setup", "words"),
    [
        (f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = 99", "version 99"),
        ("CREATE TABLE recipes (name)", "other program"),
        (None, "not a database"),
    ],
)
def test_a_database_that_is_not_ours_to_open_is_refused_untouched(tmp_path, setup, words):
    path = tmp_path / "theirs.db"
    if setup:
        with closing(sqlite3.connect(path)) as db:
            db.executescript(f"PRAGMA journal_mode = WAL; {setup}")
    else:
        path.write_text("Dear diary, " * 100)
    before = path.read_bytes()
    done = run(*VORONOI_SERVER, "--port", 0, "--database", path)
    assert done.returncode == 1 and words in done.stderr and done.stderr.count("\n") == 1
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


@pytest.mark.slow
async def test_the_write_ahead_log_shrinks_once_a_burst_is_over(stage):
    wal = Path(f"{stage.database}-wal")
    await stage.node.db.write([offers.claim(f"offer{k}", "g" * 4000) for k in range(600)])
    assert wal.stat().st_size > 2_000_000
    await until(lambda: wal.stat().st_size < 100_000)
